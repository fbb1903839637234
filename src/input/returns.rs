//! Reads a text whose lines end with a bare CR as if they ended with LF.

use std::io::{self, Read};

/// Whether the start of a text has no LF, and a CR that none can follow.
pub fn has_only_returns(head: &[u8]) -> bool {
    head.split_last().is_some_and(|(_, before)| memchr::memchr(b'\n', head).is_none() && before.contains(&b'\r'))
}

/// Whether more of a text is needed to tell how its lines end.
pub fn is_open(head: &[u8]) -> bool {
    memchr::memchr(b'\n', head).is_none() && !has_only_returns(head)
}

pub struct ReturnsAsFeeds<R>(pub R);

impl<R: Read> Read for ReturnsAsFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        buffer[..length].iter_mut().for_each(|byte| *byte = if *byte == b'\r' { b'\n' } else { *byte });
        Ok(length)
    }
}
