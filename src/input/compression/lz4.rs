//! Decompresses one frame of lz4, in its present format or the legacy one.

use std::io::{self, BufRead, Read};

use lz4_flex::frame::FrameDecoder;

use crate::input::fault::{damaged, ends_early};
use crate::input::stream::Stream;

pub const LEGACY_SIGNATURE: &[u8] = b"\x02\x21\x4C\x18";

/// What 8 MiB of text can grow to. A larger number is the signature of the next frame.
const LARGEST_LEGACY_BLOCK: u32 = (8 << 20) + (8 << 20) / 255 + 16;

/// It owns the input for as long as the frame lasts.
pub struct Lz4Frame<'a> {
    decoder: FrameDecoder<Unending<'a>>,
    is_legacy: bool,
    is_between_blocks: bool,
}

/// Fails at the end of the input, which the decoder would take for the end of the frame.
struct Unending<'a>(Stream<'a>);

impl Read for Unending<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        match self.0.read(output)? {
            0 => Err(ends_early("lz4")),
            count => Ok(count),
        }
    }
}

impl<'a> Lz4Frame<'a> {
    pub fn new(mut input: Stream<'a>) -> Self {
        let is_legacy = input.peek(4).starts_with(LEGACY_SIGNATURE);
        let is_empty = is_legacy && !starts_legacy_block(&input.peek(8)[4..]);
        if is_empty {
            input.consume(4);
        }
        Self { decoder: FrameDecoder::new(Unending(input)), is_legacy, is_between_blocks: is_empty }
    }

    pub fn input(&mut self) -> &mut Stream<'a> {
        &mut self.decoder.get_mut().0
    }
}

/// A legacy frame has no end mark: it ends where no block follows.
fn starts_legacy_block(bytes: &[u8]) -> bool {
    bytes.first_chunk().map_or(!bytes.is_empty(), |&size| u32::from_le_bytes(size) <= LARGEST_LEGACY_BLOCK)
}

impl Read for Lz4Frame<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        if self.is_legacy && self.is_between_blocks && !starts_legacy_block(self.input().peek(4)) {
            return Ok(0);
        }
        let mut block = self.decoder.fill_buf().map_err(|error| match error.downcast::<lz4_flex::frame::Error>() {
            Ok(damage) => damaged("lz4", damage),
            Err(error) => error,
        })?;
        let count = block.read(output)?;
        self.is_between_blocks = block.is_empty();
        self.decoder.consume(count);
        Ok(count)
    }
}
