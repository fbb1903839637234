//! Read buffers, which go round between the threads so that each is allocated and zeroed once.

use std::io::{self, Read};
use std::ops::Range;

use crossbeam_channel::{Receiver, Sender};

/// Small enough to stay in a core's own cache between being read and being searched.
pub const READ_SIZE: usize = 1 << 18;

/// The kernel copies several times faster on some CPUs if each byte keeps its offset within a page.
const PAGE: usize = 1 << 12;

#[derive(Default)]
pub struct Buffer {
    space: Vec<u8>,
    filled: Range<usize>,
}

impl Buffer {
    pub fn bytes(&self) -> &[u8] {
        &self.space[self.filled.clone()]
    }

    /// Empties it, to take `length` bytes that lie at `offset` in some page.
    fn prepare(&mut self, offset: usize, length: usize) {
        if self.space.len() < length + PAGE {
            self.space = vec![0; length.next_multiple_of(READ_SIZE / 8).max(READ_SIZE) + 2 * PAGE];
        }
        let start = offset.wrapping_sub(self.space.as_ptr().addr()) % PAGE;
        self.filled = start..start;
    }

    /// Reads once, and tells how much came.
    pub fn read_from(&mut self, reader: &mut dyn Read) -> io::Result<usize> {
        // The room of bytes that were dropped is used again, once that takes no more copying than they did.
        if self.filled.start >= PAGE + self.filled.len() {
            let start = self.filled.start % PAGE;
            self.space.copy_within(self.filled.clone(), start);
            self.filled = start..start + self.filled.len();
        }
        if self.space.is_empty() {
            self.prepare(0, READ_SIZE);
        } else if self.space.len() - self.filled.end < READ_SIZE / 4 {
            self.space.resize(self.filled.end + READ_SIZE, 0);
        }
        let room = &mut self.space[self.filled.end..];
        let whole_pages = room.len() / PAGE * PAGE;
        loop {
            match reader.read(&mut room[..whole_pages]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.inspect(|count| self.filled.end += count),
            }
        }
    }

    /// Moves all from `at` on to `rest`.
    pub fn split(&mut self, at: usize, rest: &mut Self) {
        let moved = &self.bytes()[at..];
        if !moved.is_empty() {
            rest.prepare(moved.as_ptr().addr(), moved.len());
            rest.filled.end += moved.len();
            rest.space[rest.filled.clone()].copy_from_slice(moved);
        }
        self.filled.end = self.filled.start + at;
    }

    pub fn drop_front(&mut self, count: usize) {
        self.filled.start += count;
    }
}

#[derive(Clone)]
pub struct Buffers(Sender<Buffer>, Receiver<Buffer>);

impl Buffers {
    pub fn new() -> Self {
        let (sender, receiver) = crossbeam_channel::unbounded();
        Self(sender, receiver)
    }

    pub(super) fn take(&self) -> Buffer {
        self.1.try_recv().unwrap_or_default()
    }

    /// One that a long line has stretched is let go.
    pub(super) fn give_back(&self, mut buffer: Buffer) {
        if (1..=8 * READ_SIZE).contains(&buffer.space.len()) {
            buffer.prepare(0, 0);
            let _ = self.0.send(buffer);
        }
    }
}
