//! Decompresses gzip, bgzip, zstd, xz, lzma, bzip2 and lz4, and the methods of zip.

mod bgzip;
mod decompressor;
mod frame;
mod lz4;
mod signature;

pub use bgzip::{Backlog, BgzipReader};
pub use decompressor::Decompressor;
pub use frame::{Frame, Method};
pub use signature::Signature;
