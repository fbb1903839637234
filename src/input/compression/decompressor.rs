//! Decompresses a stream of any number of frames, as `cat` makes of several compressed files.

use std::io::{self, Read};

use super::bgzip::{self, BgzipReader};
use super::frame::{Frame, Method};
use super::lz4::Lz4Frame;
use super::signature::Signature;
use crate::input::fault::{Oddity, ends_early};
use crate::input::stream::Stream;

pub struct Decompressor<'a> {
    input: Stream<'a>,
    state: Phase<'a>,
    /// Of the latest frame, for messages.
    format: &'static str,
    /// Whether the latest frame was a block of bgzip other than its end marker.
    lacks_bgzip_end: bool,
    blocks: BgzipReader,
}

enum Phase<'a> {
    BetweenFrames,
    Frame(Frame),
    Lz4(Box<Lz4Frame<'a>>),
    Bgzip,
}

impl<'a> Decompressor<'a> {
    /// `blocks` reads any bgzip among the frames.
    pub fn new(input: Stream<'a>, blocks: BgzipReader) -> Self {
        Self { input, state: Phase::BetweenFrames, format: "compressed", lacks_bgzip_end: false, blocks }
    }

    /// Gives nothing at the end of the input.
    fn next_frame(&mut self) -> io::Result<Option<Phase<'a>>> {
        // Tapes, and xz, pad with zeros.
        self.input.skip_zeros();
        self.input.read_while(Signature::is_open);
        let head = self.input.pending();
        let Some(signature) = Signature::of(head) else {
            if !Signature::is_open(head) {
                return Err(io::Error::other(Oddity::Junk { format: self.format }));
            }
            // One byte of a signature is as likely to be junk.
            let left = head.len();
            self.input.outcome()?;
            return match left {
                0 if self.lacks_bgzip_end => Err(io::Error::other(Oddity::NoBgzipEnd)),
                0 => Ok(None),
                1 => Err(io::Error::other(Oddity::Junk { format: self.format })),
                _ => Err(ends_early(self.format)),
            };
        };
        (self.format, self.lacks_bgzip_end) = (signature.name(), false);
        Ok(Some(match signature {
            Signature::Frame(Method::Gzip) if self.starts_bgzip() => Phase::Bgzip,
            Signature::Frame(method) => Phase::Frame(Frame::new(method)?),
            Signature::Lz4 => Phase::Lz4(Box::new(Lz4Frame::new(self.input.hand_over()))),
            Signature::Skippable => {
                let size = self.input.peek(8)[4..].first_chunk().map_or(0, |&size| u32::from_le_bytes(size));
                self.input.skip_exactly(8 + u64::from(size), self.format)?;
                Phase::BetweenFrames
            }
        }))
    }

    /// False if the next frame has to be read as plain gzip, as an empty or incomplete block of bgzip is.
    fn starts_bgzip(&mut self) -> bool {
        let Some(size) = bgzip::block_size(self.input.peek(bgzip::HEADER)) else { return false };
        self.lacks_bgzip_end = size != bgzip::END_MARKER;
        self.blocks.refill(&mut self.input)
    }
}

impl Read for Decompressor<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = match &mut self.state {
                Phase::BetweenFrames => 0,
                Phase::Frame(frame) => frame.read(&mut self.input, output)?,
                Phase::Lz4(frame) => frame.read(output)?,
                Phase::Bgzip => self.blocks.read(&mut self.input, output)?,
            };
            if count > 0 {
                return Ok(count);
            }
            if let Phase::Lz4(mut frame) = std::mem::replace(&mut self.state, Phase::BetweenFrames) {
                self.input = frame.input().hand_over();
            }
            let Some(state) = self.next_frame()? else { return Ok(0) };
            self.state = state;
        }
    }
}
