//! The ways in which a pattern can lie within some room: each choice of a length for every gap.

use std::ops::Range;

use crate::pattern::{Gap, Linear};

/// The lengths that a gap can have within so many values.
fn lengths(gap: Gap, room: usize) -> Range<i64> {
    gap.min.max(-(room as i64))..gap.max.unwrap_or(i64::MAX).min(room as i64) + 1
}

pub struct Layout<'a> {
    linear: &'a Linear,
    room: usize,
    /// The length of each gap.
    gaps: Vec<i64>,
    /// The place of each symbol in the span.
    pub offsets: Vec<usize>,
    pub length: usize,
}

impl<'a> Layout<'a> {
    /// How many [`Self::first`] and [`Self::next`] give.
    pub fn count(linear: &Linear, room: usize) -> Option<usize> {
        linear.gaps.iter().map(|&gap| lengths(gap, room).count()).try_fold(1, usize::checked_mul)
    }

    /// Some of those that follow may be longer than `room`.
    pub fn first(linear: &'a Linear, room: usize) -> Option<Self> {
        let gaps = linear.gaps.iter().map(|&gap| lengths(gap, room).next()).collect::<Option<_>>()?;
        Some(Self { linear, room, gaps, offsets: Vec::new(), length: 0 }.placed())
    }

    #[inline]
    pub fn next(mut self) -> Option<Self> {
        for (length, &gap) in self.gaps.iter_mut().zip(&self.linear.gaps) {
            let allowed = lengths(gap, self.room);
            *length += 1;
            if *length < allowed.end {
                return Some(self.placed());
            }
            *length = allowed.start;
        }
        None
    }

    /// Where each piece ends in the span. None may be empty.
    pub fn ends(&self) -> impl Iterator<Item = usize> {
        self.linear.pieces.iter().scan(0, |symbols, piece| {
            *symbols += piece.len();
            Some(self.offsets[*symbols - 1] + 1)
        })
    }

    #[inline]
    fn placed(mut self) -> Self {
        let (mut at, mut least, mut most) = (0, 0, 0);
        self.offsets.clear();
        for (piece, gap) in self.linear.pieces.iter().zip([0].iter().chain(&self.gaps)) {
            let start = at + gap;
            at = start + piece.len() as i64;
            (least, most) = (least.min(start), most.max(at));
            self.offsets.extend((start..at).map(|offset| offset as usize));
        }
        self.offsets.iter_mut().for_each(|offset| *offset = offset.wrapping_sub(least as usize));
        Self { length: (most - least) as usize, ..self }
    }
}
