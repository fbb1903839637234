//! Reads FASTA and FASTQ: each record's sequence is unwrapped, put in upper case, and ended by a line feed.

mod fasta;
mod fastq;
mod fields;
mod letters;
mod molecule;

use std::ops::Range;

use anyhow::{Result, bail};

pub use fields::SequenceFields;
pub use letters::Letters;
use letters::{CopyLetters, PlainBytes, Unwrapped, preamble, uncommented};
pub use molecule::Molecule;

use super::{Cutter, Flaw};
use crate::simd::{Isa, WIDTH};
use crate::text;

const BARE_RETURNS: &str = "lines end with a bare CR here, and with LF elsewhere; convert them all to LF";

#[derive(Clone, Copy, PartialEq, Eq)]
enum SequenceFormat {
    Fasta,
    Fastq,
}

pub struct SequenceCutter {
    kind: Option<SequenceFormat>,
    /// The blank lines and comments before the first record.
    skipped_lines: usize,
    shortest_part: usize,
}

impl SequenceCutter {
    /// A long record is cut into parts of at least this size.
    pub fn new(shortest_part: usize) -> Self {
        Self { kind: None, skipped_lines: 0, shortest_part }
    }
}

#[derive(Clone, Copy)]
pub struct SequenceNote {
    /// Nothing while only blank lines and comments have come.
    kind: Option<SequenceFormat>,
    /// Whether the chunk's last record may go on in the next.
    is_open: bool,
}

impl Cutter for SequenceCutter {
    type Note = SequenceNote;
    const SIZE: usize = 1 << 18;

    fn cut(&mut self, data: &[u8], _: usize, is_last: bool) -> Result<Option<(usize, SequenceNote)>> {
        if self.kind.is_none() {
            let whole_lines = if is_last { data } else { &data[..text::line_start(data, data.len(), b'\n')] };
            let skipped = preamble(whole_lines);
            self.skipped_lines += bytecount::count(&data[..skipped], b'\n');
            self.kind = Some(match data.first() {
                _ if skipped > 0 => return Ok(Some((skipped, SequenceNote { kind: None, is_open: false }))),
                _ if preamble(data) == data.len() => return Ok(None),
                Some(b'>') => SequenceFormat::Fasta,
                Some(b'@') => SequenceFormat::Fastq,
                _ => {
                    let message = "this is neither FASTA, which starts with '>', nor FASTQ, which starts with '@'";
                    bail!(Flaw { line: self.skipped_lines, message: message.into() })
                }
            });
        }
        let cut = match self.kind {
            _ if is_last => Some((data.len(), false)),
            Some(SequenceFormat::Fastq) => fastq::cut(data).map(|length| (length, false)),
            _ => fasta::cut(data).filter(|&(length, is_open)| !is_open || length >= self.shortest_part),
        };
        Ok(cut.map(|(length, is_open)| (length, SequenceNote { kind: self.kind, is_open })))
    }
}

/// A record, or the part of one that a chunk holds.
#[derive(Clone)]
pub struct SequenceEntry {
    /// In the chunk.
    pub text: Range<usize>,
    /// In [`Sequences::letters`].
    pub letters: Range<usize>,
    /// The lines of the chunk before it.
    pub line: usize,
    pub has_header: bool,
    pub is_open: bool,
}

impl SequenceEntry {
    pub fn is_whole(&self) -> bool {
        self.has_header && !self.is_open
    }

    /// The header line, without its ending.
    pub fn header<'a>(&self, chunk: &'a [u8]) -> &'a [u8] {
        chunk[self.text.start..text::line_end(chunk, self.text.start, b'\n')].trim_ascii_end()
    }
}

#[derive(Default)]
pub struct Sequences {
    /// It never shrinks, so that it is zeroed only once.
    pub letters: Vec<u8>,
    pub entries: Vec<SequenceEntry>,
    /// How many lines end in the chunk.
    pub lines: usize,
}

/// Adds the records of a chunk to [`Sequences`].
struct SequenceReader<'a> {
    data: &'a [u8],
    out: &'a mut Sequences,
    /// The letters written so far.
    length: usize,
    allowed: Letters,
    test: PlainBytes,
    isa: Isa,
}

impl Sequences {
    /// Reads the records up to the first flaw.
    pub fn read(&mut self, data: &[u8], cut: SequenceNote, allowed: Letters, isa: Isa) -> Option<Flaw> {
        self.letters.resize(self.letters.len().max(data.len() + WIDTH + 1), 0);
        self.entries.clear();
        let mut reader = SequenceReader { data, out: self, length: 0, allowed, test: allowed.quick_test(), isa };
        let lines = match cut.kind {
            Some(SequenceFormat::Fasta) => fasta::read(&mut reader, cut.is_open),
            Some(SequenceFormat::Fastq) => fastq::read(&mut reader),
            None => Ok(bytecount::count(data, b'\n')),
        };
        self.lines = *lines.as_ref().unwrap_or(&0);
        lines.err()
    }
}

impl SequenceReader<'_> {
    /// Adds the letters of a range, up to a line that `ends` them. Gives where that is, and how many lines have ended.
    #[inline(always)]
    fn add(&mut self, mut range: Range<usize>, ends: impl Fn(usize) -> bool) -> Result<(usize, usize), Flaw> {
        let (data, mut all_lines) = (self.data, 0);
        loop {
            let (test, out) = (&self.test, &mut self.out.letters[self.length..]);
            let Unwrapped { stop, letters, lines } =
                self.isa.run(CopyLetters { data, range: range.clone(), test, out });
            (self.length, all_lines) = (self.length + letters, all_lines + lines);
            if stop == range.end || ends(stop) {
                return Ok((stop, all_lines));
            }
            if matches!(self.test, PlainBytes::Alphabetic) {
                (self.test, range.start) = (self.allowed.test(), stop);
                continue;
            }
            range.start = text::line_end(&data[..range.end], stop, b'\n');
            let is_padding = |byte: &u8| byte.is_ascii_whitespace() || byte.is_ascii_digit();
            for &byte in uncommented(&data[stop..range.start]).iter().filter(|byte| !is_padding(byte)) {
                self.out.letters[self.length] = self.allowed.check(byte).map_err(|why| Flaw::at(data, stop, why))?;
                self.length += 1;
            }
        }
    }

    /// Makes an entry of the letters added since the last. The `*` that ends a protein is none of them.
    #[inline(always)]
    fn finish(&mut self, text: Range<usize>, line: usize, has_header: bool, is_open: bool) {
        let start = self.out.entries.last().map_or(0, |entry| entry.letters.end + 1);
        if !is_open && self.length > start && self.out.letters[self.length - 1] == b'*' {
            self.length -= 1;
        }
        self.out.entries.push(SequenceEntry { text, letters: start..self.length, line, has_header, is_open });
        self.out.letters[self.length] = b'\n';
        self.length += 1;
    }
}
