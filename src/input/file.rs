//! A file, a pipe or a device that is open for reading.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use crate::sys::{self, Mapping};

pub(super) const CUT_SHORT: &str = "the file was cut short while it was being searched";

/// Clones share their position.
#[derive(Clone)]
pub struct InputFile {
    file: Arc<File>,
    /// As it was when the file was opened.
    metadata: Metadata,
    /// Where standard input stood, if it can seek. The next program to read it goes on from where this one stops.
    shared_start: Option<u64>,
}

impl InputFile {
    /// Opens a file, or for `-` standard input.
    pub fn open(path: &Path) -> io::Result<Self> {
        let is_stdin = path.as_os_str() == "-";
        let mut file = if is_stdin { sys::stdin()? } else { File::open(path)? };
        let metadata = file.metadata()?;
        let shared_start = if is_stdin { file.stream_position().ok() } else { None };
        if !metadata.is_file() {
            sys::widen_pipe(&file);
        }
        Ok(Self { file: Arc::new(file), metadata, shared_start })
    }

    /// Its size in bytes when it was opened.
    pub fn size(&self) -> u64 {
        self.metadata.len()
    }

    /// Whether a read may have to wait for a writer.
    pub fn is_live(&self) -> bool {
        !self.metadata.is_file()
    }

    pub fn is_stdout(&self) -> bool {
        sys::is_stdout(&self.file, &self.metadata)
    }

    /// Whether the next read is likely to wait.
    pub(super) fn would_wait(&self) -> bool {
        self.is_live() && !sys::is_readable(&self.file)
    }

    /// Gives nothing if the file has to be read instead.
    pub(super) fn map(&self) -> Option<Mapping> {
        if self.is_live() || self.shared_start.is_some_and(|start| start > 0) {
            return None;
        }
        Mapping::new(&self.file)
    }

    pub(super) fn current_size(&self) -> io::Result<u64> {
        Ok(self.file.metadata()?.len())
    }

    /// Leaves standard input `offset` bytes after where it stood at first.
    pub(super) fn leave_at(&self, offset: u64) {
        if let Some(start) = self.shared_start {
            let _ = (&*self.file).seek(SeekFrom::Start(start + offset));
        }
    }
}

impl Read for InputFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.file.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // Another program may have left a pipe in non-blocking mode.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => sys::wait_until_readable(&self.file),
                result => return result,
            }
        }
    }
}
