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
    /// Less its constant, a match has a symbol of at most the first, and one of at least the second. That is because it
    /// cannot excuse all of the pattern's lowest values, nor all of its highest.
    witnessed: Option<(T, T)>,
    /// The most symbols of a span.
    reach: usize,
}

impl<'a, T: Lane> Tiler<'a, T> {
    pub fn new(all: &'a [T], bounds: &Bounds<T>, excuses: usize, reach: usize) -> Self {
        let witnessed = || {
            let extent = |ranges: &Vec<(T, T)>| Some((ranges.first()?.0, ranges.last()?.1));
            let (mut firsts, mut lasts): (Vec<T>, Vec<T>) = bounds.classes.iter().filter_map(extent).unzip();
            firsts.sort_unstable();
            lasts.sort_unstable();
            Some((*lasts.get(excuses)? + bounds.delta, *firsts.iter().nth_back(excuses)? - bounds.delta))
        };
        Self { all, witnessed: (all.len() > FEW).then(witnessed).flatten(), reach }
    }

    /// Those under which something within these symbols may match.
    pub fn near(&self, symbols: &[T]) -> &'a [T] {
        let (Some((low, high)), Some(&first)) = (self.witnessed, symbols.first()) else { return self.all };
        let (least, most) = symbols.iter().fold((first, first), |(least, most), &own| (least.min(own), most.max(own)));
        let not_too_high = &self.all[..self.all.partition_point(|&constant| constant <= most - high)];
        &not_too_high[not_too_high.partition_point(|&constant| constant < least - low)..]
    }

    /// Parts of a stretch, such that each span lies whole in one of them. It is halved where that saves work.
    pub fn tiles(&self, text: &[T], stretch: Range<usize>) -> Vec<Tile<'a, T>> {
        let whole = vec![(stretch.clone(), self.near(&text[stretch.clone()]))];
        if whole[0].1.len() <= FEW || stretch.len() / 2 < self.reach.max(SHORTEST_TILE) {
            return whole;
        }
        let cut = stretch.start + (stretch.len() - self.reach) / 2;
        let parts = [stretch.start..cut + self.reach, cut..stretch.end].map(|part| self.tiles(text, part)).concat();
        if work(&parts) < work(&whole) / 10 * 9 { parts } else { whole }
    }
}

/// The positions of all the passes.
pub fn work<T>(tiles: &[Tile<T>]) -> usize {
    tiles.iter().map(|(stretch, constants)| stretch.len() * constants.len()).sum()
}
