//! The constants that may be added to a pattern, and the parts of a text in which each of them can match.
//!
//! A series that wanders has many constants, but few near any one place.

use std::ops::Range;

use super::gauge::Bounds;
use super::row::Lane;

/// It does not pay to pick among so few constants.
const FEW: usize = 4;

/// A pass over a shorter tile is mostly overhead.
const SHORTEST_TILE: usize = 192;

/// A stretch, and the constants for it.
pub type Tile<'a, T> = (Range<usize>, &'a [T]);

#[derive(Clone, Copy)]
pub struct Tiler<'a, T> {
    /// In order.
    all: &'a [T],
    /// Less its best constant, a match has a symbol of at most the first, and one of at least the second.
    witnessed: Option<(T, T)>,
    /// The most symbols of a span.
    max_len: usize,
}

impl<'a, T: Lane> Tiler<'a, T> {
    /// `ranked` has the class of each symbol, from the lowest.
    pub fn new(all: &'a [T], (bounds, ranked): (&Bounds<T>, &[usize]), excuses: usize, max_len: usize) -> Self {
        let witnessed = || {
            let kept = ranked.len().checked_sub(excuses + 1)? + 1;
            let (lowest, delta) = (|rank: usize| bounds.classes[ranked[rank]][0].0, bounds.delta);
            let highest = |rank: usize| lowest(ranked.len() - 1 - rank);
            // A match cannot excuse all of the pattern's lowest values, nor all of its highest.
            let unexcused = (lowest(excuses) + delta, highest(excuses) - delta);
            // Its best constant is the median of its differences, unless that is over δ from one of them.
            let middle = (kept - 1) / 2;
            let balanced = (highest(middle).max(highest(0) - delta), lowest(middle).min(lowest(0) + delta));
            Some((unexcused.0.min(balanced.0), unexcused.1.max(balanced.1)))
        };
        Self { all, witnessed: (all.len() > FEW).then(witnessed).flatten(), max_len }
    }

    /// The same, where each constant stands for those up to `girth` above it too.
    pub fn widened(self, girth: T) -> Self {
        Self { witnessed: self.witnessed.map(|(low, high)| (low + girth, high)), ..self }
    }

    /// Those that can be the best for a match within these symbols.
    pub fn near(&self, symbols: &[T]) -> &'a [T] {
        let (Some((low, high)), Some(&first)) = (self.witnessed, symbols.first()) else { return self.all };
        let (least, most) = symbols.iter().fold((first, first), |(least, most), &own| (least.min(own), most.max(own)));
        let not_too_high = &self.all[..self.all.partition_point(|&constant| constant <= most - high)];
        &not_too_high[not_too_high.partition_point(|&constant| constant < least - low)..]
    }

    /// Parts of a stretch, such that each span lies whole in one of them. It is halved where that saves work.
    pub fn tiles(&self, text: &[T], stretch: Range<usize>) -> Vec<Tile<'a, T>> {
        let whole = vec![(stretch.clone(), self.near(&text[stretch.clone()]))];
        if whole[0].1.len() <= FEW || stretch.len() / 2 < self.max_len.max(SHORTEST_TILE) {
            return whole;
        }
        let cut = stretch.start + (stretch.len() - self.max_len) / 2;
        let parts = [stretch.start..cut + self.max_len, cut..stretch.end].map(|part| self.tiles(text, part)).concat();
        if work(&parts) < work(&whole) / 10 * 9 { parts } else { whole }
    }
}

/// The positions of all the passes.
pub fn work<T>(tiles: &[Tile<T>]) -> usize {
    tiles.iter().map(|(stretch, constants)| stretch.len() * constants.len()).sum()
}
