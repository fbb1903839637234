//! Which bytes are the letters of a sequence, and the copying of those in upper case.

use std::ops::Range;

use crate::simd::{Kernel, Probe, Simd, Upcoming, WIDTH};
use crate::text::{self, nucleotide};

/// In a sequence, the rest of a line after this is a comment.
pub const COMMENT: u8 = b';';

/// Whether a byte of a sequence is one of its letters. White space and the digits that number a line are not.
pub fn is_letter(byte: u8) -> bool {
    byte.is_ascii_graphic() && !byte.is_ascii_digit() && ![b'>', b'@', COMMENT].contains(&byte)
}

/// The part of a line that is no comment.
pub fn uncommented(line: &[u8]) -> &[u8] {
    &line[..memchr::memchr(COMMENT, line).unwrap_or(line.len())]
}

/// The length of the blank lines and comments that stand before the first record.
pub fn preamble(data: &[u8]) -> usize {
    let mut length = 0;
    while length < data.len() {
        let end = text::line_end(data, length, b'\n');
        if !matches!(data[length..end].trim_ascii_start(), [] | [b'#' | COMMENT, ..]) {
            break;
        }
        length = data.len().min(end + 1);
    }
    length
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Letters {
    /// Whatever [`is_letter`].
    Any,
    /// Of the alphabet, only the IUPAC codes.
    Iupac,
}

impl Letters {
    fn allows(self, upper_case: u8) -> bool {
        is_letter(upper_case)
            && (self == Self::Any || !upper_case.is_ascii_alphabetic() || nucleotide::bases(upper_case).is_some())
    }

    /// The test for [`CopyLetters`] that passes all of these.
    pub(super) fn test(self) -> PlainBytes {
        PlainBytes::Member(Probe::new(&(0..128).filter(|&byte| self.allows(byte)).collect()))
    }

    /// A test that may pass fewer, and is enough for most files.
    pub(super) fn quick_test(self) -> PlainBytes {
        if self == Self::Any { PlainBytes::Alphabetic } else { self.test() }
    }

    /// A byte in upper case, or what is wrong with it.
    pub(super) fn check(self, byte: u8) -> Result<u8, String> {
        match byte.to_ascii_uppercase() {
            letter if self.allows(letter) => Ok(letter),
            b'A'..=b'Z' => Err(format!("'{}' is no IUPAC nucleotide code", char::from(byte))),
            b'>' | b'@' => {
                Err(format!("a '{}' cannot be part of a sequence; are two files run together?", char::from(byte)))
            }
            _ => Err(format!("the byte 0x{byte:02X} cannot be part of a sequence")),
        }
    }
}

/// Which bytes are copied a vector at a time.
#[derive(Clone, Copy)]
pub enum PlainBytes {
    Alphabetic,
    Member(Probe),
}

/// The commonest width of a line of FASTA.
const USUAL_WIDTH: usize = 60;

/// Copies a range without its line endings, up to the first other byte that fails the test.
pub struct CopyLetters<'a> {
    pub data: &'a [u8],
    pub range: Range<usize>,
    pub test: &'a PlainBytes,
    /// It has a vector to spare.
    pub out: &'a mut [u8],
}

pub struct Unwrapped {
    pub stop: usize,
    pub letters: usize,
    pub lines: usize,
}

impl Kernel for CopyLetters<'_> {
    type Output = Unwrapped;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Unwrapped {
        // The usual test gets a loop of its own, without a branch.
        match self.test {
            PlainBytes::Alphabetic => self.copy(simd, &PlainBytes::Alphabetic),
            test => self.copy(simd, test),
        }
    }
}

impl PlainBytes {
    /// The vector in upper case, and a bit for each byte that fails.
    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, vector: S::Vector) -> (S::Vector, u64) {
        let Self::Member(allowed) = self else {
            let upper_case = simd.and(vector, simd.splat(!0x20));
            let rank = simd.wrapping_sub(upper_case, simd.splat(b'A'));
            return (upper_case, !simd.equal_bits(simd.min(rank, simd.splat(b'Z' - b'A')), rank));
        };
        let upper_case = simd.xor(vector, simd.shift_words(one_within(simd, vector, b'a', b'z'), 5));
        let mut found = [simd.splat(0)];
        allowed.count(simd, &[simd.store(upper_case)], &mut found);
        (upper_case, !simd.equal_bits(found[0], simd.splat(1)))
    }
}

impl CopyLetters<'_> {
    #[inline(always)]
    fn copy<S: Simd>(self, simd: S, test: &PlainBytes) -> Unwrapped {
        let Self { data, range: Range { start: mut at, end }, out, .. } = self;
        let (upcoming, mut letters, mut lines, mut last_run) = (Upcoming::within(data), 0, 0, USUAL_WIDTH);
        while at < end
            && let Some(target) = out[letters..].first_chunk_mut()
        {
            upcoming.fetch(at);
            let (upper_case, others) = test.apply(simd, simd.load_padded(data, at));
            *target = simd.store(upper_case);
            // Most lines end where the last did. A branch on that lets the next load begin before this one is tested.
            if others == 0 && at + WIDTH <= end {
                (at, letters) = (at + WIDTH, letters + WIDTH);
                continue;
            }
            if others << (WIDTH - 1 - last_run) == 1 << (WIDTH - 1) && data[..end].get(at + last_run) == Some(&b'\n') {
                (at, letters, lines) = (at + last_run + 1, letters + last_run, lines + 1);
                continue;
            }
            let run = (others.trailing_zeros() as usize).min(end - at);
            last_run = if run > 0 { run } else { last_run };
            (at, letters) = (at + run, letters + run);
            match data[at..end] {
                // No sequence goes on with this, and telling so here saves a turn.
                [b'\n', b'>', ..] => return Unwrapped { stop: at + 1, letters, lines: lines + 1 },
                [b'\n', ..] => (at, lines) = (at + 1, lines + 1),
                [b'\r', b'\n', ..] => (at, lines) = (at + 2, lines + 1),
                _ => break,
            }
        }
        Unwrapped { stop: at, letters, lines }
    }
}

/// One for each byte within a range, and zero for the others.
#[inline(always)]
fn one_within<S: Simd>(simd: S, vector: S::Vector, first: u8, last: u8) -> S::Vector {
    let distance = simd.wrapping_sub(vector, simd.splat(first));
    simd.count_equal(simd.splat(0), simd.min(distance, simd.splat(last - first)), distance)
}
