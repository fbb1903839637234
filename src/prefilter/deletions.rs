//! Many needles with errors that must be whole words or lines, by their deletion neighbourhoods (Mor and Fraenkel, 1982).
//!
//! Two strings within k edits become equal once at most k symbols are deleted from each. So all that deletions make of
//! the needles is listed, and all that they make of each token is looked up: O(n·mᵏ⁻¹) for needles of m symbols. An
//! error may also be a separator, so a *phrase* of up to k+1 tokens is looked up too, with its separators deleted.

use std::ops::{ControlFlow, Range, RangeInclusive};

use super::estimate::{Environment, Estimate};
use super::factor::{Factor, needles};
use super::key_table::KeyTable;
use super::tokenizer::{CASE, Tokenizer, is_one_member};
use super::{Candidates, MIX, Needle, Prefilter, Target, word_at};
use crate::pattern::Edges;
use crate::simd::{ByteSet, Isa};

/// A string from its lowest byte up, with zeros after its end.
type Packed = u128;
const LONGEST: usize = size_of::<Packed>();
const CASES: Packed = Packed::from_ne_bytes([CASE; LONGEST]);

const MOST_ERRORS: usize = 3;

/// The most that deletions can make of a phrase, which is 1 + 16 + C(16, 2) + C(16, 3).
const MOST_NEIGHBOURS: usize = 697;

/// Bounds the table's memory, at 16 bytes an entry.
const MOST_ENTRIES: usize = 1 << 24;

/// A needle's bytes, with the bits set that are `ignored` at each position.
#[derive(Clone, Copy)]
struct Spelling {
    bytes: Packed,
    ignored: Packed,
}

pub struct Deletions {
    tokenizer: Tokenizer,
    /// For each neighbour, the needles that have it.
    owners: KeyTable<u32>,
    /// Each needle's spelling and errors, apart from the rest of it so that they fit the cache.
    spellings: Vec<(Spelling, usize)>,
    needles: Vec<Needle>,
    /// The most errors of any needle, and the lengths of the phrases that may match one.
    errors: usize,
    lengths: RangeInclusive<usize>,
}

/// What one scan works in.
struct Scratch {
    neighbours: Neighbours,
    /// The needles last tried, by their remainders, each with its phrase's place. They share many neighbours with it.
    tried: [(u32, usize); 64],
}

impl Deletions {
    /// Each needle must suit.
    fn new(needles: Vec<Needle>, members: ByteSet, isa: Isa) -> Option<Self> {
        let spellings = Vec::from_iter(needles.iter().map(|needle| (Spelling::of(needle), needle.slack.errors)));
        let (mut entries, mut neighbours) = (Vec::new(), Neighbours::default());
        for ((index, needle), (spelling, errors)) in (0..).zip(&needles).zip(&spellings) {
            let keys = neighbours.of(spelling.bytes | CASES & first(needle.len()), needle.len(), *errors, |_| 1);
            entries.extend(keys.iter().map(|&key| (key, index)));
        }
        let shortest = needles.iter().map(|needle| needle.len() - needle.slack.errors).min()?;
        let longest = needles.iter().map(|needle| needle.len() + needle.slack.errors).max()?;
        Some(Self {
            tokenizer: Tokenizer::new(members, isa),
            owners: KeyTable::new(&entries, 16),
            errors: needles.iter().map(|needle| needle.slack.errors).max()?,
            lengths: shortest..=longest,
            spellings,
            needles,
        })
    }

    /// Looks up each phrase that ends with the first of `tokens`, which are the latest first.
    #[inline(always)]
    fn look_up(
        &self,
        text: &[u8],
        tokens: &[Range<usize>],
        scratch: &mut Scratch,
        candidates: &mut Candidates,
    ) -> ControlFlow<usize> {
        let (end, mut letters, mut length) = (tokens[0].end, 0, 0);
        for token in tokens {
            let phrase = token.start..end;
            length += token.len();
            let Some(deletions) = self.errors.checked_sub(phrase.len() - length) else { break };
            if token.is_empty() || phrase.len() > *self.lengths.end() {
                break;
            }
            let own = pack(text, token.clone()) | CASES & first(token.len());
            letters = own | Packed::unbounded_shl(letters, 8 * token.len() as u32);
            if phrase.len() < *self.lengths.start() {
                continue;
            }
            let keys = scratch.neighbours.of(letters, length, deletions, self.owners.presence());
            for needle in keys.iter().flat_map(|&key| self.owners.get(key)) {
                let attempt = (needle, phrase.start * LONGEST + phrase.len());
                if std::mem::replace(&mut scratch.tried[needle as usize % 64], attempt) != attempt {
                    self.confirm(text, phrase.clone(), needle as usize, candidates)?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Breaks with where to go on, if that is beyond the phrase.
    fn confirm(
        &self,
        text: &[u8],
        phrase: Range<usize>,
        index: usize,
        candidates: &mut Candidates,
    ) -> ControlFlow<usize> {
        let (spelling, errors) = self.spellings[index];
        if !candidates.spend(8) {
            return ControlFlow::Break(usize::MAX);
        }
        if !spelling.is_near(pack(text, phrase.clone()), errors) {
            return ControlFlow::Continue(());
        }
        let (needle, bytes) = (&self.needles[index], &text[phrase.clone()]);
        if needle.slack.barrier.is_some_and(|barrier| bytes.contains(&barrier)) {
            return ControlFlow::Continue(());
        }
        // A NUL looks like the end of a packed string.
        let proves = needle.target.proves_between_edges
            && bytes.iter().all(|byte| (1..0x80).contains(byte))
            && needle.fits_edges(text, phrase.clone()) == Some(true)
            && (needle.slack.shifts
                || phrase.len() == needle.len() && needle.mismatches(text, phrase.start, &mut 0).is_some());
        match candidates.report(text, Target { proves, ..needle.target }, phrase.start, phrase.end) {
            resume if resume > phrase.start => ControlFlow::Break(resume),
            _ => ControlFlow::Continue(()),
        }
    }
}

impl Prefilter for Deletions {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        let mut scratch = Scratch { neighbours: Neighbours::default(), tried: [(0, 0); 64] };
        let mut latest = [const { 0..0 }; MOST_ERRORS + 1];
        self.tokenizer.for_each(text, |token| {
            latest = [token, latest[0].clone(), latest[1].clone(), latest[2].clone()];
            self.look_up(text, &latest, &mut scratch, candidates).break_value().unwrap_or(0)
        });
    }

    fn describe(&self) -> String {
        format!("{} deletion neighbours of {} whole words or lines", self.owners.len(), self.needles.len())
    }
}

/// The bits of the first `length` bytes.
#[inline(always)]
fn first(length: usize) -> Packed {
    !Packed::MAX.unbounded_shl(8 * length as u32)
}

#[inline(always)]
fn pack(text: &[u8], range: Range<usize>) -> Packed {
    let [low, high] = [0, 8].map(|offset| Packed::from(word_at(text, text.len().min(range.start + offset))));
    (low | high << 64) & first(range.len())
}

impl Spelling {
    fn of(needle: &Needle) -> Self {
        let covers = (0..needle.len()).rev().map(|index| needle.cover(index));
        covers.fold(Self { bytes: 0, ignored: 0 }, |rest, (ignored, byte)| Self {
            bytes: rest.bytes << 8 | Packed::from(byte),
            ignored: rest.ignored << 8 | Packed::from(ignored),
        })
    }

    fn after(self, bits: u32) -> Self {
        Self { bytes: self.bytes >> bits, ignored: self.ignored >> bits }
    }

    /// Whether the Levenshtein distance is at most `errors`. It tries each kind of edit at the first difference.
    fn is_near(self, other: Packed, errors: usize) -> bool {
        let differing = (other | self.ignored) ^ self.bytes;
        if differing == 0 || errors == 0 {
            return differing == 0;
        }
        let agreeing = differing.trailing_zeros() & !7;
        let (own, other) = (self.after(agreeing), other >> agreeing);
        [(8, 8), (8, 0), (0, 8)].into_iter().any(|(left, right)| own.after(left).is_near(other >> right, errors - 1))
    }
}

/// Room for the keys of what deletions make of one string.
struct Neighbours {
    keys: [u64; MOST_NEIGHBOURS + 1],
    count: usize,
}

impl Default for Neighbours {
    fn default() -> Self {
        Self { keys: [0; MOST_NEIGHBOURS + 1], count: 0 }
    }
}

impl Neighbours {
    /// The keys for which `keeps` gives 1, and not 0.
    #[inline(always)]
    fn of(&mut self, string: Packed, length: usize, deletions: usize, keeps: impl Fn(u64) -> usize) -> &[u64] {
        self.count = 0;
        self.add(string, &keeps);
        if deletions > 0 {
            self.delete(string, 0..length, deletions, &keeps);
        }
        &self.keys[..self.count]
    }

    fn delete(&mut self, string: Packed, places: Range<usize>, deletions: usize, keeps: &impl Fn(u64) -> usize) {
        let mut before = first(places.start);
        for place in places.clone() {
            let shorter = string & before | string >> 8 & !before;
            self.add(shorter, keeps);
            if deletions > 1 {
                self.delete(shorter, place..places.end - 1, deletions - 1, keeps);
            }
            before = before << 8 | 0xFF;
        }
    }

    #[inline(always)]
    fn add(&mut self, string: Packed, keeps: &impl Fn(u64) -> usize) {
        let key = string as u64 ^ ((string >> 64) as u64).wrapping_mul(MIX).rotate_left(32);
        self.keys[self.count] = key;
        self.count += keeps(key);
    }
}

/// Whether a needle has errors, is all of a span, and is short and made of single members.
fn suits(needle: &Needle, members: ByteSet) -> bool {
    let (length, errors) = (needle.len(), needle.slack.errors);
    let is_plain = |index| is_one_member(needle.cover(index), members.without(0));
    needle.target.edges != Edges::Any
        && (1..=MOST_ERRORS).contains(&errors)
        && (errors + 1..=LONGEST - errors).contains(&length)
        && (0..length).all(is_plain)
}

/// With more needles than this that have pieces this short, the pieces occur all over a text. Both were set on lists of
/// English words in prose. Tests take fewer, since a brute-force search for each is slow.
const FEW_SHORT: usize = if cfg!(test) { 32 } else { 400 };
const SHORT_PIECE: usize = 4;

/// Whether these needles, which all suit, are too many for the other prefilters and few enough for a table.
fn pays_for<'a>(needles: impl Iterator<Item = &'a Needle> + Clone) -> bool {
    let is_short = |needle: &&Needle| needle.len() / (needle.slack.errors + 1) <= SHORT_PIECE;
    let choices =
        |length: usize, deleted: usize| (0..deleted).fold(1, |ways, taken| ways * (length - taken) / (taken + 1));
    let neighbours = |needle: &'a Needle| (0..=needle.slack.errors).map(move |deleted| choices(needle.len(), deleted));
    needles.clone().filter(is_short).count() > FEW_SHORT && needles.flat_map(neighbours).sum::<usize>() <= MOST_ENTRIES
}

/// The factors that had better be one group for this prefilter, and the others.
pub fn set_apart(factors: Vec<&Factor>, members: ByteSet) -> (Vec<&Factor>, Vec<&Factor>) {
    let (suited, others): (Vec<_>, _) = factors.iter().partition(|factor| suits(&factor.needle, members));
    if pays_for(suited.iter().map(|factor: &&Factor| &factor.needle)) {
        (suited, others)
    } else {
        (Vec::new(), factors)
    }
}

/// Nanoseconds a byte of prose for each number of errors, and the share of that which whole lines take.
const WORDS: [f64; MOST_ERRORS] = [4.0, 12.0, 30.0];
const LINES: f64 = 0.3;

pub fn estimate<'a>(environment: &'a Environment, group: &'a [&Factor], members: ByteSet) -> Option<Estimate<'a>> {
    let all = group.iter().map(|factor| &factor.needle);
    if !all.clone().all(|needle| suits(needle, members)) || !pays_for(all.clone()) {
        return None;
    }
    let errors = all.map(|needle| needle.slack.errors).max()?;
    let scan = WORDS[errors - 1] * if group[0].needle.target.edges == Edges::Word { 1.0 } else { LINES };
    let build = move || Deletions::new(needles(group), members, environment.isa);
    Some(Estimate::new(scan, 0.0, move || Some(Box::new(build()?))))
}
