//! Turns a file, a pipe or any other reader into chunks of whole records.
//!
//! A [`Source`] maps or reads its bytes, decompresses and decodes them, and hands them out where a [`Cutter`] allows.

mod buffer;
mod chunk;
mod cutter;
mod decode;
mod decompress;
mod file;
mod flaw;
mod paging;
pub mod sequences;
pub mod series;
mod source;
mod stream;
pub mod table;

pub use buffer::Buffers;
pub use chunk::Chunk;
pub use cutter::{Cutter, Lines};
pub use decode::Encoding;
pub use file::InputFile;
pub use flaw::Flaw;
pub use source::{Opening, Source, read_all};
