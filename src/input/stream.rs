//! A reader whose next bytes can be looked at, and on top of which a decompressor or decoder can be put.

use std::io::{self, Read};

use super::buffer::{Buffer, Buffers};

pub type Reader<'a> = Box<dyn Read + Send + 'a>;

pub struct Stream<'a> {
    reader: Reader<'a>,
    /// Read, and not yet taken.
    pending: Buffer,
    is_finished: bool,
    /// Held back until all that came before it has been taken.
    fault: Option<io::Error>,
    is_translated: bool,
    buffers: Buffers,
}

impl<'a> Stream<'a> {
    /// Reads once. If that gives `size` bytes they are taken for all, which saves the read that only finds the end.
    pub fn new(reader: Reader<'a>, size: Option<u64>, buffers: &Buffers) -> Self {
        let (pending, buffers) = (buffers.take(), buffers.clone());
        let mut stream = Self { reader, pending, is_finished: false, fault: None, is_translated: false, buffers };
        stream.read_more();
        stream.is_finished |= size == Some(stream.pending().len() as u64);
        stream
    }

    pub fn pending(&self) -> &[u8] {
        self.pending.bytes()
    }

    /// Whether what is pending is all that is left.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// Whether it gives other bytes than the first reader's own.
    pub fn is_translated(&self) -> bool {
        self.is_translated
    }

    pub fn read_more(&mut self) {
        match self.pending.read_from(&mut self.reader) {
            Ok(count) => self.is_finished = count == 0,
            Err(error) => (self.is_finished, self.fault) = (true, Some(error)),
        }
    }

    pub fn read_while(&mut self, needs_more: impl Fn(&[u8]) -> bool) {
        while !self.is_finished && needs_more(self.pending()) {
            self.read_more();
        }
    }

    /// Drops the first pending bytes.
    pub fn skip(&mut self, length: usize) {
        self.pending.drop_front(length);
    }

    /// Takes the first pending bytes.
    pub fn take(&mut self, length: usize) -> Buffer {
        let is_all = self.is_finished && length == self.pending().len();
        let rest = if is_all { Buffer::default() } else { self.buffers.take() };
        let mut taken = std::mem::replace(&mut self.pending, rest);
        taken.split(length, &mut self.pending);
        taken
    }

    /// Fails if it was a fault that finished the stream.
    pub fn outcome(&mut self) -> io::Result<()> {
        self.fault.take().map_or(Ok(()), Err)
    }

    /// Puts a translator on top, which gets the pending bytes too.
    pub fn translate<R: Read + Send + 'a>(&mut self, translator: impl FnOnce(Reader<'a>) -> R) {
        let read = io::Cursor::new(self.pending().to_vec());
        self.skip(read.get_ref().len());
        let rest = std::mem::replace(&mut self.reader, Box::new(io::empty()));
        self.reader = Box::new(translator(Box::new(read.chain(rest))));
        (self.is_finished, self.is_translated) = (false, true);
    }
}

impl Drop for Stream<'_> {
    fn drop(&mut self) {
        self.buffers.give_back(std::mem::take(&mut self.pending));
    }
}
