//! The few ways in which the pieces of a pattern with narrow gaps can lie.

use crate::pattern::{Class, Linear};
use crate::verify::layout::Layout;
use crate::verify::ways::Step;

/// Each piece of each layout is one addition at every position. No goal is worth more of them.
const MOST_ADDITIONS: usize = 160;

/// A chart has a row for each length.
const LONGEST: usize = 128;

/// No gap is longer.
const ANY_ROOM: usize = u32::MAX as usize;

/// What a chart keeps of a layout.
pub struct Placing {
    pub length: usize,
    /// Where each piece ends, from the start of the span.
    pub ends: Vec<usize>,
}

pub struct Layouts {
    pub pieces: Vec<Vec<Step>>,
    /// Shortest first.
    pub all: Vec<Placing>,
    pub shortest: usize,
    pub longest: usize,
}

impl Layouts {
    pub fn additions(&self) -> usize {
        self.all.len() * self.pieces.len()
    }

    /// `classes` are those that the steps number. Fails if the layouts are too many, or the pattern has an anchor.
    pub fn new(linear: &Linear, classes: &[Class]) -> Option<Self> {
        if linear.is_anchored() || linear.pieces.iter().any(Vec::is_empty) {
            return None;
        }
        Layout::count(linear, ANY_ROOM).filter(|&count| count <= MOST_ADDITIONS / linear.pieces.len())?;
        let (mut all, mut next) = (Vec::new(), Layout::first(linear, ANY_ROOM));
        while let Some(layout) = next {
            (layout.length <= LONGEST).then_some(())?;
            all.push(Placing { length: layout.length, ends: layout.ends().collect() });
            next = layout.next();
        }
        all.sort_by_key(|layout| layout.length);
        let step =
            |own: &Class| Some(Step::Symbol { class: classes.iter().position(|class| class == own)?, may_swap: false });
        let pieces = linear.pieces.iter().map(|piece| piece.iter().map(step).collect()).collect::<Option<_>>()?;
        Some(Self { pieces, shortest: all.first()?.length, longest: all.last()?.length, all })
    }
}
