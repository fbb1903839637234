//! The least cost of any rotation of a piece, at every start.
//!
//! A rotation is the piece's tail and then its head, which join at a *seam*. Both are followed outward from each seam,
//! so all rotations together take about two passes.

use std::iter::repeat;
use std::ops::Range;

use super::ground::Measured;
use super::pass::PATIENCE;
use super::row::{CHUNK, Chunk, Lane, TAGGED, both, either, is_dead};
use super::tiles::Tiler;
use crate::pattern::Cost;
use crate::simd::{Kernel, Simd};
use crate::span::Span;
use crate::verify::SearchKind;
use crate::verify::marks::{Marks, Scope, Terrain};
use crate::verify::ways::Direction::{Backward, Forward};
use crate::verify::ways::Window;

#[derive(Default)]
pub struct Cache<T, const N: usize> {
    /// The matches of each length of the head.
    heads: Vec<Chunk<T, N>>,
    /// After one chunk of padding, the most that a span from each start has left.
    lefts: Vec<T>,
}

pub struct Rotations<'a, T: Lane, const N: usize> {
    pub window: Window<'a, Measured<'a, T, N>>,
    /// The class of each symbol.
    pub piece: &'a [usize],
    pub tiler: Tiler<'a, T>,
    pub budget: Cost,
    /// The window, and then at least a chunk more.
    pub text: &'a [T],
    pub cache: &'a mut Cache<T, N>,
}

impl<T: Lane, const N: usize> Rotations<'_, T, N> {
    pub fn find(&mut self, goal: SearchKind, marks: &mut Marks, out: &mut Vec<Span>) {
        let (ground, length) = (self.window.ground, self.window.length);
        self.cache.lefts.clear();
        self.cache.lefts.resize(length + 2 * CHUNK, T::DEAD);
        ground.run(Join(self));
        match goal {
            SearchKind::Any => out.extend(self.spans(0..length).next()),
            SearchKind::Cheapest => out.extend(self.spans(0..length).min_by_key(|span| span.cost)),
            SearchKind::Ends | SearchKind::Starts => out.extend(self.spans(0..length)),
            SearchKind::Shown => marks.find(self, length, goal, out),
        }
    }

    fn spans(&self, stretch: Range<usize>) -> impl Iterator<Item = Span> {
        let (window, symbols) = (&self.window, self.piece.len());
        (stretch.start..(stretch.end + 1).saturating_sub(symbols)).filter_map(move |start| {
            // Both halves begin with every lane filled, whatever the budget.
            let cost = window
                .ground
                .cost(self.cache.lefts[CHUNK + start], N as Cost - 1)
                .filter(|&cost| cost <= self.budget)?;
            let is_allowed =
                window.may_enter_at_anchors(Forward, start) && window.may_enter_at_anchors(Backward, start + symbols);
            is_allowed.then(|| Span::new(start..start + symbols, cost))
        })
    }
}

impl<T: Lane, const N: usize> Terrain for Rotations<'_, T, N> {
    fn scope(&self) -> Scope {
        let symbols = self.piece.len();
        Scope { shortest: symbols, max_len: symbols, budget: self.budget, lags: false, is_exact: true }
    }

    fn mark(&mut self, stretch: Range<usize>, report: impl FnMut(Span)) {
        self.spans(stretch).for_each(report);
    }
}

struct Join<'a, 'b, T: Lane, const N: usize>(&'a mut Rotations<'b, T, N>);

impl<T: Lane, const N: usize> Kernel for Join<'_, '_, T, N> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Rotations {
            window: Window { ground, length, .. }, piece, tiler, text, cache: Cache { heads, lefts }, ..
        } = self.0;
        let untouched = [[ground.bounds.gamma; CHUNK]; N];
        let near = |seam: usize| {
            tiler.near(&text[seam.saturating_sub(piece.len())..(seam + CHUNK + piece.len()).min(*length)])
        };
        for (seam, &constant) in (0..*length).step_by(CHUNK).flat_map(|seam| repeat(seam).zip(near(seam))) {
            let ground = Measured { constants: [constant; 2], ..*ground };
            let (mut head, mut tail) = (untouched, untouched);
            heads.clear();
            for (&class, at) in piece.iter().zip(seam..*length) {
                ground.take(&mut head, class, &padded(text, CHUNK + at));
                if at % PATIENCE == PATIENCE - 1 && is_dead(&head[0]) {
                    break;
                }
                heads.push(head);
            }
            // `first` is the place of the tail's first symbol, from the start of the padding.
            for ((head_end, &class), first) in piece.iter().enumerate().rev().zip((1..=seam + CHUNK).rev()) {
                if let (Some(head), Some(best)) = (heads.get(head_end), lefts[first..].first_chunk_mut()) {
                    join(head, &tail, ground.bounds.gamma, best);
                }
                ground.take(&mut tail, class, &padded(text, first - 1));
                if first % PATIENCE == 1 && is_dead(&tail[0]) {
                    break;
                }
            }
        }
    }
}

/// The chunk at `first` of a text that had a chunk of padding in front.
#[inline(always)]
fn padded<T: Lane>(text: &[T], first: usize) -> [T; CHUNK] {
    let mut symbols = [T::default(); CHUNK];
    match first.checked_sub(CHUNK) {
        Some(at) => symbols.copy_from_slice(&text[at..at + CHUNK]),
        None => symbols[CHUNK - first..].copy_from_slice(&text[..first]),
    }
    symbols
}

/// Keeps the most that the two halves have left together: of γ, or else of their excuses.
#[inline(always)]
fn join<T: Lane, const N: usize>(head: &Chunk<T, N>, tail: &Chunk<T, N>, gamma: T, best: &mut [T; CHUNK]) {
    for index in 0..CHUNK {
        if N == TAGGED {
            best[index] = best[index].max(head[0][index] + tail[0][index] - gamma);
            continue;
        }
        for (own, head) in head.iter().enumerate() {
            for (excuses, tail) in tail[N - 1 - own..].iter().enumerate() {
                let is_within = either::<T, N>(both::<T, N>(head[index], tail[index], gamma), T::DEAD) != T::DEAD;
                best[index] = best[index].max(if is_within { T::from(excuses as i32) } else { T::DEAD });
            }
        }
    }
}
