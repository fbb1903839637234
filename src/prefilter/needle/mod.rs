//! A row of byte sets with an allowance of errors, and the checks that confirm a candidate for it.

mod edits;

use std::fmt;
use std::ops::Range;

use wide::u8x16;

use super::{Candidates, Target, Widths};
use crate::pattern::Edges;
use crate::simd::ByteSet;
use crate::text::{self, Symbol};

const LANES: usize = 16;

/// The effort of decoding a character of several bytes.
const WIDE_CHARACTER: usize = 3;

/// A needle longer than this seldom fits the line of a candidate, and that is quicker to tell than its errors.
const LONG: usize = 48;

/// The errors that a prefilter has to allow for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slack {
    pub errors: usize,
    /// Whether an error may also insert or delete a symbol.
    pub shifts: bool,
    /// The byte that no match contains.
    pub barrier: Option<u8>,
}

#[derive(Clone)]
pub struct Needle {
    length: usize,
    blocks: Box<[Lanes]>,
    /// Empty when the blocks describe every set exactly.
    sets: Box<[ByteSet]>,
    is_ascii: bool,
    pub slack: Slack,
    pub target: Target,
}

/// Sixteen positions. A byte can be a member only if it equals `value` once the `ignored` bits are set.
#[derive(Clone)]
struct Lanes {
    ignored: [u8; LANES],
    value: [u8; LANES],
}

impl Lanes {
    #[inline(always)]
    fn wrong_bits(&self, text: &[u8; LANES]) -> u16 {
        !(u8x16::from(*text) | u8x16::from(self.ignored)).simd_eq(u8x16::from(self.value)).to_bitmask() as u16
    }
}

impl Needle {
    pub fn new(sets: &[ByteSet], slack: Slack, target: Target) -> Self {
        let mut blocks = vec![Lanes { ignored: [!0; LANES], value: [!0; LANES] }; sets.len().div_ceil(LANES)];
        let mut is_exact = true;
        for (index, set) in sets.iter().enumerate() {
            let (ignored, value) = set.cover();
            let block = &mut blocks[index / LANES];
            (block.ignored[index % LANES], block.value[index % LANES]) = (ignored, value);
            is_exact &= set.len() == 1 << ignored.count_ones();
        }
        Self {
            length: sets.len(),
            blocks: blocks.into(),
            sets: if is_exact { &[] } else { sets }.into(),
            is_ascii: sets.iter().all(ByteSet::is_ascii),
            slack,
            target,
        }
    }

    /// The first `longest` positions. A needle that had to be cut no longer proves a match.
    pub fn truncated(&self, longest: usize) -> Self {
        let sets = Vec::from_iter((0..self.length.min(longest)).map(|index| self.set(index)));
        let unproven = Target { branch: self.target.branch, ..Target::default() };
        Self::new(&sets, self.slack, if self.length <= longest { self.target } else { unproven })
    }

    pub fn len(&self) -> usize {
        self.length
    }

    pub fn is_ascii(&self) -> bool {
        self.is_ascii
    }

    /// The bits in which the members at this position differ, and their common value with those bits set.
    #[inline(always)]
    pub fn cover(&self, index: usize) -> (u8, u8) {
        let block = &self.blocks[index / LANES];
        (block.ignored[index % LANES], block.value[index % LANES])
    }

    pub fn set(&self, index: usize) -> ByteSet {
        self.sets.get(index).copied().unwrap_or_else(|| match self.cover(index) {
            (0, value) => ByteSet::of(value),
            (ignored, value) => (0..=ignored).filter(|bits| bits & !ignored == 0).map(|bits| value ^ bits).collect(),
        })
    }

    #[inline(always)]
    fn accepts(&self, index: usize, byte: u8) -> bool {
        let (ignored, value) = self.cover(index);
        self.sets.get(index).map_or(byte | ignored == value, |set| set.contains(byte))
    }

    /// Every way to spell the start once the `ignored` bits are set, for as much of `longest` as has at most `limit`.
    pub fn spellings(&self, longest: usize, ignored: u8, limit: usize) -> Vec<Vec<u8>> {
        let mut spellings = vec![Vec::new()];
        for index in 0..self.length.min(longest) {
            let bytes = self.folded_set(index, ignored);
            if let Some(byte) = bytes.only() {
                spellings.iter_mut().for_each(|spelling| spelling.push(byte));
            } else if spellings.len() * bytes.len() > limit {
                break;
            } else {
                let longer = |spelling| bytes.iter().map(move |byte| [spelling, &[byte][..]].concat());
                spellings = spellings.iter().map(Vec::as_slice).flat_map(longer).collect();
            }
        }
        spellings
    }

    pub fn folded_set(&self, index: usize, ignored: u8) -> ByteSet {
        match self.cover(index) {
            (differing, value) if differing & !ignored == 0 && self.sets.is_empty() => ByteSet::of(value | ignored),
            _ => self.set(index).iter().map(|byte| byte | ignored).collect(),
        }
    }

    /// Whether some position takes a letter in both cases.
    pub fn ignores_case(&self) -> bool {
        (0..self.length).any(|index| self.cover(index).0 & 0x20 != 0 && self.set(index).len() <= 4)
    }

    /// Reports a match that lays position `index` on `text[at]`, if there is one.
    /// Returns where to go on, which is past the end once the prefilter has spent its allowance.
    #[inline(always)]
    pub fn confirm(&self, text: &[u8], at: usize, index: usize, candidates: &mut Candidates) -> usize {
        match self.slack.shifts || !self.fails_early(text, at, index, candidates.widths) {
            true => self.confirm_in_full(text, at, index, candidates),
            false if candidates.spend(7) => at,
            false => usize::MAX,
        }
    }

    /// Whether the first block has too many mismatches, which is so for most candidates.
    #[inline(always)]
    fn fails_early(&self, text: &[u8], at: usize, index: usize, widths: Widths) -> bool {
        let vector = text.get(at.wrapping_sub(index)..).and_then(<[u8]>::first_chunk);
        let (Some(block), Some(vector), ..LANES) = (self.blocks.first(), vector, index) else { return false };
        // Beyond a wide character on either side, it is not known how the needle lies. In an ASCII needle it is wrong.
        let wide = if widths == Widths::Allowed { u8x16::from(*vector).to_bitmask() } else { 0 };
        let (before, after, own) = (wide & !(!0 << index), wide & !0 << index, u32::from(self.is_ascii));
        let left = u32::MAX << (u32::BITS - before.leading_zeros()) >> own;
        let right = ((after & after.wrapping_neg()) << own).wrapping_sub(1);
        (u32::from(block.wrong_bits(vector)) & left & right).count_ones() as usize > self.slack.errors
    }

    fn confirm_in_full(&self, text: &[u8], at: usize, index: usize, candidates: &mut Candidates) -> usize {
        let (mut effort, mut target, mut ahead) = (6, self.target, self.length - index + self.slack.errors);
        let found = if self.length > LONG && !self.has_room(text, at, index, &mut effort) {
            false
        } else if candidates.widths == Widths::Allowed && !self.lies_in_ascii(text, at, index, &mut effort) {
            // Squeezed characters collide, but not with ASCII. A candidate that splits one makes two of it.
            target.proves &= self.is_ascii && !matches!(text.get(at), Some(0x80..0xC0));
            ahead *= char::MAX.len_utf8();
            self.fits_squeezed(text, at, index, &mut candidates.surroundings, &mut effort)
        } else {
            let start = at.wrapping_sub(index);
            let edges =
                if self.slack.shifts { None } else { self.fits_edges(text, start..start.wrapping_add(self.length)) };
            target.proves |= target.proves_between_edges && edges == Some(true);
            edges != Some(false) && self.fits(text, at, index, &mut effort)
        };
        if !candidates.spend(effort) {
            return usize::MAX;
        }
        if found { candidates.report(text, target, at, at + ahead) } else { at }
    }

    /// Whether the record reaches far enough on both sides. Wide characters can only call for more bytes.
    fn has_room(&self, text: &[u8], at: usize, index: usize, effort: &mut usize) -> bool {
        let deleted = if self.slack.shifts { self.slack.errors } else { 0 };
        let [before, after] = [index, self.length - index].map(|symbols| symbols.saturating_sub(deleted));
        let Some(least) = at.checked_sub(before).and_then(|start| text.get(start..at + after)) else { return false };
        let cut = self.slack.barrier.and_then(|barrier| memchr::memchr(barrier, least));
        *effort += 2 + cut.unwrap_or(least.len()) / 128;
        cut.is_none()
    }

    #[inline(always)]
    fn fits(&self, text: &[u8], at: usize, index: usize, effort: &mut usize) -> bool {
        if self.slack.shifts {
            self.may_align(text, at, index, effort) && self.aligns(text, at, index, effort)
        } else {
            at.checked_sub(index).and_then(|start| self.mismatches(text, start, effort)).is_some()
        }
    }

    /// Whether the widths of characters cannot bear on a match that lays position `index` on `text[at]`.
    #[inline(always)]
    fn lies_in_ascii(&self, text: &[u8], at: usize, index: usize, effort: &mut usize) -> bool {
        let margin = if self.slack.shifts { self.slack.errors } else { 0 };
        let (start, length) = (at.saturating_sub(index + margin), self.length + 2 * margin);
        if self.slack.errors == 0 && self.is_ascii {
            return true;
        }
        let Some(rest) = text.get(start..) else { return true };
        *effort += length / 64;
        match rest.as_chunks().0.get(..length.div_ceil(LANES)) {
            Some(vectors) => vectors.iter().fold(u8x16::ZERO, |all, &one| all | u8x16::from(one)).to_bitmask() == 0,
            None => rest.is_ascii(),
        }
    }

    #[inline(never)]
    fn fits_squeezed(&self, text: &[u8], at: usize, index: usize, room: &mut Vec<u8>, effort: &mut usize) -> bool {
        let (middle, length) = (index + self.slack.errors, self.length + 2 * self.slack.errors);
        room.clear();
        room.resize(length + LANES, self.slack.barrier.unwrap_or(0x80));
        let (before, after) = room[..length].split_at_mut(middle);
        text::squeeze_around(text, at, self.slack.barrier, before, after);
        *effort += length + WIDE_CHARACTER * room.iter().filter(|byte| !byte.is_ascii()).count();
        self.fits(room, middle, index, effort)
    }

    /// Whether `-w` or `-x` allows this span, if the bytes on each side tell.
    #[inline]
    pub fn fits_edges(&self, text: &[u8], span: Range<usize>) -> Option<bool> {
        let sides = [span.start.wrapping_sub(1), span.end].map(|at| text.get(at).copied());
        let any = |is_kind: &dyn Fn(u8) -> bool| sides.into_iter().flatten().any(is_kind);
        let (is_barred, is_unsure) = match self.target.edges {
            Edges::Word => (any(&u8::is_ascii_word), any(&|byte| !byte.is_ascii())),
            Edges::Record => {
                (any(&|byte| Some(byte) != self.slack.barrier && byte != b'\r'), any(&|byte| byte == b'\r'))
            }
            Edges::Any | Edges::Line | Edges::CrlfLine | Edges::OriginalWord | Edges::Subword => return None,
        };
        (is_barred || !is_unsure).then_some(!is_barred)
    }

    /// How many positions differ from the text at `start`, if that is within the slack.
    #[inline]
    pub fn mismatches(&self, text: &[u8], start: usize, effort: &mut usize) -> Option<usize> {
        let rest = text.get(start..)?;
        let window = rest.get(..self.length)?;
        let (vectors, _) = rest.as_chunks::<LANES>();
        let mut wrong = 0;
        for (block, vector) in self.blocks.iter().zip(vectors) {
            wrong += block.wrong_bits(vector).count_ones() as usize;
            *effort += 1;
            if wrong > self.slack.errors {
                return None;
            }
        }
        if !self.sets.is_empty() || vectors.len() < self.blocks.len() {
            let counted = if self.sets.is_empty() { vectors.len() * LANES } else { 0 };
            wrong *= usize::from(self.sets.is_empty());
            for (index, &byte) in window.iter().enumerate().skip(counted) {
                wrong += usize::from(!self.accepts(index, byte));
                *effort += 1;
                if wrong > self.slack.errors {
                    return None;
                }
            }
        }
        self.slack.barrier.is_none_or(|barrier| memchr::memchr(barrier, window).is_none()).then_some(wrong)
    }
}

impl fmt::Display for Needle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 40;
        (0..self.length.min(SHOWN)).try_for_each(|index| write!(formatter, "{:?}", self.set(index)))?;
        formatter.write_str(if self.length > SHOWN { "..." } else { "" })
    }
}
