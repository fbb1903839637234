//! Decompresses bgzip on all threads. Its blocks are gzip frames of up to 64 KiB that state their own size.
//!
//! The thread that reads only cuts the input into batches of blocks. Each searching thread decompresses one of them
//! between its chunks, so that the text is mostly ready by the time it is read.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::sync::{Arc, OnceLock};

use crossbeam_channel::{Receiver, Sender};
use libdeflater::Decompressor;

use super::frame::{Frame, Method};
use crate::input::fault::damaged;
use crate::input::stream::Stream;

pub const HEADER: usize = 18;

/// The size of the empty block that ends a whole file.
pub const END_MARKER: usize = 28;

const LARGEST_BLOCK: usize = 1 << 16;

/// The text of a batch is one read's worth, so that a thread decompresses about as much as it searches.
const LARGEST_BATCH: usize = crate::input::buffer::READ_SIZE;

/// The size of the block that starts so, if one does.
pub fn block_size(head: &[u8]) -> Option<usize> {
    match *head.first_chunk::<HEADER>()? {
        [0x1F, 0x8B, 8, 4, .., b'B', b'C', 2, 0, low, high] => Some(usize::from(u16::from_le_bytes([low, high])) + 1),
        _ => None,
    }
}

struct BgzipBatch {
    blocks: Vec<u8>,
    /// As the blocks state it.
    text_size: usize,
    /// The text up to any damage, and that damage.
    text: OnceLock<(Vec<u8>, Option<io::Error>)>,
}

impl BgzipBatch {
    /// Takes the whole blocks that are pending, up to the first that has no text or is not bgzip's.
    fn cut(input: &mut Stream) -> Option<Self> {
        let (pending, mut size, mut text_size) = (input.pending(), 0, 0);
        while let Some(block) = block_size(&pending[size..]).and_then(|length| pending[size..].get(..length))
            && let Some(more @ 1..=LARGEST_BLOCK) = block.last_chunk().map(|&end| u32::from_le_bytes(end) as usize)
            && text_size + more <= LARGEST_BATCH
        {
            (size, text_size) = (size + block.len(), text_size + more);
        }
        let blocks = pending[..size].to_vec();
        input.consume(size);
        (size > 0).then(|| Self { blocks, text_size, text: OnceLock::new() })
    }

    /// Decompresses it, or waits for the thread that does.
    fn text(&self) -> &(Vec<u8>, Option<io::Error>) {
        self.text.get_or_init(|| {
            // The spare byte shows a text that is longer than stated.
            let (mut text, mut filled) = (vec![0; self.text_size + 1], 0);
            let outcome = self.inflate(&mut text, &mut filled);
            text.truncate(filled);
            (text, outcome.err())
        })
    }

    fn inflate(&self, text: &mut [u8], filled: &mut usize) -> io::Result<()> {
        let (mut blocks, mut inflater) = (&self.blocks[..], Decompressor::new());
        while let Some((block, rest)) = block_size(blocks).and_then(|size| blocks.split_at_checked(size))
            && let Some(count) = inflate_whole(&mut inflater, block, &mut text[*filled..self.text_size])
        {
            (blocks, *filled) = (rest, *filled + count);
        }
        // Only the slower decoder gives the text up to any damage, and names it.
        while !blocks.is_empty() {
            let mut frame = Frame::new(Method::Gzip)?;
            while let count @ 1.. = frame.read(&mut blocks, &mut text[*filled..])? {
                *filled += count;
                if *filled == text.len() {
                    return Err(damaged("gzip", "a block is longer than it states"));
                }
            }
        }
        Ok(())
    }
}

/// Decompresses a block at once, and gives the size of its text. Nothing unless that is the text that its trailer describes.
fn inflate_whole(inflater: &mut Decompressor, block: &[u8], text: &mut [u8]) -> Option<usize> {
    let count = inflater.gzip_decompress(block, text).ok()?;
    // libdeflate checks the trailer that follows the data, and ignores whatever else the block has after that.
    let trailer = [libdeflater::crc32(&text[..count]), count as u32].map(u32::to_le_bytes);
    block.ends_with(trailer.as_flattened()).then_some(count)
}

/// The batches that no thread has begun.
#[derive(Clone)]
pub struct Backlog(Sender<Arc<BgzipBatch>>, Receiver<Arc<BgzipBatch>>);

impl Backlog {
    pub fn new() -> Self {
        let (sender, receiver) = crossbeam_channel::unbounded();
        Self(sender, receiver)
    }

    /// Decompresses the next batch. False if there is none.
    pub fn work(&self) -> bool {
        self.1.try_recv().inspect(|batch| _ = batch.text()).is_ok()
    }
}

/// Reads a run of blocks.
pub struct BgzipReader {
    backlog: Backlog,
    queue: VecDeque<Arc<BgzipBatch>>,
    /// How much of the first batch's text has been read.
    taken: usize,
    /// The most batches that are cut before their text is read.
    depth: usize,
    /// Whether more input can be had without waiting for a writer.
    reads_ahead: bool,
}

impl BgzipReader {
    pub fn new(backlog: Backlog, threads: usize, reads_ahead: bool) -> Self {
        Self { backlog, queue: VecDeque::new(), taken: 0, depth: 3 * threads, reads_ahead }
    }

    /// Cuts more batches, and tells whether any is left to read.
    pub fn refill(&mut self, input: &mut Stream) -> bool {
        while self.queue.len() < self.depth {
            if self.reads_ahead {
                input.peek(LARGEST_BATCH);
            } else if self.queue.is_empty() {
                input.read_while(|pending| block_size(pending).is_some_and(|size| pending.len() < size));
            }
            let Some(batch) = BgzipBatch::cut(input).map(Arc::new) else { break };
            let _ = self.backlog.0.send(batch.clone());
            self.queue.push_back(batch);
        }
        !self.queue.is_empty()
    }

    /// Gives 0 at the end of the run.
    pub fn read(&mut self, input: &mut Stream, output: &mut [u8]) -> io::Result<usize> {
        while let Some(batch) = self.queue.front() {
            while batch.text.get().is_none() && self.backlog.work() {}
            let (text, damage) = batch.text();
            let count = (&text[self.taken..]).read(output)?;
            self.taken += count;
            match damage {
                _ if count > 0 => return Ok(count),
                Some(damage) => return Err(io::Error::other(damage.to_string())),
                None => self.taken = 0,
            }
            self.queue.pop_front();
            self.refill(input);
        }
        Ok(0)
    }
}
