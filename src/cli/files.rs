//! Reads the files that flags name.

use std::path::Path;

use anyhow::{Context, Result};

use crate::input::Encoding;

/// Reads a file as any input is read. `-` is standard input.
pub fn read_file(path: &Path, encoding: Encoding) -> Result<Vec<u8>> {
    crate::input::read_all(path, encoding).with_context(|| path.display().to_string())
}
