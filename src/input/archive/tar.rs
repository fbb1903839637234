//! Reads tar, in its v7, ustar, GNU and pax forms.
//!
//! The `tar` crate parses each header. Its entries cannot be read by another thread, and it gives up at the first
//! damage, so the data between the headers is read here.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use tar::{EntryType, Header};

use super::extent::MemberData;
use super::member::{Member, Visitor};
use crate::input::fault::{Oddity, damaged, ends_early};
use crate::input::stream::Stream;

pub const BLOCK: usize = 512;

const CHECKSUM: Range<usize> = 148..156;
const KIND: usize = 156;
const MAGIC: usize = 257;

/// The kind of the header that GNU tar's `--label` writes. It has no data, and states no size.
const VOLUME_LABEL: u8 = b'V';

/// The most that the long name and the attributes of one member may take, since they are held in memory.
const LONGEST_HEADER: u64 = 1 << 24;

pub fn is_start(head: &[u8]) -> bool {
    let has_magic = |rest: &[u8]| rest.starts_with(b"ustar\x0000") || rest.starts_with(b"ustar  \0");
    head.get(MAGIC..).is_some_and(has_magic) || is_header(head)
}

fn is_header(bytes: &[u8]) -> bool {
    let Some(block) = bytes.first_chunk::<BLOCK>() else { return false };
    if !block[CHECKSUM].iter().all(|byte| b"01234567 \0".contains(byte)) {
        return false;
    }
    // The parser needs bytes that stay the same, which mapped ones may not.
    let mut block = *block;
    let Ok(stated) = Header::from_byte_slice(&block).cksum() else { return false };
    block[CHECKSUM].fill(b' ');
    // Some old writers summed signed bytes.
    let sum = |value: fn(u8) -> i64| block.into_iter().map(value).sum::<i64>();
    block.contains(&0) && [sum(i64::from), sum(|byte| byte.cast_signed().into())].contains(&stated.into())
}

struct TarEntry {
    /// Only a regular file has one.
    name: Option<Vec<u8>>,
    /// Of its data in the archive, which for a sparse file leaves out the holes.
    size: u64,
}

fn read_entry(stream: &mut Stream) -> io::Result<TarEntry> {
    let mut archive = tar::Archive::new(stream.take(LONGEST_HEADER));
    let mut entry = archive.entries()?.next().ok_or(io::ErrorKind::UnexpectedEof)??;
    let (kind, mut name) = (entry.header().entry_type(), entry.path_bytes().into_owned());
    let mut size = if kind.is_gnu_sparse() { entry.header().entry_size()? } else { entry.size() };
    let is_file = matches!(kind, EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse);
    if is_file {
        for attribute in entry.pax_extensions()?.into_iter().flatten().flatten() {
            if attribute.key_bytes() == b"GNU.sparse.name" {
                name = attribute.value_bytes().to_vec();
            }
        }
    } else if kind.is_dir() {
        // A directory has no data, whatever size it states.
        size = 0;
    }
    Ok(TarEntry { name: (is_file && !name.ends_with(b"/")).then_some(name), size })
}

pub fn visit(stream: &mut Stream, visitor: Visitor) -> io::Result<()> {
    // Zeros end an archive, but another may have been appended.
    let mut has_ended = false;
    loop {
        let (zeros, others) = skip_to_header(stream);
        has_ended |= zeros;
        if stream.pending().len() < BLOCK {
            let is_partial = stream.pending().iter().any(|&byte| byte != 0);
            let outcome = stream.outcome();
            return match (has_ended, others, is_partial) {
                (true, true, _) | (true, _, true) => outcome.and(Err(io::Error::other(Oddity::Junk { format: "tar" }))),
                (false, true, _) => Err(damaged("tar", "a header is not valid")),
                (false, _, true) => Err(outcome.err().map_or_else(|| ends_early("tar"), as_fault)),
                _ => outcome,
            };
        }
        has_ended = false;
        if others && !visitor(Err(damaged("tar", "a header is not valid"))) {
            return Ok(());
        }
        if stream.pending()[KIND] == VOLUME_LABEL {
            stream.consume(BLOCK);
            continue;
        }
        let TarEntry { name, size } = match read_entry(stream) {
            Ok(entry) => entry,
            Err(error) if visitor(Err(damaged("tar", &error))) => continue,
            Err(_) => return Ok(()),
        };
        let mut data = MemberData::of_size(stream, "tar", size);
        if name.is_some_and(|name| !visitor(Ok(Member::new(&name, Some(size), &mut data)))) || data.has_failed() {
            return Ok(());
        }
        data.finish()?;
        MemberData::of_size(stream, "tar", size.wrapping_neg() % BLOCK as u64).finish()?;
    }
}

/// Keeps the message of an error, but not its type, so that an oddity is no longer tolerated.
fn as_fault(error: io::Error) -> io::Error {
    io::Error::other(error.to_string())
}

/// Passes over blocks until a header or the end. Tells whether the first was all zeros, and whether any was not.
fn skip_to_header(stream: &mut Stream) -> (bool, bool) {
    let (mut zeros, mut others) = (false, false);
    while let Some(block) = stream.peek(BLOCK).get(..BLOCK).filter(|block| !is_header(block)) {
        others |= block.iter().any(|&byte| byte != 0);
        zeros |= !others;
        stream.consume(BLOCK);
    }
    (zeros, others)
}
