//! One input, handed out as chunks.

use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::path::Path;

use anyhow::{Result, ensure};

use super::archive::{self, Archive, Visitor};
use super::buffer::Buffers;
use super::chunk::{Chunk, ChunkBytes};
use super::compression::{Backlog, BgzipReader, Decompressor, Signature};
use super::content::Content;
use super::cutter::{Cutter, Lines};
use super::decode::{Encoding, Transcoder};
use super::fault::{self, Oddity};
use super::file::InputFile;
use super::mapped::{MappedBytes, MappedFile};
use super::returns::{self, ReturnsAsFeeds};
use super::stream::Stream;

/// How many archives may lie within each other, and how many times over one input may be compressed.
pub const DEEPEST_NESTING: usize = 8;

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
    pub decompresses: bool,
    pub opens_archives: bool,
    pub maps: bool,
    /// Whether a bare CR ends a line, in a text that starts without any LF.
    pub takes_bare_returns: bool,
    /// How many threads, beside the reading one, may decompress it.
    pub helpers: usize,
}

impl Opening {
    fn guesses(self) -> bool {
        self.encoding != Encoding::None
    }

    fn will_decompress(self, head: &[u8]) -> bool {
        self.decompresses && self.guesses() && Signature::of(head).is_some()
    }

    fn has_bare_returns(self, head: &[u8]) -> bool {
        self.takes_bare_returns && self.guesses() && returns::has_only_returns(&head[..head.len().min(HEAD)])
    }

    fn archive(self, head: &[u8]) -> Option<Archive> {
        if self.opens_archives && self.guesses() { Archive::of(head) } else { None }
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
    opening: Opening,
    /// Of the next chunk, in the decompressed and decoded text.
    offset: u64,
    /// Only a compressed input has one.
    backlog: Option<Backlog>,
    oddity: Option<Oddity>,
    fault: Option<String>,
    /// If only parts of the file are read, those after the one in hand, last first.
    parts: Vec<LineRun>,
}

/// A run of whole lines of a file.
#[derive(Debug, PartialEq, Eq)]
pub struct LineRun {
    pub bytes: Range<u64>,
    /// How many lines lie between the part before and this one.
    pub lines_skipped: u64,
}

enum Body<'a> {
    /// The latest chunk, or before the first one the head.
    Mapped(MappedBytes),
    Read(Stream<'a>),
}

impl<'a> Source<'a> {
    fn new(body: Body<'a>, file: Option<InputFile>, opening: Opening) -> Self {
        Self { body, file, opening, offset: 0, backlog: None, oddity: None, fault: None, parts: Vec::new() }
    }

    pub fn of_file(file: InputFile, opening: Opening, buffers: &Buffers) -> Self {
        if opening.maps
            && file.size() >= SMALLEST_MAPPED
            && let Some(mapped) = MappedFile::new(&file)
        {
            let whole = mapped.mapping.bytes();
            let (encoding, mark) = opening.encoding(whole);
            let is_translated =
                encoding.needs_decoding() || opening.will_decompress(whole) || opening.has_bare_returns(whole);
            if !is_translated && opening.archive(whole).is_none() {
                let body = Body::Mapped(MappedBytes::new(&mapped, mark..whole.len().min(mark + HEAD)));
                return Self { offset: mark as u64, ..Self::new(body, Some(file), opening) };
            }
        }
        let size = (!file.is_live()).then(|| file.size());
        Self::of_stream(Stream::new(file.clone(), size, buffers), Some(file), opening)
    }

    /// Reads only some parts, in order, of a file that is known to be plain text. It has no head.
    pub fn of_parts(file: InputFile, mut parts: Vec<LineRun>, buffers: &Buffers) -> Self {
        parts.reverse();
        let body = Body::Read(Stream::new(io::empty(), None, buffers));
        Self { parts, ..Self::new(body, Some(file), Opening::default()) }
    }

    pub fn of_reader(reader: impl Read + Send + 'a, opening: Opening, buffers: &Buffers) -> Self {
        Self::of_stream(Stream::new(reader, None, buffers), None, opening)
    }

    /// A live input is never read further than it takes to tell what it is, so that its first line does not wait.
    fn of_stream(mut stream: Stream<'a>, file: Option<InputFile>, opening: Opening) -> Self {
        let is_live = file.as_ref().is_some_and(InputFile::is_live);
        let mut backlog = None;
        for _ in 0..DEEPEST_NESTING {
            stream.read_while(|head| opening.decompresses && opening.guesses() && Signature::is_open(head));
            if !opening.will_decompress(stream.pending()) {
                break;
            }
            let blocks =
                BgzipReader::new(backlog.get_or_insert_with(Backlog::new).clone(), opening.helpers + 1, !is_live);
            stream.translate(|compressed| Decompressor::new(compressed, blocks));
        }
        let may_be_archive = |head: &[u8]| head.len() < archive::HEAD && !(is_live && head.contains(&b'\n'));
        stream.read_while(|head| opening.opens_archives && may_be_archive(head));
        let mut offset = 0;
        if opening.archive(stream.pending()).is_none() {
            stream.read_while(|head| opening.guesses() && Encoding::is_open(head));
            let (encoding, mark) = opening.encoding(stream.pending());
            stream.consume(mark);
            if encoding.needs_decoding() {
                stream.translate(|encoded| Transcoder::new(encoding, encoded));
            } else {
                offset = mark as u64;
            }
            stream.read_while(|head| opening.takes_bare_returns && head.len() < HEAD && returns::is_open(head));
            if opening.has_bare_returns(stream.pending()) {
                stream.translate(ReturnsAsFeeds);
            }
            stream.peek(if is_live { 1 } else { HEAD });
        }
        Self { offset, backlog, ..Self::new(Body::Read(stream), file, opening) }
    }

    /// The start of the text and where that ends, before any chunk is taken.
    pub fn head(&self) -> (&[u8], u64) {
        let head = match &self.body {
            Body::Mapped(head) => head.bytes(),
            Body::Read(stream) => &stream.pending()[..stream.pending().len().min(HEAD)],
        };
        (head, self.offset + head.len() as u64)
    }

    /// What it holds, if that is something other than plain text, before any chunk is taken.
    pub fn content(&self) -> Option<Content> {
        if self.opening.guesses() { Content::of(self.head().0) } else { None }
    }

    /// Whether it is an archive that is to be opened, before any chunk is taken.
    pub fn is_archive(&self) -> bool {
        self.opening.archive(self.head().0).is_some()
    }

    /// Reads an archive member by member, in place of chunks.
    pub fn visit_members(&mut self, visitor: Visitor) -> io::Result<()> {
        if let Body::Read(stream) = &mut self.body
            && let Some(archive) = self.opening.archive(stream.pending())
        {
            self.oddity = archive.visit(stream, visitor)?;
        }
        Ok(())
    }

    /// The decompression that any thread can do for it, without holding it.
    pub fn backlog(&self) -> Option<Backlog> {
        self.backlog.clone()
    }

    pub fn opening(&self) -> Opening {
        self.opening
    }

    /// Whether its text is the bytes of a file or pipe, as they are.
    pub fn is_verbatim(&self) -> bool {
        self.file.is_some() && !matches!(&self.body, Body::Read(stream) if stream.is_translated())
    }

    /// Whether a read may have to wait for a writer.
    pub fn is_live(&self) -> bool {
        self.file.as_ref().is_some_and(InputFile::is_live)
    }

    /// Whether enough is known to come, or has come, to be worth starting threads.
    pub fn is_large(&self) -> bool {
        matches!(&self.body, Body::Mapped(_)) || self.offset >= SMALLEST_SHARED
    }

    /// Leaves standard input at this offset of the text, if it can seek, for the next program that reads it. Otherwise
    /// it is used up.
    pub fn leave_at(&mut self, offset: u64) {
        if self.is_verbatim()
            && let Some(file) = self.file.take()
        {
            file.leave_at(offset);
        }
    }

    /// Reads what is left of a compressed input, and gives any fault, even one that [`Self::next_chunk`] has given.
    pub fn verify(&mut self) -> Option<&str> {
        if let Body::Read(stream) = &mut self.body
            && self.backlog.is_some()
            && self.fault.is_none()
            && let Err(fault) = fault::tolerate(io::copy(stream, &mut io::sink()).map(drop))
        {
            self.fault = Some(fault.to_string());
        }
        self.fault.as_deref()
    }

    /// Ends the reading, and tells what was amiss at the end of the input if that was reached.
    pub fn close(self) -> Result<Option<Oddity>> {
        if let Some(file) = &self.file {
            file.use_up();
        }
        // A file may have been judged by its head alone.
        if let Body::Mapped(head) = &self.body
            && self.offset == head.range.start as u64
        {
            head.check()?;
        }
        Ok(self.oddity)
    }

    /// `before_waiting` is called when a read is about to block, and ends the source by returning false.
    pub fn next_chunk<C: Cutter>(
        &mut self,
        cutter: &mut C,
        before_waiting: &dyn Fn() -> bool,
    ) -> Result<Option<Chunk<C::Note>>> {
        let (mut seen, lines_skipped) = (0, self.begin_part()?);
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
            Body::Mapped(latest) => {
                let (start, whole) = (self.offset as usize, latest.file.mapping.bytes().len());
                if start == whole {
                    return Ok(None);
                }
                let mut end = start;
                let (length, note) = loop {
                    end = whole.min((end + C::SIZE / 2).next_multiple_of(C::SIZE));
                    let offered = MappedBytes::new(&latest.file, start..end);
                    let cut = offered.shield(|| offer(offered.bytes(), end == whole))?;
                    if let Ok(Some(cut)) = cut {
                        break cut;
                    }
                    offered.check()?;
                    cut?;
                };
                let next = MappedBytes::new(&latest.file, start..start + length);
                // Each chunk must go on from the bytes that the one before it ended with.
                std::mem::replace(latest, next.clone()).check_seal()?;
                (ChunkBytes::Mapped(next), length, note)
            }
            Body::Read(stream) => loop {
                // What a cut leaves of the last record is not a record.
                let is_last = stream.is_finished() && !stream.is_cut_short();
                if !(stream.is_finished() && stream.pending().is_empty())
                    && let Some((length, note)) = offer(stream.pending(), is_last)?
                {
                    break (ChunkBytes::Read(stream.split_off(length)), length, note);
                }
                if stream.is_finished() {
                    let oddity =
                        fault::tolerate(stream.outcome()).inspect_err(|fault| self.fault = Some(fault.to_string()));
                    self.oddity = self.oddity.or(oddity?);
                    return Ok(None);
                }
                if self.file.as_ref().is_some_and(InputFile::would_wait) && !before_waiting() {
                    return Ok(None);
                }
                stream.read_more();
            },
        };
        self.offset += length as u64;
        Ok(Some(Chunk { bytes, offset: self.offset - length as u64, lines_skipped, note }))
    }

    /// Moves to the next part if the one in hand is used up, and tells how many lines that passes over.
    fn begin_part(&mut self) -> io::Result<u64> {
        if let (Body::Read(stream), Some(file)) = (&mut self.body, &self.file)
            && !self.parts.is_empty()
            && stream.fill_buf()?.is_empty()
            && let Some(LineRun { bytes, lines_skipped }) = self.parts.pop()
        {
            stream.restart(file.part(&bytes)?, bytes.end - bytes.start);
            self.offset = bytes.start;
            return Ok(lines_skipped);
        }
        Ok(0)
    }
}

/// The whole text of a file of patterns or arguments, read as any input is. `-` is standard input.
///
/// If it has no LF, each CR ends a line and is given as an LF.
pub fn read_all(path: &Path, encoding: Encoding) -> Result<Vec<u8>> {
    let opening = Opening { encoding, decompresses: true, ..Opening::default() };
    let (mut source, mut text) = (Source::of_file(InputFile::open(path)?, opening, &Buffers::new()), Vec::new());
    while let Some(chunk) = source.next_chunk(&mut Lines(None), &|| true)? {
        text.extend_from_slice(chunk.bytes());
    }
    if opening.guesses() && !text.contains(&b'\n') {
        text.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    Ok(text)
}
