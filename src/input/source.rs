//! One input, handed out as chunks.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::ops::Range;
use std::os::unix::fs::FileTypeExt;
use std::sync::Arc;

use anyhow::{Result, ensure};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::Cutter;
use super::buffer::{Buffer, Buffers};
use super::decode::{Decoder, Encoding};
use super::mapping::Mapping;
use super::paging::Paging;
use super::unpack::{Format, Unpacker};

/// A smaller file is faster to read than to map.
const SMALLEST_MAPPED: u64 = 1 << 21;

/// How much of the start is looked at to tell whether a file is binary.
const HEAD: usize = 1 << 16;

/// One line of 1 GiB, with its ending.
const LONGEST_RECORD: usize = (1 << 30) + 2;

const PIPE_SIZE: usize = 1 << 20;

const CUT_SHORT: &str = "the file was cut short while it was being searched";

#[derive(Clone, Copy, Default)]
pub struct Opening {
    pub encoding: Encoding,
    pub unpacks: bool,
    pub maps: bool,
}

pub struct Source {
    file: Arc<File>,
    /// Whether a read may have to wait for a writer.
    is_live: bool,
    body: Body,
    /// Of the next chunk, in the unpacked and decoded text.
    offset: u64,
    buffers: Buffers,
}

enum Body {
    Mapped(Arc<Mapping>),
    Read(Stream),
}

struct Stream {
    reader: Box<dyn Read + Send>,
    /// Read, and not yet handed out.
    pending: Buffer,
    is_finished: bool,
    /// Held back until all that came before it is handed out.
    fault: Option<io::Error>,
    /// Whether the text is other than the file's own bytes.
    is_translated: bool,
}

pub struct Chunk<Note> {
    bytes: Bytes,
    pub offset: u64,
    pub note: Note,
}

enum Bytes {
    Mapped(Arc<Mapping>, Range<usize>),
    Read(Buffer),
}

impl<Note> Chunk<Note> {
    pub fn bytes(&self) -> &[u8] {
        match &self.bytes {
            Bytes::Mapped(mapping, range) => &mapping.bytes()[range.clone()],
            Bytes::Read(buffer) => buffer.bytes(),
        }
    }

    /// Fails if what has been read of the chunk cannot be trusted.
    pub fn check(&self) -> Result<()> {
        ensure!(!matches!(&self.bytes, Bytes::Mapped(mapping, range) if !mapping.is_intact(range.end)), CUT_SHORT);
        Ok(())
    }

    /// For a mapped chunk, the same check in a form that can be kept.
    pub fn watch(&self) -> Option<Box<dyn Fn() -> bool + Send>> {
        let Bytes::Mapped(mapping, range) = &self.bytes else { return None };
        let (mapping, end) = (mapping.clone(), range.end);
        Some(Box::new(move || mapping.is_intact(end)))
    }

    pub fn paging(&self) -> Option<Paging> {
        let Bytes::Mapped(mapping, range) = &self.bytes else { return None };
        Some(Paging { mapping: mapping.clone(), searched: range.clone() })
    }

    pub fn recycle(self, buffers: &Buffers) {
        if let Bytes::Read(buffer) = self.bytes {
            buffers.give_back(buffer);
        }
    }
}

impl Stream {
    fn read_more(&mut self) {
        match self.pending.read_from(&mut self.reader) {
            Ok(count) => self.is_finished = count == 0,
            Err(error) => (self.is_finished, self.fault) = (true, Some(error)),
        }
    }

    fn read_while(&mut self, needs_more: impl Fn(&[u8]) -> bool) {
        while !self.is_finished && needs_more(self.pending.bytes()) {
            self.read_more();
        }
    }

    /// Puts a translator on top, which gets what has been read so far too.
    fn translate<R: Read + Send + 'static>(&mut self, translator: impl FnOnce(Box<dyn Read + Send>) -> R) {
        let read = io::Cursor::new(self.pending.bytes().to_vec());
        self.pending.drop_front(read.get_ref().len());
        let rest = std::mem::replace(&mut self.reader, Box::new(io::empty()));
        self.reader = Box::new(translator(Box::new(read.chain(rest))));
        (self.is_finished, self.is_translated) = (false, true);
    }
}

impl Source {
    pub fn open(file: File, metadata: &Metadata, opening: Opening, buffers: &Buffers) -> Self {
        let (file, is_live, guesses) = (Arc::new(file), !metadata.is_file(), opening.encoding != Encoding::None);
        let unpacks = opening.unpacks && guesses;
        let marked = |head: &[u8]| Encoding::marked(head).filter(|_| guesses).unwrap_or((opening.encoding, 0));
        let is_worth_mapping = opening.maps && !is_live && metadata.len() >= SMALLEST_MAPPED;
        if is_worth_mapping
            && (&*file).stream_position().is_ok_and(|position| position == 0)
            && let Some(mapping) = Mapping::new(&file)
        {
            let (encoding, mark) = marked(mapping.bytes());
            if !encoding.needs_decoding() && Format::of(mapping.bytes()).filter(|_| unpacks).is_none() {
                return Self {
                    file,
                    is_live,
                    body: Body::Mapped(Arc::new(mapping)),
                    offset: mark as u64,
                    buffers: buffers.clone(),
                };
            }
        }
        #[cfg(target_os = "linux")]
        if metadata.file_type().is_fifo() {
            let _ = rustix::pipe::fcntl_setpipe_size(&file, PIPE_SIZE);
        }
        let mut stream = Stream {
            reader: Box::new(file.clone()),
            pending: buffers.take(),
            is_finished: false,
            fault: None,
            is_translated: false,
        };
        stream.read_more();
        // Having all that the file holds saves the read that would only find its end.
        stream.is_finished |= !is_live && stream.pending.bytes().len() as u64 == metadata.len();
        stream.read_while(|head| unpacks && Format::is_open(head));
        if let Some(format) = Format::of(stream.pending.bytes()).filter(|_| unpacks) {
            stream.translate(|packed| Unpacker::new(format, packed));
        }
        stream.read_while(|head| guesses && Encoding::is_open(head));
        let (encoding, mark) = marked(stream.pending.bytes());
        if mark > 0 {
            stream.pending.drop_front(mark);
        }
        if encoding.needs_decoding() {
            stream.translate(|encoded| Decoder::new(encoding, encoded));
        }
        stream.read_while(|head| head.len() < if is_live { 1 } else { HEAD });
        let offset = if encoding.needs_decoding() { 0 } else { mark as u64 };
        Self { file, is_live, body: Body::Read(stream), offset, buffers: buffers.clone() }
    }

    /// The start of the text and where that ends, before any chunk is taken.
    pub fn head(&self) -> (&[u8], u64) {
        let rest = match &self.body {
            Body::Mapped(mapping) => &mapping.bytes()[self.offset as usize..],
            Body::Read(stream) => stream.pending.bytes(),
        };
        (&rest[..rest.len().min(HEAD)], self.offset + rest.len().min(HEAD) as u64)
    }

    /// Whether what it gives is not the bytes of the file.
    pub fn is_translated(&self) -> bool {
        matches!(&self.body, Body::Read(stream) if stream.is_translated)
    }

    pub fn is_live(&self) -> bool {
        self.is_live
    }

    /// Whether enough is known to come, or has come, to be worth starting threads.
    pub fn is_large(&self) -> bool {
        matches!(&self.body, Body::Mapped(_)) || self.offset >= 1 << 20
    }

    /// Leaves a seekable input just after `offset`, for the next program that reads it.
    pub fn leave_at(&self, start: u64, offset: u64) {
        if !self.is_translated() {
            let _ = (&*self.file).seek(io::SeekFrom::Start(start + offset));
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
                    ensure!(self.file.metadata()?.len() >= whole as u64, CUT_SHORT);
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
                if stream.is_finished && stream.pending.bytes().is_empty() {
                    return stream.fault.take().map_or(Ok(None), |fault| Err(fault.into()));
                }
                if let Some((length, note)) = offer(stream.pending.bytes(), stream.is_finished)? {
                    let is_all = stream.is_finished && length == stream.pending.bytes().len();
                    let mut taken = std::mem::replace(
                        &mut stream.pending,
                        if is_all { Buffer::default() } else { self.buffers.take() },
                    );
                    taken.split(length, &mut stream.pending);
                    break (Bytes::Read(taken), length, note);
                }
                if self.is_live && !is_ready(&self.file, Some(&Timespec::default())) {
                    if !before_waiting() {
                        return Ok(None);
                    }
                    // The input may have been left in non-blocking mode.
                    if !stream.is_translated {
                        is_ready(&self.file, None);
                    }
                }
                stream.read_more();
            },
        };
        self.offset += length as u64;
        Ok(Some(Chunk { bytes, offset: self.offset - length as u64, note }))
    }

    /// All of the text, for a file of patterns or arguments.
    pub fn read_all(mut self) -> Result<Vec<u8>> {
        let text = self.next_chunk(&mut super::Lines(None), &|| true)?.map(|chunk| chunk.bytes().to_vec());
        self.next_chunk(&mut super::Lines(None), &|| true).map(|_| text.unwrap_or_default())
    }
}

impl Drop for Source {
    fn drop(&mut self) {
        if let Body::Read(stream) = &mut self.body {
            self.buffers.give_back(std::mem::take(&mut stream.pending));
        }
    }
}

fn is_ready(file: &File, patience: Option<&Timespec>) -> bool {
    poll(&mut [PollFd::new(file, PollFlags::IN)], patience).is_ok_and(|ready| ready > 0)
}
