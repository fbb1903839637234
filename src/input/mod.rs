//! Maps, reads, unpacks and decodes a source into chunks of whole records.

mod buffer;
mod cells;
mod decode;
pub mod dialect;
mod mapping;
mod paging;
pub mod rows;
pub mod sequences;
pub mod series;
mod source;
pub mod table;
mod unpack;

use std::fs::File;
use std::os::fd::AsFd;
use std::path::Path;
use std::{fmt, io};

use anyhow::Result;

pub use buffer::Buffers;
pub use decode::Encoding;
pub use source::{Chunk, Opening, Source};

/// Opens a file, or for `-` standard input.
pub fn open(path: &Path) -> io::Result<File> {
    if path.as_os_str() == "-" { Ok(io::stdin().as_fd().try_clone_to_owned()?.into()) } else { File::open(path) }
}

/// Decides where a chunk may end.
pub trait Cutter: Send {
    /// What the chunk's reader has to know beside its bytes.
    type Note: Send;
    /// The usual size of a mapped chunk. It and what is made from it should fit a core's own cache.
    const SIZE: usize;

    /// The length of the chunk at the start of `data`, or nothing if more is needed. The first `seen` bytes have
    /// been offered before. With `is_last` no more will come, and the chunk must not be empty.
    fn cut(&mut self, data: &[u8], seen: usize, is_last: bool) -> Result<Option<(usize, Self::Note)>>;
}

/// Cuts after a terminator, or without one only at the end.
pub struct Lines(pub Option<u8>);

impl Cutter for Lines {
    type Note = ();
    const SIZE: usize = 1 << 19;

    fn cut(&mut self, data: &[u8], seen: usize, is_last: bool) -> Result<Option<(usize, ())>> {
        let last_line_end = || Some(seen + memchr::memrchr(self.0?, &data[seen..])? + 1);
        Ok(if is_last { Some(data.len()) } else { last_line_end() }.map(|length| (length, ())))
    }
}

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
    fn at(data: &[u8], offset: usize, message: impl Into<String>) -> Self {
        Self { line: bytecount::count(&data[..offset.min(data.len())], b'\n'), message: message.into() }
    }
}
