//! Required factors: all that a prefilter knows of a pattern.

use super::{BitmapItem, Bitmaps, Needle, Target};

/// A stretch that every match of a branch contains, within its errors. A branch with alternatives may need several.
pub struct Factor {
    /// The most telling stretch without optional symbols.
    pub needle: Needle,
    /// Whether the text may have characters of several bytes, and the needle accepts none.
    pub is_narrow: bool,
    /// Otherwise, in such text, the needle with those characters.
    pub wide: Option<Box<WideNeedle>>,
    /// The most telling stretch that fits a window of the bitmap prefilter, if it differs from the needle.
    pub window: Option<BitmapNeedle>,
    /// The most telling stretch with its repeated classes, where no error is allowed.
    pub with_runs: Option<Vec<BitmapItem>>,
    /// The next most telling stretch, which may prove rarer in the text.
    pub rival: Option<Box<Factor>>,
}

pub struct WideNeedle {
    /// For squeezed text.
    pub needle: Needle,
    /// For each position, the bytes of its characters, or zero if they differ in that.
    pub widths: Vec<usize>,
}

/// What the bitmap prefilter can look for.
#[derive(Clone)]
pub struct BitmapNeedle {
    pub parts: Vec<BitmapItem>,
    pub target: Target,
}

impl Factor {
    pub fn with_rivals(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(self.rival.as_deref())
    }

    pub fn with_runs(&self) -> Option<BitmapNeedle> {
        Some(BitmapNeedle { parts: self.with_runs.clone()?, target: Target { proves: false, ..self.needle.target } })
    }

    /// Nothing if it would match everywhere.
    pub fn window(&self) -> Option<BitmapNeedle> {
        let needle = &self.needle;
        let row = || (0..needle.len()).map(|index| BitmapItem::Set(needle.set(index))).collect();
        let window = self.window.clone().unwrap_or_else(|| BitmapNeedle { parts: row(), target: needle.target });
        let symbols = window.parts.iter().filter(|part| **part != BitmapItem::Optional).count();
        (needle.slack.errors < symbols && needle.slack.errors <= Bitmaps::MOST_ERRORS).then_some(window)
    }
}

pub fn are_narrow(group: &[&Factor]) -> bool {
    group.iter().all(|factor| factor.is_narrow)
}

pub fn needles(group: &[&Factor]) -> Vec<Needle> {
    group.iter().map(|factor| factor.needle.clone()).collect()
}
