//! Turns a file, a pipe or any other reader into chunks of whole records.
//!
//! A [`Source`] maps or reads its bytes, decompresses and decodes them, and hands them out where a [`Cutter`] allows.

mod archive;
mod buffer;
mod chunk;
mod command;
mod compression;
mod content;
mod cutter;
mod decode;
mod fault;
mod file;
mod flaw;
mod mapped;
mod paging;
mod returns;
mod rewindable;
pub mod sequences;
pub mod series;
mod source;
mod stream;
pub mod table;

pub use archive::Member;
pub use buffer::Buffers;
pub use chunk::Chunk;
pub use command::CommandOutput;
pub use content::Content;
pub use cutter::{Cutter, Lines};
pub use decode::Encoding;
pub use fault::Oddity;
pub use file::InputFile;
pub use flaw::Flaw;
pub use rewindable::Rewindable;
pub use source::{DEEPEST_NESTING, LineRun, Opening, Source, read_all};
