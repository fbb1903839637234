//! Many exact needles that must be whole words or lines, by hashing each word or line of the text. O(n).
//!
//! A match starts with a [token](super::tokenizer), but may go on beyond it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::estimate::{Environment, Estimate};
use super::factor::{Factor, are_narrow};
use super::tokenizer::{CASE, Tokenizer, is_one_member};
use super::{Candidates, MIX, Needle, Prefilter, word_at};
use crate::pattern::Edges;
use crate::simd::{ByteSet, Isa};

pub struct Tokens {
    tokenizer: Tokenizer,
    /// For each hash, the needles that start with such a token.
    owners: FxHashMap<u64, Range<u32>>,
    needles: Vec<Needle>,
}

impl Tokens {
    /// A token that more needles start with tells too little.
    pub const MOST_OWNERS: usize = 16;

    /// The hash of the token that every match of a needle starts with, if there is just one.
    pub fn key(needle: &Needle, members: ByteSet) -> Option<u64> {
        let mut token = Vec::with_capacity(needle.len());
        for index in 0..needle.len() {
            if is_one_member(needle.cover(index), members) {
                token.push(needle.cover(index).1);
            } else if needle.set(index).intersection(members).len() == 0 {
                break;
            } else {
                return None;
            }
        }
        let is_exact_span = needle.slack.errors == 0 && needle.target.edges != Edges::Any;
        (is_exact_span && !token.is_empty()).then(|| hash(&token, 0..token.len()))
    }

    /// Fails unless each needle has a key, which few others share.
    pub fn new<'a>(needles: impl Iterator<Item = &'a Needle>, members: ByteSet, isa: Isa) -> Option<Self> {
        let mut keyed: Vec<_> =
            needles.map(|needle| Some((Self::key(needle, members)?, needle))).collect::<Option<_>>()?;
        keyed.sort_by_key(|entry| entry.0);
        if keyed.chunk_by(|a, b| a.0 == b.0).any(|same| same.len() > Self::MOST_OWNERS) {
            return None;
        }
        let mut owners = FxHashMap::with_capacity_and_hasher(2 * keyed.len(), Default::default());
        for (index, &(key, _)) in (0..).zip(&keyed) {
            owners.entry(key).or_insert(index..index).end += 1;
        }
        Some(Self {
            tokenizer: Tokenizer::new(members, isa),
            owners,
            needles: keyed.iter().map(|entry| entry.1.clone()).collect(),
        })
    }

    /// Returns where to go on.
    #[inline(always)]
    fn look_up(&self, text: &[u8], token: Range<usize>, candidates: &mut Candidates) -> usize {
        let owners = self.owners.get(&hash(text, token.clone())).cloned().unwrap_or_default();
        for needle in &self.needles[owners.start as usize..owners.end as usize] {
            let resume = needle.confirm(text, token.start, 0, candidates);
            if resume > token.start {
                return resume;
            }
        }
        token.end
    }
}

#[inline(always)]
fn hash(text: &[u8], token: Range<usize>) -> u64 {
    let mut hash: u64 = 0;
    for at in token.clone().step_by(8) {
        let word = (word_at(text, at) | u64::from_ne_bytes([CASE; 8])) << (8 * (at + 8).saturating_sub(token.end));
        hash = (hash.rotate_left(29) ^ word.swap_bytes()).wrapping_mul(MIX);
    }
    hash
}

impl Prefilter for Tokens {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        self.tokenizer.for_each(text, |token| self.look_up(text, token, candidates));
    }

    fn describe(&self) -> String {
        format!("{} whole words or lines of {} patterns", self.owners.len(), self.needles.len())
    }
}

/// A needle under this length occurs within other words too often. The other prefilters cope with only a few.
const SHORT: usize = 8;
const FEW_SHORT: usize = 32;

/// Nanoseconds a byte, for words and for lines.
const WORDS: f64 = 1.5;
const LINES: f64 = 0.5;

/// The factors that had better be one group, whatever their lengths, and the others.
pub fn set_apart(factors: &[Factor], members: ByteSet) -> (Vec<&Factor>, Vec<&Factor>) {
    let is_short = |factor: &&Factor| factor.needle.len() < SHORT && factor.needle.slack.errors == 0;
    if factors.iter().filter(is_short).count() <= FEW_SHORT {
        return (Vec::new(), factors.iter().collect());
    }
    let keys = Vec::from_iter(factors.iter().map(|factor| Tokens::key(&factor.needle, members)));
    let mut owners = FxHashMap::<u64, usize>::default();
    keys.iter().flatten().for_each(|&key| *owners.entry(key).or_default() += 1);
    let mut suits = keys.iter().map(|key| key.is_some_and(|key| owners[&key] <= Tokens::MOST_OWNERS));
    factors.iter().partition(|_| suits.next() == Some(true))
}

pub fn estimate<'a>(environment: &'a Environment, group: &'a [&Factor], members: ByteSet) -> Option<Estimate<'a>> {
    Tokens::key(&group[0].needle, members)?;
    let scan = if group[0].needle.target.edges == Edges::Word { WORDS } else { LINES };
    let build = move || Tokens::new(group.iter().map(|factor| &factor.needle), members, environment.isa);
    Some(Estimate::new(scan, 0.0, move || Some(Box::new(build()?))).taking_any_width(are_narrow(group)))
}
