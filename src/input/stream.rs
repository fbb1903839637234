//! A reader whose next bytes can be looked at, and on top of which a decompressor or decoder can be put.

use std::io::{self, BufRead, Read};

use super::buffer::{Buffer, Buffers};
use super::fault::{self, FileChange};

pub struct Stream<'a> {
    reader: Box<dyn Read + Send + 'a>,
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
    pub fn new(reader: impl Read + Send + 'a, size: Option<u64>, buffers: &Buffers) -> Self {
        let mut stream = Self::unread(reader, buffers.take(), buffers);
        stream.read_more();
        stream.is_finished |= size == Some(stream.pending().len() as u64);
        stream
    }

    fn unread(reader: impl Read + Send + 'a, pending: Buffer, buffers: &Buffers) -> Self {
        let (reader, buffers) = (Box::new(reader), buffers.clone());
        Self { reader, pending, is_finished: false, fault: None, is_translated: false, buffers }
    }

    /// Goes on with another reader of so many bytes, once all has been taken.
    pub fn restart(&mut self, reader: impl Read + Send + 'a, size: u64) {
        self.buffers.give_back(std::mem::take(&mut self.pending));
        *self = Self::new(reader, Some(size), &self.buffers);
    }

    pub fn pending(&self) -> &[u8] {
        self.pending.bytes()
    }

    /// Whether what is pending is all that is left.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// Whether it ended because its file shrank, and so perhaps within a record.
    pub fn is_cut_short(&self) -> bool {
        self.fault.as_ref().and_then(fault::cause::<FileChange>).is_some()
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

    /// The pending bytes, of which there are at least `length` unless the stream is finished.
    pub fn peek(&mut self, length: usize) -> &[u8] {
        self.read_while(|pending| pending.len() < length);
        self.pending()
    }

    /// Takes the first pending bytes.
    pub fn split_off(&mut self, length: usize) -> Buffer {
        let is_all = self.is_finished && length == self.pending().len();
        let rest = if is_all { Buffer::default() } else { self.buffers.take() };
        let mut taken = std::mem::replace(&mut self.pending, rest);
        taken.split(length, &mut self.pending);
        taken
    }

    /// Passes over so many bytes of data in this format, which is damaged if they are not there.
    pub fn skip_exactly(&mut self, mut length: u64, format: &str) -> io::Result<()> {
        while length > 0 {
            let skipped = length.min(self.fill_buf()?.len() as u64);
            if skipped == 0 {
                return Err(fault::ends_early(format));
            }
            self.consume(skipped as usize);
            length -= skipped;
        }
        Ok(())
    }

    pub fn skip_zeros(&mut self) {
        while let zeros @ 1.. = self.peek(1).iter().take_while(|&&byte| byte == 0).count() {
            self.consume(zeros);
        }
    }

    /// Fails, once, if it was a fault that finished the stream.
    pub fn outcome(&mut self) -> io::Result<()> {
        self.fault.take().map_or(Ok(()), Err)
    }

    /// Moves the stream out, and leaves an empty one.
    pub fn hand_over(&mut self) -> Self {
        let empty = Self::unread(io::empty(), Buffer::default(), &self.buffers);
        std::mem::replace(self, empty)
    }

    /// Puts a translator on top, which gets the pending bytes too.
    pub fn translate<R: Read + Send + 'a>(&mut self, translator: impl FnOnce(Self) -> R) {
        self.reader = Box::new(translator(self.hand_over()));
        (self.pending, self.is_translated) = (self.buffers.take(), true);
    }
}

impl BufRead for Stream<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.peek(1).is_empty() {
            self.outcome()?;
        }
        Ok(self.pending())
    }

    fn consume(&mut self, length: usize) {
        self.pending.drop_front(length);
    }
}

impl Read for Stream<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, output)
    }
}

/// Implements [`Read`] by way of [`BufRead`].
pub fn read_buffered(reader: &mut impl BufRead, output: &mut [u8]) -> io::Result<usize> {
    let count = reader.fill_buf()?.read(output)?;
    reader.consume(count);
    Ok(count)
}

impl Drop for Stream<'_> {
    fn drop(&mut self) {
        self.buffers.give_back(std::mem::take(&mut self.pending));
    }
}
