//! The few ways in which the pieces of a pattern with narrow gaps can lie.

use crate::engine::verify::ways::Step;
use crate::pattern::{Class, Linear};

/// Each piece of each layout is one addition at every position. No goal is worth more of them.
const MOST_ADDITIONS: usize = 160;

/// A chart has a row for each length.
const LONGEST: usize = 128;

pub struct Layout {
    pub length: usize,
    /// Where each piece ends, from the start of the span.
    pub ends: Vec<usize>,
}

pub struct Layouts {
    pub pieces: Vec<Vec<Step>>,
    /// Shortest first.
    pub all: Vec<Layout>,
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
        let sizes = Vec::from_iter(linear.pieces.iter().map(|piece| piece.len() as i64));
        let mut placings = vec![vec![sizes[0]]];
        for (index, (gap, size)) in linear.gaps.iter().zip(&sizes[1..]).enumerate() {
            let lengths = gap.min..=gap.max.filter(|max| max - gap.min < MOST_ADDITIONS as i64)?;
            let longer = placings
                .iter()
                .flat_map(|ends| lengths.clone().map(|gap| [ends, &[ends[index] + gap + size][..]].concat()));
            placings = Some(Vec::from_iter(longer)).filter(|all| all.len() * sizes.len() <= MOST_ADDITIONS)?;
        }
        let lay_out = |ends: &Vec<i64>| {
            let start = ends.iter().zip(&sizes).map(|(end, size)| end - size).min()?;
            let ends = Vec::from_iter(ends.iter().map(|end| (end - start) as usize));
            Some(Layout { length: *ends.iter().max().filter(|&&length| length <= LONGEST)?, ends })
        };
        let mut all: Vec<Layout> = placings.iter().map(lay_out).collect::<Option<_>>()?;
        all.sort_by_key(|layout| layout.length);
        let step =
            |own: &Class| Some(Step::Symbol { class: classes.iter().position(|class| class == own)?, may_swap: false });
        let pieces = linear.pieces.iter().map(|piece| piece.iter().map(step).collect()).collect::<Option<_>>()?;
        Some(Self { pieces, shortest: all.first()?.length, longest: all.last()?.length, all })
    }
}
