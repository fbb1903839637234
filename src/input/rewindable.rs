//! A pipe whose start is read twice.

use std::io::{self, Read};

use super::file::InputFile;

/// Keeps all that is read from it.
pub struct Rewindable {
    pub file: InputFile,
    seen: Vec<u8>,
}

impl Rewindable {
    pub fn new(file: InputFile) -> Self {
        Self { file, seen: Vec::new() }
    }

    /// Reads what has been read once more, and then the rest.
    pub fn rewound(&self) -> impl Read + Send {
        self.seen.as_slice().chain(self.file.clone())
    }
}

impl Read for Rewindable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.seen.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}
