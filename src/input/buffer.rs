//! Read buffers, which go round between the threads so that each is allocated and zeroed once.

use std::io::{self, Read};

use crossbeam_channel::{Receiver, Sender};

/// Small enough to stay in a core's own cache between being read and being searched.
pub const READ_SIZE: usize = 1 << 18;

#[derive(Default)]
pub struct Buffer {
    space: Vec<u8>,
    length: usize,
}

impl Buffer {
    pub fn bytes(&self) -> &[u8] {
        &self.space[..self.length]
    }

    /// Reads once, and tells how much came.
    pub fn read_from(&mut self, reader: &mut dyn Read) -> io::Result<usize> {
        if self.space.is_empty() {
            self.space = vec![0; READ_SIZE];
        } else if self.space.len() - self.length < READ_SIZE / 4 {
            self.space.resize(self.length + READ_SIZE, 0);
        }
        loop {
            match reader.read(&mut self.space[self.length..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.inspect(|count| self.length += count),
            }
        }
    }

    /// Moves all from `at` on to `rest`.
    pub fn split(&mut self, at: usize, rest: &mut Self) {
        rest.length = self.length - at;
        if rest.space.len() < rest.length {
            rest.space = vec![0; rest.length.max(READ_SIZE)];
        }
        rest.space[..rest.length].copy_from_slice(&self.bytes()[at..]);
        self.length = at;
    }

    pub fn drop_front(&mut self, count: usize) {
        self.space.copy_within(count..self.length, 0);
        self.length -= count;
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
        buffer.length = 0;
        if (1..=8 * READ_SIZE).contains(&buffer.space.len()) {
            let _ = self.0.send(buffer);
        }
    }
}
