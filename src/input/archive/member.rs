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

    /// Reads on to the checksum, which alone tells a binary file from a text that damage has made look like one.
    pub fn read_rest(&mut self) {
        if self.fault.is_none() {
            let _ = io::copy(self, &mut io::sink());
        }
    }

    /// Why a read failed, if one has.
    pub fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }
}

impl Read for Member<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.reader.read(output).inspect_err(|fault| self.fault = Some(fault.to_string()))
    }
}
