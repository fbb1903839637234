//! Many needles in one pass, by hashing q-grams of the text into a table that fits the cache.
//!
//! This is the q-gram filter of Jokinen and Ukkonen (1991), for many patterns. O(n/s) look-ups at a stride of s.

use super::estimate::{Environment, Estimate, MEMORY, confirm_cost};
use super::factor::{Factor, are_narrow, needles};
use super::grams::Grams;
use super::key_table::KeyTable;
use super::{Candidates, Needle, Prefilter};
use crate::simd::Upcoming;

/// Positions looked up before their candidates are checked.
const BATCH: usize = 1024;

/// Where a q-gram starts.
#[derive(Clone, Copy)]
struct GramPlace {
    needle: u32,
    index: u32,
}

pub struct Dictionary {
    grams: Grams,
    places: KeyTable<GramPlace>,
    needles: Vec<Needle>,
}

impl Dictionary {
    /// Pieces that are common in `sample` are avoided. Fails if some needle has too many spellings.
    pub fn new(needles: Vec<Needle>, grams: Grams, sample: &[u8]) -> Option<Self> {
        let (mut popularity, mut entries) = (grams.popularity(sample), Vec::new());
        for (number, needle) in (0..).zip(&needles) {
            let entry = |(key, index): (u64, usize)| (key, GramPlace { needle: number, index: index as u32 });
            entries.extend(grams.of(needle, &mut popularity)?.into_iter().map(entry));
        }
        Some(Self { grams, places: KeyTable::new(&entries, 128), needles })
    }

    /// Lists the offsets in `batch` whose q-grams may be in the table, without a branch for each.
    #[inline(never)]
    fn look_up<const IS_LONG: bool>(&self, batch: &[u8], upcoming: Upcoming, offsets: &mut [u16; BATCH]) -> usize {
        let (presence, mut found, mut at) = (self.places.presence(), 0, 0);
        while let Some(bytes) = batch.get(at..).and_then(<[u8]>::first_chunk) {
            let words = u128::from_le_bytes(*bytes);
            let key = self.grams.key_of([words as u64, if IS_LONG { (words >> 64) as u64 } else { 0 }]);
            upcoming.fetch(at);
            offsets[found % BATCH] = at as u16;
            found += presence(key);
            at += self.grams.stride;
        }
        found
    }

    #[inline]
    fn confirm(&self, text: &[u8], at: usize, candidates: &mut Candidates) -> usize {
        candidates.spend(3);
        for GramPlace { needle, index } in self.places.get(self.grams.key(text, at)) {
            let resume = self.needles[needle as usize].confirm(text, at, index as usize, candidates);
            if resume > at {
                return resume;
            }
        }
        at
    }
}

impl Prefilter for Dictionary {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        let (mut base, mut offsets, stride) = (0, [0; BATCH], self.grams.stride);
        while base < text.len() {
            let batch = &text[base..text.len().min(base + (BATCH - 1) * stride + 16)];
            // The last few positions have no whole words to read, and are all taken as candidates.
            let look_up = if self.grams.q > 8 { Self::look_up::<true> } else { Self::look_up::<false> };
            let (found, read) = match batch.len().checked_sub(16) {
                Some(last) => (
                    look_up(self, batch, candidates.upcoming(text).from(base), &mut offsets),
                    (last / stride + 1) * stride,
                ),
                None => (1, stride),
            };
            let mut resume = 0;
            for &offset in if batch.len() < 16 { &[0] } else { &offsets[..found] } {
                if base + usize::from(offset) >= resume {
                    resume = self.confirm(text, base + usize::from(offset), candidates);
                }
            }
            base = resume.max(base + read);
        }
    }

    fn describe(&self) -> String {
        let Grams { q, stride, .. } = self.grams;
        format!("{} {q}-grams of {} patterns, read every {stride} bytes", self.places.len(), self.needles.len())
    }
}

/// The most q-grams with an error that a dictionary may list.
const MOST_NEIGHBOURS: usize = 8_000_000;

/// One look-up of the dictionary, in nanoseconds.
const LOOK_UP: f64 = 0.6;

/// Estimates for q-grams of a few lengths. With `is_many`, there are too many factors to build more than one table.
pub fn estimates<'a>(
    environment: &'a Environment,
    group: &'a [&Factor],
    piece_length: usize,
    is_many: bool,
) -> Vec<Estimate<'a>> {
    let mut all = Vec::new();
    let mut lengths = Vec::from([16, 12, 8, 6, 4].map(|q| piece_length.min(q)));
    lengths.dedup();
    let first = &group[0].needle;
    let bits: f64 = (0..first.len().min(32)).map(|index| environment.profile.bits(&first.set(index))).sum();
    let typical = (-bits / first.len().clamp(1, 32) as f64).exp2().max(0.15);
    let per_needle = confirm_cost(first.slack) * (first.slack.errors + 1) as f64;
    let dictionary = |grams: Grams, checks: f64| {
        let scan = MEMORY / 2.0 + LOOK_UP * if grams.q > 8 { 1.3 } else { 1.0 } / grams.stride as f64;
        Estimate::new(scan, checks * group.len() as f64, move || {
            Some(Box::new(Dictionary::new(needles(group), grams, environment.sample)?))
        })
    };
    let ignores_case = group.iter().any(|factor| factor.needle.ignores_case());
    for q in lengths.into_iter().filter(|&q| q > 0) {
        let stride = (piece_length - q + 1).min(if is_many { 2 } else { 16 });
        let exact = dictionary(Grams::exact(q, stride, ignores_case), per_needle * typical.powi(q as i32));
        all.push(exact.taking_any_width(are_narrow(group)));
    }
    all.sort_by(|a, b| a.total().total_cmp(&b.total()));
    all.truncate(if is_many { 1 } else { 3 });
    let q = group.iter().map(|factor| Grams::forgiving_length(&factor.needle)).min().unwrap_or(0);
    let neighbours = (first.slack.errors / 2 + 1) * q * if first.slack.shifts { 7 } else { 3 };
    if first.slack.errors > 0 && q >= 6 && neighbours * group.len() <= MOST_NEIGHBOURS && typical > 0.2 {
        let checks = confirm_cost(first.slack) * neighbours as f64 * 0.25_f64.powi(q as i32);
        all.push(dictionary(Grams::forgiving(q), checks));
    }
    all
}
