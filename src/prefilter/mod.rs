//! Prefilters: the engines that read the whole text and report candidates, never missing one.
//!
//! Most rest on the pigeonhole principle: of k+1 separate pieces of a pattern, k errors leave one whole. Each module
//! has one algorithm and the estimate of its cost. In bounds, n is the text's length, m the pattern's, k the errors,
//! w the bits in a word, v the bytes in a vector and σ the alphabet's size. They leave out confirming candidates, which
//! [`Candidates::spend`] holds to O(n).

pub mod aho_corasick;
pub mod aoso;
pub mod bitmaps;
pub mod bram;
mod candidates;
pub mod columns;
pub mod deletions;
pub mod dictionary;
mod estimate;
mod factor;
mod glushkov;
mod grams;
mod key_table;
pub mod myers;
mod needle;
pub mod pairs;
pub mod pieces;
mod profile;
pub mod rarity;
mod regex;
pub mod shift_add;
mod strides;
pub mod tokenizer;
pub mod tokens;

pub use bitmaps::{BitmapItem, Bitmaps};
pub use candidates::{Candidate, Candidates, Target, Widths};
pub use estimate::{Environment, Estimate, MEMORY};
pub use factor::{BitmapNeedle, Factor, WideNeedle};
pub use glushkov::Glushkov;
pub use grams::Grams;
pub use needle::{Needle, Slack};
pub use profile::{Prior, Profile};
pub use regex::LazyDfa;

pub trait Prefilter: Send + Sync {
    /// Reports a position in, or at an end of, every match in `text` or its look-around. It may report other positions too.
    /// It may stop early once [`Candidates::spend`] says that it no longer pays.
    fn scan(&self, text: &[u8], candidates: &mut Candidates);

    /// The parameters, for `--explain`.
    fn describe(&self) -> String;
}

/// An odd multiplier that spreads a key over the high bits of its hash.
const MIX: u64 = 0x9E37_79B9_7F4A_7C15;

/// The eight bytes from `at`, with zeros past the end.
#[inline(always)]
fn word_at(text: &[u8], at: usize) -> u64 {
    let rest = &text[at..];
    let short = || rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
    rest.first_chunk().map_or_else(short, |bytes| u64::from_le_bytes(*bytes))
}
