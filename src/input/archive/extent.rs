//! The stretch of an archive that holds one member's data.

use std::io::{self, BufRead, Read};

use crate::input::fault::{self, Oddity};
use crate::input::stream::{Stream, read_buffered};

/// Looks for the end of the data in some bytes, before which so many have been read. It gives where the data ends.
pub type FindEnd = fn(&[u8], u64) -> Option<usize>;

/// An [`FindEnd`] needs to see so many bytes past the end.
const LOOKAHEAD: usize = 24;

pub struct MemberData<'s, 'a> {
    stream: &'s mut Stream<'a>,
    format: &'static str,
    taken: u64,
    /// How many more bytes are known to be data.
    left: u64,
    /// Kept until the end is known.
    find_end: Option<FindEnd>,
    has_failed: bool,
}

impl<'s, 'a> MemberData<'s, 'a> {
    pub fn of_size(stream: &'s mut Stream<'a>, format: &'static str, size: u64) -> Self {
        Self { stream, format, taken: 0, left: size, find_end: None, has_failed: false }
    }

    pub fn until(stream: &'s mut Stream<'a>, format: &'static str, find_end: FindEnd) -> Self {
        Self { find_end: Some(find_end), ..Self::of_size(stream, format, 0) }
    }

    /// Whether the archive ended or failed within the data. Whoever was reading it got the error.
    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// Passes over the rest of the data, and gives the bytes that follow it.
    pub fn finish(&mut self) -> io::Result<&[u8]> {
        while let length @ 1.. = self.fill_buf()?.len() {
            self.consume(length);
        }
        Ok(self.stream.pending())
    }

    fn look_ahead(&mut self, find_end: FindEnd) {
        let ahead = self.stream.peek(LOOKAHEAD + 1);
        self.left = match find_end(ahead, self.taken) {
            Some(end) => {
                self.find_end = None;
                end as u64
            }
            None if ahead.len() > LOOKAHEAD => (ahead.len() - LOOKAHEAD) as u64,
            // The end is missing, so all is data, and then the archive ends too early.
            None => u64::MAX,
        };
    }
}

impl BufRead for MemberData<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if let (0, Some(find_end)) = (self.left, self.find_end) {
            self.look_ahead(find_end);
        }
        if self.left > 0 && self.stream.peek(1).is_empty() {
            self.has_failed = true;
            let fault = self.stream.outcome().err().filter(|error| fault::cause::<Oddity>(error).is_none());
            return Err(fault.unwrap_or_else(|| fault::ends_early(self.format)));
        }
        let pending = self.stream.pending();
        Ok(&pending[..self.left.min(pending.len() as u64) as usize])
    }

    fn consume(&mut self, length: usize) {
        self.stream.consume(length);
        self.taken += length as u64;
        self.left -= length as u64;
    }
}

impl Read for MemberData<'_, '_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, output)
    }
}
