//! A file, a pipe or a device that is open for reading.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::fault::FileChange;
use crate::sys::{self, Mapping, Stamp};

/// Of its clones, only one may be read.
#[derive(Clone)]
pub struct InputFile {
    file: Arc<File>,
    /// As it was when the file was opened. Only a regular file has one.
    stamp: Option<Stamp>,
    /// Where standard input stood, if it is a regular file. The next program to read it goes on from where this one stops.
    shared_start: Option<u64>,
    position: u64,
}

impl InputFile {
    /// Opens a file, or for `-` standard input.
    pub fn open(path: &Path) -> io::Result<Self> {
        let is_stdin = path.as_os_str() == "-";
        let mut file = if is_stdin { sys::stdin()? } else { File::open(path)? };
        let stamp = Stamp::of_file(&file)?;
        let shared_start = if is_stdin && stamp.is_some() { file.stream_position().ok() } else { None };
        if stamp.is_none() {
            sys::widen_pipe(&file);
        }
        Ok(Self { file: Arc::new(file), stamp, shared_start, position: shared_start.unwrap_or(0) })
    }

    /// Its size in bytes when it was opened.
    pub fn size(&self) -> u64 {
        self.stamp.map_or(0, |stamp| stamp.size)
    }

    /// As it was when the file was opened. Only a regular file has one.
    pub fn stamp(&self) -> Option<Stamp> {
        self.stamp
    }

    /// A reader of some of its bytes.
    pub(super) fn part(&self, bytes: &Range<u64>) -> io::Result<io::Take<Self>> {
        (&*self.file).seek(SeekFrom::Start(bytes.start))?;
        Ok(Self { position: bytes.start, ..self.clone() }.take(bytes.end - bytes.start))
    }

    /// Whether a read may have to wait for a writer.
    pub fn is_live(&self) -> bool {
        self.stamp.is_none()
    }

    pub fn is_stdout(&self) -> bool {
        self.stamp.is_some_and(|stamp| stamp.is_stdout())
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

    /// A file that can no longer be asked has nothing left that can be trusted.
    pub(super) fn current_size(&self) -> u64 {
        self.file.metadata().map_or(0, |now| now.len())
    }

    /// Whether it has been written to since it was opened.
    pub(super) fn is_modified(&self) -> bool {
        Stamp::of_file(&self.file).ok().flatten().map(|now| now.modified) != self.stamp.map(|then| then.modified)
    }

    /// Leaves standard input at its end.
    pub(super) fn use_up(&self) {
        if self.shared_start.is_some() {
            let _ = (&*self.file).seek(SeekFrom::End(0));
        }
    }

    /// Leaves standard input `offset` bytes after where it stood at first.
    pub(super) fn leave_at(&self, offset: u64) {
        if let Some(start) = self.shared_start {
            let _ = (&*self.file).seek(SeekFrom::Start(start + offset));
        }
    }

    fn read_when_ready(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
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

/// A read fails if the file has shrunk, and either it is at the new end or what it gave is no longer there.
impl Read for InputFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.read_when_ready(buffer)?;
        self.position += count as u64;
        // Most files are read whole at once, and are spared the system call.
        if !self.is_live() && count as u64 != self.size() {
            let size = self.current_size();
            if size < self.size() && (count == 0 || size < self.position) {
                return Err(io::Error::other(FileChange::CutShort));
            }
        }
        Ok(count)
    }
}
