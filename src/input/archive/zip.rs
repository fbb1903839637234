//! Reads zip by its local headers.
//!
//! The usual way, and that of the `zip` crate, starts from the directory at the end. That needs a seek, which a pipe or
//! an archive within another does not allow. Here the directory serves only to check that no member was lost.

use std::io::{self, BufRead, Cursor, Read};

use memchr::memmem;

use super::extent::MemberData;
use super::member::{Member, Visitor};
use crate::input::compression::{Frame, Method};
use crate::input::fault::{self, damaged, ends_early};
use crate::input::stream::Stream;

const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const DIRECTORY_ENTRY: &[u8] = b"PK\x01\x02";
const DESCRIPTOR: &[u8] = b"PK\x07\x08";

/// The length of a directory entry before its name, its extra fields and its comment.
const DIRECTORY_ENTRY_FIELDS: usize = 46;

const IS_ENCRYPTED: u64 = 1;
const HAS_LZMA_END_MARK: u64 = 1 << 1;
/// The checksum and the sizes follow the data, as they must when the writer could not seek.
const HAS_DESCRIPTOR: u64 = 1 << 3;

pub fn is_start(head: &[u8]) -> bool {
    // An archive that was meant to be split starts with a marker.
    let unmarked = head.strip_prefix(DESCRIPTOR).or(head.strip_prefix(b"PK00"));
    unmarked.unwrap_or(head).starts_with(LOCAL_HEADER)
}

/// The little-endian number of this many bytes at an offset.
fn number(bytes: &[u8], at: usize, width: usize) -> Option<u64> {
    Some(bytes.get(at..at + width)?.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

struct LocalHeader {
    name: Vec<u8>,
    flags: u64,
    method: u64,
    checksum: u64,
    stored_size: u64,
    size: u64,
    /// Of the header itself.
    length: usize,
}

impl LocalHeader {
    /// Gives nothing if more bytes are needed.
    fn parse(bytes: &[u8]) -> Option<Self> {
        let field = |at, width| number(bytes, at, width);
        let name_end = 30 + field(26, 2)? as usize;
        let length = name_end + field(28, 2)? as usize;
        let (mut stored_size, mut size, mut extra) = (field(18, 4)?, field(22, 4)?, bytes.get(name_end..length)?);
        while let (Some(tag), Some(width)) = (number(extra, 0, 2), number(extra, 2, 2)) {
            let Some(block) = extra.split_off(..4 + width as usize) else { break };
            if let (1, Some(wide_size)) = (tag, number(block, 4, 8)) {
                // A size that does not fit its field is in the zip64 block.
                let widen = |size, wide| if size == u64::from(u32::MAX) { wide } else { size };
                stored_size = widen(stored_size, number(block, 12, 8).unwrap_or(wide_size));
                size = widen(size, wide_size);
            }
        }
        let name = bytes[30..name_end].to_vec();
        Some(Self {
            name,
            flags: field(6, 2)?,
            method: field(8, 2)?,
            checksum: field(14, 4)?,
            stored_size,
            size,
            length,
        })
    }

    /// The checksum that is stated for the member, given the bytes that follow its data.
    fn checksum(&self, following: &[u8]) -> Option<u64> {
        if self.has(HAS_DESCRIPTOR) {
            number(following.strip_prefix(DESCRIPTOR).unwrap_or(following), 0, 4)
        } else {
            Some(self.checksum)
        }
    }

    fn has(&self, flag: u64) -> bool {
        self.flags & flag != 0
    }
}

/// Finds the descriptor that follows a member's data. It is known by stating the size of all that came before it.
fn find_descriptor(bytes: &[u8], taken: u64) -> Option<usize> {
    let states_size = |start: usize, at: usize| number(bytes, at, 4) == Some((taken + start as u64) & 0xFFFF_FFFF);
    memmem::find_iter(bytes, b"PK").find_map(|at| match bytes.get(at..at + 4)? {
        DESCRIPTOR => states_size(at, at + 8).then_some(at),
        // Its signature is optional, and its sizes take 4 or 8 bytes each.
        LOCAL_HEADER | DIRECTORY_ENTRY => [12, 20]
            .into_iter()
            .filter_map(|length| at.checked_sub(length))
            .find(|&start| states_size(start, start + 4)),
        _ => None,
    })
}

/// Passes over all before the next local header or directory entry. False if there is none.
fn skip_to_record(stream: &mut Stream) -> bool {
    while let bytes @ [_, _, _, _, ..] = stream.peek(4) {
        let is_record = |&at: &usize| matches!(bytes.get(at..at + 4), Some(LOCAL_HEADER | DIRECTORY_ENTRY));
        let found = memmem::find_iter(bytes, b"PK").find(is_record);
        let skipped = found.unwrap_or(bytes.len() - 3);
        stream.consume(skipped);
        if found.is_some() {
            return true;
        }
    }
    false
}

/// Sums up some members, so that those that were found can be compared with those that the directory lists.
#[derive(Default)]
struct MemberDigest {
    members: u64,
    checksums: u64,
}

impl MemberDigest {
    fn add(&mut self, checksum: Option<u64>) {
        self.members += 1;
        self.checksums = self.checksums.wrapping_add(checksum.unwrap_or(0));
    }
}

pub fn visit(stream: &mut Stream, visitor: Visitor) -> io::Result<()> {
    let (mut found, mut listed, mut is_in_directory) = (MemberDigest::default(), MemberDigest::default(), false);
    while skip_to_record(stream) {
        is_in_directory = stream.pending().starts_with(DIRECTORY_ENTRY);
        if is_in_directory {
            let entry = stream.peek(DIRECTORY_ENTRY_FIELDS);
            listed.add(number(entry, 16, 4));
            let rest: u64 = [28, 30, 32].into_iter().filter_map(|at| number(entry, at, 2)).sum();
            MemberData::of_size(stream, "zip", DIRECTORY_ENTRY_FIELDS as u64 + rest).finish()?;
            continue;
        }
        stream.read_while(|bytes| LocalHeader::parse(bytes).is_none());
        let Some(header) = LocalHeader::parse(stream.pending()) else { break };
        stream.consume(header.length);
        let mut data = if header.has(HAS_DESCRIPTOR) {
            MemberData::until(stream, "zip", find_descriptor)
        } else {
            MemberData::of_size(stream, "zip", header.stored_size)
        };
        if !header.name.ends_with(b"/") {
            let size = (!header.has(HAS_DESCRIPTOR)).then_some(header.size);
            let mut contents =
                Contents { header: &header, data: &mut data, decoding: None, checksum: flate2::Crc::new() };
            if !visitor(Ok(Member::new(&header.name, size, &mut contents))) || data.has_failed() {
                return Ok(());
            }
        }
        found.add(header.checksum(data.finish()?));
    }
    let oddity = fault::tolerate(stream.outcome())?;
    if !is_in_directory {
        return Err(ends_early("zip"));
    }
    // More are found if the archive was updated by appending to it.
    if found.members < listed.members || found.members == listed.members && found.checksums != listed.checksums {
        return Err(damaged("zip", "its directory lists other members than were found"));
    }
    oddity.map_or(Ok(()), |oddity| Err(io::Error::other(oddity)))
}

/// The decompressed data of a member, checked against its checksum at the end.
struct Contents<'c, 's, 'a> {
    header: &'c LocalHeader,
    data: &'c mut MemberData<'s, 'a>,
    /// Chosen at the first read, so that a member that cannot be read fails as any other input does.
    decoding: Option<Decoding>,
    checksum: flate2::Crc,
}

enum Decoding {
    Stored,
    /// With what the decoder has to be given before the data.
    Compressed(Box<Frame>, Cursor<Vec<u8>>),
}

impl Decoding {
    fn new(header: &LocalHeader, data: &mut MemberData) -> io::Result<Self> {
        let mut preamble = Vec::new();
        let method = match header.method {
            _ if header.has(IS_ENCRYPTED) => return Err(io::Error::other("this member is encrypted")),
            _ if data.fill_buf()?.is_empty() => return Ok(Self::Stored),
            0 => return Ok(Self::Stored),
            8 => Method::Deflate,
            9 => Method::Deflate64,
            12 => Method::Bzip2,
            14 => {
                // zip puts a version before the five bytes of properties, where a .lzma file has the size after them.
                let mut start = [0; 9];
                data.read_exact(&mut start)?;
                let size = if header.has(HAS_LZMA_END_MARK) { u64::MAX } else { header.size };
                preamble = [&start[4..], &size.to_le_bytes()].concat();
                Method::Lzma
            }
            20 | 93 => Method::Zstd,
            95 => Method::Xz,
            other => return Err(io::Error::other(format!("zip's compression method {other} is not supported"))),
        };
        Ok(Self::Compressed(Box::new(Frame::new(method)?), Cursor::new(preamble)))
    }
}

impl Read for Contents<'_, '_, '_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let decoding = match &mut self.decoding {
            Some(decoding) => decoding,
            none => none.insert(Decoding::new(self.header, self.data)?),
        };
        let count = match decoding {
            Decoding::Stored => self.data.read(output)?,
            Decoding::Compressed(frame, preamble) => frame.read(&mut preamble.chain(&mut *self.data), output)?,
        };
        self.checksum.update(&output[..count]);
        if count == 0 && self.header.checksum(self.data.finish()?) != Some(self.checksum.sum().into()) {
            return Err(damaged("zip", "the checksum is wrong"));
        }
        Ok(count)
    }
}
