//! Scanners: the engines that read every byte.

mod aho_corasick;
mod aoso;
mod bitmaps;
mod bram;
mod candidates;
mod columns;
mod dictionary;
mod glushkov;
mod grams;
mod myers;
mod needle;
mod pairs;
mod pieces;
mod regex;
mod shift_add;
mod strides;
mod tokens;

pub use aho_corasick::AhoCorasick;
pub use aoso::Aoso;
pub use bitmaps::{Bitmaps, Outline, Part};
pub use bram::Bram;
pub use candidates::{Candidate, Candidates, Target, Widths};
pub use columns::{Columns, Group};
pub use dictionary::Dictionary;
pub use glushkov::{Glushkov, Positions};
pub use grams::Grams;
pub use myers::Myers;
pub use needle::{Needle, Slack};
pub use pairs::Pairs;
pub use pieces::{Pieces, Spacing};
pub use regex::LazyDfa;
pub use shift_add::ShiftAdd;
pub use tokens::Tokens;

pub trait Prefilter: Send + Sync {
    /// Reports a position in, or at an end of, every match in `text`. It may report other positions too.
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
