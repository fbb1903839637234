//! The outer layer of an index file: a signature, a version, and a checksum for each page.
//!
//! A search reads little of a large index, so a page is checked when it is first asked for.

use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::fault::IndexFault;
use crate::sys::Mapping;

const SIGNATURE: &[u8; 12] = b"sgrep index\0";
const VERSION: u32 = 1;
const PAGE: usize = 1 << 12;

/// The length of the signature and the version, with which the body starts.
pub const HEADER: usize = 16;

/// A smaller file is faster to read than to map.
const SMALLEST_MAPPED: u64 = 1 << 18;

enum IndexBytes {
    Mapped(Mapping),
    Read(Vec<u8>),
}

impl IndexBytes {
    fn all(&self) -> &[u8] {
        match self {
            Self::Mapped(mapping) => mapping.bytes(),
            Self::Read(bytes) => bytes,
        }
    }
}

pub struct Pages {
    bytes: IndexBytes,
    /// The length of the body, which is all that precedes the checksums.
    len: usize,
    is_checked: Vec<AtomicBool>,
}

impl Pages {
    pub fn open(mut file: File) -> Result<Self, IndexFault> {
        if file.metadata()?.len() >= SMALLEST_MAPPED
            && let Some(mapping) = Mapping::new(&file)
        {
            return Self::new(IndexBytes::Mapped(mapping));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Self::of_bytes(bytes)
    }

    pub fn of_bytes(bytes: Vec<u8>) -> Result<Self, IndexFault> {
        Self::new(IndexBytes::Read(bytes))
    }

    fn new(bytes: IndexBytes) -> Result<Self, IndexFault> {
        let version = bytes.all().strip_prefix(SIGNATURE).and_then(<[u8]>::first_chunk).ok_or(IndexFault::Damaged)?;
        if u32::from_le_bytes(*version) > VERSION {
            return Err(IndexFault::LaterVersion);
        }
        let (rest, len) = bytes.all().split_last_chunk().ok_or(IndexFault::Damaged)?;
        let len = usize::try_from(u64::from_le_bytes(*len)).map_err(|_| IndexFault::Damaged)?;
        if rest.len().checked_sub(len) != Some(4 * len.div_ceil(PAGE)) {
            return Err(IndexFault::Damaged);
        }
        let is_checked = (0..len.div_ceil(PAGE)).map(|_| AtomicBool::new(false)).collect();
        let pages = Self { bytes, len, is_checked };
        pages.get(0..HEADER)?;
        Ok(pages)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn get(&self, range: Range<usize>) -> Result<&[u8], IndexFault> {
        let (body, checksums) = self.bytes.all().split_at(self.len);
        let wanted = body.get(range.clone()).ok_or(IndexFault::Damaged)?;
        for page in range.start / PAGE..range.end.div_ceil(PAGE) {
            if !self.is_checked[page].load(Relaxed) {
                let checksum = crc32fast::hash(&body[page * PAGE..self.len.min((page + 1) * PAGE)]);
                if checksum.to_le_bytes() != checksums[4 * page..][..4] {
                    return Err(IndexFault::Damaged);
                }
                self.is_checked[page].store(true, Relaxed);
            }
        }
        Ok(wanted)
    }

    /// Checks every page, without keeping them in memory.
    pub fn check_all(&self) -> Result<(), IndexFault> {
        const AT_ONCE: usize = 1 << 26;
        for start in (0..self.len).step_by(AT_ONCE) {
            self.get(start..self.len.min(start + AT_ONCE))?;
            if self.len > AT_ONCE {
                self.release();
            }
        }
        Ok(())
    }

    /// Fails if the file has been cut short under its mapping, so that pages changed after they were checked.
    pub fn check_not_cut(&self) -> Result<(), IndexFault> {
        match &self.bytes {
            IndexBytes::Mapped(mapping) if !mapping.is_intact(mapping.bytes().len()) => Err(IndexFault::Damaged),
            _ => Ok(()),
        }
    }

    /// Gives back the memory of the pages that have been read.
    pub fn release(&self) {
        if let IndexBytes::Mapped(mapping) = &self.bytes {
            mapping.release(0..self.len);
        }
    }
}

/// Writes a body after its header, and then its checksums.
pub struct PageWriter<W> {
    output: W,
    page: Vec<u8>,
    checksums: Vec<u8>,
}

impl<W: Write> PageWriter<W> {
    pub fn new(output: W) -> Self {
        Self { output, page: [&SIGNATURE[..], &VERSION.to_le_bytes()].concat(), checksums: Vec::new() }
    }

    pub fn write(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            if self.page.len() == PAGE {
                self.end_page()?;
            }
            let (fitting, rest) = bytes.split_at(bytes.len().min(PAGE - self.page.len()));
            self.page.extend_from_slice(fitting);
            bytes = rest;
        }
        Ok(())
    }

    fn end_page(&mut self) -> io::Result<()> {
        self.checksums.extend(crc32fast::hash(&self.page).to_le_bytes());
        self.output.write_all(&self.page)?;
        self.page.clear();
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        let len = self.checksums.len() / 4 * PAGE + self.page.len();
        self.end_page()?;
        self.output.write_all(&self.checksums)?;
        self.output.write_all(&(len as u64).to_le_bytes())?;
        self.output.flush()
    }
}
