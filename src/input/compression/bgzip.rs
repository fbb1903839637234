//! Decompresses bgzip on several threads. Its blocks are gzip frames of up to 64 KiB that state their own size.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::thread;

use crate::sys;

pub const HEADER: usize = 18;
const LARGEST_BLOCK: usize = 1 << 16;

/// The size of the empty block that ends a whole file.
pub const END_MARKER: usize = 28;

/// More blocks spread the cost of starting a thread, and fewer stay in its cache.
const BLOCKS_PER_THREAD: usize = 32;

/// Enough input to keep one thread busy, if text shrinks to a third.
pub const INPUT_PER_THREAD: usize = BLOCKS_PER_THREAD * LARGEST_BLOCK / 3;

/// The size of the block that starts so, if one does.
pub fn block_size(head: &[u8]) -> Option<usize> {
    match *head.first_chunk::<HEADER>()? {
        [0x1F, 0x8B, 8, 4, .., b'B', b'C', 2, 0, low, high] => Some(usize::from(u16::from_le_bytes([low, high])) + 1),
        _ => None,
    }
}

/// The whole blocks at the start of `input`, up to the first without text, each with the size of its text.
fn blocks(mut input: &[u8]) -> impl Iterator<Item = (&[u8], usize)> {
    std::iter::from_fn(move || {
        let block = input.split_off(..block_size(input)?)?;
        let text_size = u32::from_le_bytes(*block.last_chunk()?) as usize;
        (1..=LARGEST_BLOCK).contains(&text_size).then_some((block, text_size))
    })
}

/// Replaces `text` with that of the first blocks of `input`, and gives their size. It stops before a damaged block.
pub fn decompress(input: &[u8], text: &mut Vec<u8>, threads: usize) -> usize {
    let blocks = Vec::from_iter(blocks(input).take(threads * BLOCKS_PER_THREAD));
    let text_size = |blocks: &[(&[u8], usize)]| blocks.iter().map(|block| block.1).sum();
    text.resize(text_size(&blocks), 0);
    let mut room = &mut text[..];
    let tasks = blocks.iter().map_while(|&(block, size)| Some((block, room.split_off_mut(..size)?)));
    let (tasks, sound) = (Mutex::new(tasks.enumerate()), AtomicUsize::new(blocks.len()));
    let next_task = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = || {
        while let Some((index, (block, text))) = next_task() {
            if !inflate(block, text) {
                sound.fetch_min(index, Relaxed);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(blocks.len() / 2) {
            sys::spawn(scope, work);
        }
        work();
    });
    let sound = &blocks[..sound.into_inner()];
    text.truncate(text_size(sound));
    sound.iter().map(|block| block.0.len()).sum()
}

/// Whether the block is sound and its text fills `text`.
fn inflate(block: &[u8], text: &mut [u8]) -> bool {
    let mut gzip = flate2::Decompress::new_gzip(15);
    let status = gzip.decompress(block, text, flate2::FlushDecompress::Finish);
    matches!(status, Ok(flate2::Status::StreamEnd))
        && (gzip.total_in(), gzip.total_out()) == (block.len() as u64, text.len() as u64)
}
