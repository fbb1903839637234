//! One regular file of an archive.

use std::io::{self, Read};

/// Gets each member, and each damage after which the archive goes on. It returns false once it has seen enough.
pub type Visitor<'v> = &'v mut dyn FnMut(io::Result<Member>) -> bool;

pub struct Member<'m> {
    /// As the archive spells it. It is only text, and never used as a path.
    pub name: &'m [u8],
    /// Unless the archive tells it only afterwards.
    pub size: Option<u64>,
    reader: &'m mut (dyn Read + Send),
    fault: Option<String>,
}

impl<'m> Member<'m> {
    pub(super) fn new(name: &'m [u8], size: Option<u64>, reader: &'m mut (dyn Read + Send)) -> Self {
        Self { name, size, reader, fault: None }
    }

    /// Reads what is left, and fails if any read has failed. Damage can make a text look like a binary file, and only
    /// the checksum at its end tells.
    pub fn verify(mut self) -> io::Result<()> {
        match self.fault.take() {
            Some(fault) => Err(io::Error::other(fault)),
            None => io::copy(&mut self.reader, &mut io::sink()).map(drop),
        }
    }
}

impl Read for Member<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.reader.read(output).inspect_err(|fault| self.fault = Some(fault.to_string()))
    }
}
