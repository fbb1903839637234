//! A mistake in the format of an input.

use std::fmt;

/// Something wrong in the input, on a line counted from 0: within its chunk, or by a cutter within the input.
#[derive(Debug)]
pub struct Flaw {
    pub line: usize,
    pub message: String,
}

impl fmt::Display for Flaw {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl Flaw {
    pub(super) fn at(data: &[u8], offset: usize, message: impl Into<String>) -> Self {
        Self { line: bytecount::count(&data[..offset.min(data.len())], b'\n'), message: message.into() }
    }
}
