//! One input, handed out as chunks.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::buffer::Buffers;
use super::chunk::{Bytes, Chunk};
use super::cutter::{Cutter, Lines};
use super::decode::{Decoder, Encoding};
use super::decompress::{Compression, Decompressor};
use super::file::{CUT_SHORT, InputFile};
use super::stream::Stream;
use crate::sys::Mapping;

/// A smaller file is faster to read than to map.
const SMALLEST_MAPPED: u64 = 1 << 21;

/// A shorter text is searched before threads would have started.
const SMALLEST_SHARED: u64 = 1 << 20;

/// How much of the start is looked at to tell whether a file is binary.
const HEAD: usize = 1 << 16;

/// One line of 1 GiB, with its ending.
const LONGEST_RECORD: usize = (1 << 30) + 2;

/// How the bytes of an input become its text.
#[derive(Clone, Copy, Default)]
pub struct Opening {
    pub encoding: Encoding,
    pub unpacks: bool,
    pub maps: bool,
}

impl Opening {
    fn guesses(self) -> bool {
        self.encoding != Encoding::None
    }

    fn compression(self, head: &[u8]) -> Option<Compression> {
        if self.unpacks && self.guesses() { Compression::of(head) } else { None }
    }

    /// The encoding of a text with this start, and the length of its byte-order mark.
    fn encoding(self, head: &[u8]) -> (Encoding, usize) {
        match Encoding::marked(head) {
            Some(marked) if self.guesses() => marked,
            _ => (self.encoding, 0),
        }
    }
}

pub struct Source<'a> {
    body: Body<'a>,
    /// The file or pipe that the bytes come from, unless they come from some other reader.
    file: Option<InputFile>,
    /// Of the next chunk, in the decompressed and decoded text.
    offset: u64,
}

enum Body<'a> {
    Mapped(Arc<Mapping>),
    Read(Stream<'a>),
}

impl<'a> Source<'a> {
    pub fn of_file(file: InputFile, opening: Opening, buffers: &Buffers) -> Self {
        if opening.maps
            && file.size() >= SMALLEST_MAPPED
            && let Some(mapping) = file.map()
        {
            let (encoding, mark) = opening.encoding(mapping.bytes());
            if !encoding.needs_decoding() && opening.compression(mapping.bytes()).is_none() {
                return Self { body: Body::Mapped(Arc::new(mapping)), file: Some(file), offset: mark as u64 };
            }
        }
        let size = (!file.is_live()).then(|| file.size());
        Self::of_stream(Stream::new(Box::new(file.clone()), size, buffers), Some(file), opening)
    }

    fn of_stream(mut stream: Stream<'a>, file: Option<InputFile>, opening: Opening) -> Self {
        stream.read_while(|head| opening.unpacks && opening.guesses() && Compression::is_open(head));
        if let Some(compression) = opening.compression(stream.pending()) {
            stream.translate(|compressed| Decompressor::new(compression, compressed));
        }
        stream.read_while(|head| opening.guesses() && Encoding::is_open(head));
        let (encoding, mark) = opening.encoding(stream.pending());
        stream.skip(mark);
        if encoding.needs_decoding() {
            stream.translate(|encoded| Decoder::new(encoding, encoded));
        }
        let is_live = file.as_ref().is_some_and(InputFile::is_live);
        stream.read_while(|head| head.len() < if is_live { 1 } else { HEAD });
        Self { body: Body::Read(stream), file, offset: if encoding.needs_decoding() { 0 } else { mark as u64 } }
    }

    /// The start of the text and where that ends, before any chunk is taken.
    pub fn head(&self) -> (&[u8], u64) {
        let rest = match &self.body {
            Body::Mapped(mapping) => &mapping.bytes()[self.offset as usize..],
            Body::Read(stream) => stream.pending(),
        };
        let head = &rest[..rest.len().min(HEAD)];
        (head, self.offset + head.len() as u64)
    }

    /// Whether its text was decompressed or decoded.
    pub fn is_translated(&self) -> bool {
        matches!(&self.body, Body::Read(stream) if stream.is_translated())
    }

    /// Whether a read may have to wait for a writer.
    pub fn is_live(&self) -> bool {
        self.file.as_ref().is_some_and(InputFile::is_live)
    }

    /// Whether enough is known to come, or has come, to be worth starting threads.
    pub fn is_large(&self) -> bool {
        matches!(&self.body, Body::Mapped(_)) || self.offset >= SMALLEST_SHARED
    }

    /// Leaves standard input at this offset of the text, if it can seek, for the next program that reads it.
    pub fn leave_at(&self, offset: u64) {
        if let Some(file) = &self.file
            && !self.is_translated()
        {
            file.leave_at(offset);
        }
    }

    /// `before_waiting` is called when a read is about to block, and ends the source by returning false.
    pub fn next_chunk<C: Cutter>(
        &mut self,
        cutter: &mut C,
        before_waiting: &dyn Fn() -> bool,
    ) -> Result<Option<Chunk<C::Note>>> {
        let mut seen = 0;
        let mut offer = |data: &[u8], is_last: bool| {
            let cut = if data.len() > seen || is_last { cutter.cut(data, seen, is_last)? } else { None };
            seen = data.len();
            ensure!(
                cut.is_some() || data.len() <= LONGEST_RECORD,
                "a line or record is longer than the limit of 1 GiB"
            );
            Ok(cut)
        };
        let (bytes, length, note) = match &mut self.body {
            Body::Mapped(mapping) => {
                let (start, whole) = (self.offset as usize, mapping.bytes().len());
                if start == whole {
                    let size = self.file.as_ref().map(InputFile::current_size).transpose()?;
                    ensure!(size >= Some(whole as u64), CUT_SHORT);
                    return Ok(None);
                }
                let mut end = start;
                let (length, note) = loop {
                    end = whole.min((end + C::SIZE / 2).next_multiple_of(C::SIZE));
                    let cut = offer(&mapping.bytes()[start..end], end == whole);
                    ensure!(mapping.is_intact(end), CUT_SHORT);
                    if let Some(cut) = cut? {
                        break cut;
                    }
                };
                (Bytes::Mapped(mapping.clone(), start..start + length), length, note)
            }
            Body::Read(stream) => loop {
                if stream.is_finished() && stream.pending().is_empty() {
                    stream.outcome()?;
                    return Ok(None);
                }
                if let Some((length, note)) = offer(stream.pending(), stream.is_finished())? {
                    break (Bytes::Read(stream.take(length)), length, note);
                }
                if self.file.as_ref().is_some_and(InputFile::would_wait) && !before_waiting() {
                    return Ok(None);
                }
                stream.read_more();
            },
        };
        self.offset += length as u64;
        Ok(Some(Chunk { bytes, offset: self.offset - length as u64, note }))
    }
}

/// The whole text of a file of patterns or arguments, read as any input is. `-` is standard input.
pub fn read_all(path: &Path, encoding: Encoding) -> Result<Vec<u8>> {
    let opening = Opening { encoding, unpacks: true, maps: false };
    let (mut source, mut text) = (Source::of_file(InputFile::open(path)?, opening, &Buffers::new()), Vec::new());
    while let Some(chunk) = source.next_chunk(&mut Lines(None), &|| true)? {
        text.extend_from_slice(chunk.bytes());
    }
    Ok(text)
}
