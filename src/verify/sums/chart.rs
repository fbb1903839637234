//! The best span at each place within each length, from adding up the pieces of every [layout](super::layouts).
//!
//! Choosing spans cuts others short. A chart has their successors ready, where the ways would take a pass for each.

use std::ops::Range;

use super::ground::Measured;
use super::layouts::Layouts;
use super::row::{CHUNK, Cells, Lane, TAGGED, both, either};
use super::tiles::Tiler;
use crate::pattern::Cost;
use crate::simd::{Kernel, Simd};
use crate::span::Span;
use crate::verify::SearchKind;
use crate::verify::marks::{Marks, Scope, Terrain};
use crate::verify::ways::{Ground, Row};

/// So many places are charted at a time.
const SHEET: usize = 256;

#[derive(Default)]
pub struct Sheet<T, const N: usize> {
    places: Range<usize>,
    /// For each piece, the matches by where they end.
    pieces: Vec<Cells<T, N>>,
    /// For each length and place, the most that a span of up to that length has left, and the longest that has it.
    best: Vec<[[T; SHEET]; 2]>,
}

pub struct Chart<'a, T, const N: usize> {
    pub layouts: &'a Layouts,
    pub ground: Measured<'a, T, N>,
    pub tiler: Tiler<'a, T>,
    pub budget: Cost,
    /// The window, which has `length` symbols before its padding.
    pub text: &'a [T],
    pub length: usize,
    pub sheet: &'a mut Sheet<T, N>,
}

impl<T: Lane, const N: usize> Chart<'_, T, N> {
    /// The goal has to want extents.
    pub fn find(&mut self, goal: SearchKind, marks: &mut Marks, out: &mut Vec<Span>) {
        self.sheet.places = 0..0;
        match goal {
            SearchKind::Shown => marks.find(self, self.length, goal, out),
            _ => self.list(goal == SearchKind::Ends, 0..self.length, |span| out.push(span)),
        }
    }

    /// Reports the best span within a stretch for each start, or else for each end.
    #[inline(always)]
    fn list(&mut self, by_end: bool, stretch: Range<usize>, mut report: impl FnMut(Span)) {
        let Layouts { shortest, longest, .. } = *self.layouts;
        let (before, after) = if by_end { (shortest, 0) } else { (0, shortest) };
        for place in stretch.start + before..(stretch.end + 1).saturating_sub(after) {
            if !self.sheet.places.contains(&place) {
                self.draw(by_end, place / SHEET * SHEET);
            }
            let room = if by_end { place - stretch.start } else { stretch.end - place };
            let [lefts, lengths] = &self.sheet.best[room.min(longest) - shortest];
            let (left, length) = (lefts[place % SHEET], lengths[place % SHEET].into() as usize);
            if let Some(cost) = self.ground.cost(left, self.budget) {
                report(Span::new(if by_end { place - length..place } else { place..place + length }, cost));
            }
        }
    }

    /// Charts the places from `first` on.
    fn draw(&mut self, by_end: bool, first: usize) {
        let (layouts @ &Layouts { shortest, longest, .. }, sheet) = (self.layouts, &mut *self.sheet);
        let (window, count) = (0..self.length + 1, SHEET.min((self.length + 1 - first).next_multiple_of(CHUNK)));
        let seen = first as isize - longest as isize..(first + count + longest) as isize;
        let starts = seen.start.max(0) as usize..window.end.min(seen.end as usize);
        sheet.places = first..first + count;
        sheet.pieces.resize_with(sheet.pieces.len().max(layouts.pieces.len()), Cells::default);
        sheet.best.resize(longest + 1 - shortest, [[T::DEAD; SHEET]; 2]);
        sheet.best.iter_mut().for_each(|[lefts, _]| lefts[..count].fill(T::DEAD));
        let lanes = if N == TAGGED { 1 } else { self.budget as usize + 1 };
        for &constant in self.tiler.near(&self.text[starts.start..starts.end.min(self.length)]) {
            let ground = Measured { constants: [constant; 2], ..self.ground };
            let each_occurs = sheet.pieces.iter_mut().zip(&layouts.pieces).all(|(row, steps)| {
                row.open(&starts, ground.purse(self.budget));
                ground.pass(row, steps, self.text, &window, &mut ());
                let occurs = !row.is_empty();
                row.cover(&seen);
                occurs
            });
            if each_occurs {
                ground.run(AddUp { layouts, by_end, gamma: ground.bounds.gamma, lanes, sheet });
            }
        }
        self.ground.run(CarryOver { shortest, sheet });
    }
}

impl<T: Lane, const N: usize> Terrain for Chart<'_, T, N> {
    fn scope(&self) -> Scope {
        let Layouts { shortest, longest, .. } = *self.layouts;
        Scope { shortest, max_len: longest, budget: self.budget, lags: false, is_exact: true }
    }

    fn mark(&mut self, stretch: Range<usize>, report: impl FnMut(Span)) {
        self.list(false, stretch, report);
    }
}

/// Notes what each layout has left, under its own length.
struct AddUp<'a, T, const N: usize> {
    layouts: &'a Layouts,
    by_end: bool,
    gamma: T,
    /// Those that the budget has filled.
    lanes: usize,
    sheet: &'a mut Sheet<T, N>,
}

impl<T: Lane, const N: usize> Kernel for AddUp<'_, T, N> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self { layouts, by_end, gamma, lanes, sheet: Sheet { places, pieces, best } } = self;
        let (count, mut all) = (places.len(), [[T::DEAD; SHEET]; N]);
        let all = &mut all[..lanes];
        for layout in &layouts.all {
            let start = places.start as isize - if by_end { layout.length as isize } else { 0 };
            for (index, (row, &end)) in pieces.iter().zip(&layout.ends).enumerate() {
                let at = (start + end as isize - row.first) as usize;
                if index > 0 {
                    join::<T, N>(all, &row.lanes, at..at + count, gamma);
                    continue;
                }
                for (own, lane) in all.iter_mut().zip(&row.lanes) {
                    own[..count].copy_from_slice(&lane[at..at + count]);
                }
            }
            for (excuses, lane) in (0..).zip(&*all) {
                for (best, &sum) in best[layout.length - layouts.shortest][0].iter_mut().zip(&lane[..count]) {
                    let left = if N == TAGGED || sum == T::DEAD { sum } else { T::from(excuses) };
                    *best = left.max(*best);
                }
            }
        }
    }
}

/// Adds a piece to some matches. Both began with all of γ, and with the whole budget.
#[inline(always)]
fn join<T: Lane, const N: usize>(mut all: &mut [[T; SHEET]], piece: &[Vec<T>], cells: Range<usize>, gamma: T) {
    let top = all.len() - 1;
    while let Some((own, richer)) = all.split_first_mut() {
        for (own, &more) in own.iter_mut().zip(&piece[top][cells.clone()]) {
            *own = either::<T, N>(both::<T, N>(*own, more, gamma), T::DEAD);
        }
        for (richer, poorer) in richer.iter().zip(piece[..top].iter().rev()) {
            for ((own, &sum), &more) in own.iter_mut().zip(richer).zip(&poorer[cells.clone()]) {
                *own = either::<T, N>(both::<T, N>(sum, more, gamma), *own);
            }
        }
        all = richer;
    }
}

/// Lets each length have the best of the shorter ones too.
struct CarryOver<'a, T, const N: usize> {
    shortest: usize,
    sheet: &'a mut Sheet<T, N>,
}

impl<T: Lane, const N: usize> Kernel for CarryOver<'_, T, N> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self { shortest, sheet: Sheet { places, best, .. } } = self;
        for at in (0..places.len()).step_by(CHUNK) {
            let (mut most, mut longest) = ([T::DEAD; CHUNK], [T::DEAD; CHUNK]);
            for (length, [lefts, lengths]) in (shortest as i32..).zip(best.iter_mut()) {
                let (lefts, length) = (&mut lefts[at..at + CHUNK], T::from(length));
                for index in 0..CHUNK {
                    let own = if lefts[index] >= most[index] { length } else { T::DEAD };
                    (most[index], longest[index]) = (most[index].max(lefts[index]), longest[index].max(own));
                }
                lefts.copy_from_slice(&most);
                lengths[at..at + CHUNK].copy_from_slice(&longest);
            }
        }
    }
}
