//! The most that the partial matches at each position have left of γ.

use std::array::from_fn;
use std::ops::{Add, BitAnd, BitOr, Range, Sub};

use crate::text::decimal::Value;
use crate::verify::ways::Row;

/// Cells are worked on so many at a time.
pub const CHUNK: usize = 32;

pub type Chunk<T, const N: usize> = [[T; CHUNK]; N];

/// With this many lanes, a cell is the sum left and then a tag for the earliest place of its way. Sums are the cost.
pub const TAGGED: usize = 2;

/// With this many, lane `n` is the sum left to the matches that have at least `n` excuses left.
pub const EXCUSING: usize = 3;

/// With this many, lane `n` is a set of constants, for the matches that have at least `n` of the budget left. It has a
/// bit for each constant that is ruled out.
pub const SETS: usize = 4;

// The count of lanes is all that tells the kinds of cell apart.
const _: () = assert!(TAGGED < EXCUSING && EXCUSING < SETS);

/// A tag is this less the place, so that more is better in every lane.
const FIRST_TAG: usize = 1 << 30;

pub trait Lane:
    Copy
    + Ord
    + Default
    + From<i32>
    + Into<Value>
    + Add<Output = Self>
    + Sub<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
{
    /// It has every bit set, and no live cell has.
    const DEAD: Self;

    /// The value has to fit.
    fn of(value: Value) -> Self;
}

impl Lane for i32 {
    const DEAD: Self = -1;

    fn of(value: Value) -> Self {
        value as Self
    }
}

impl Lane for Value {
    const DEAD: Self = -1;

    fn of(value: Value) -> Self {
        value
    }
}

/// The lane for the matches of either of two.
#[inline(always)]
pub fn either<T: Lane, const N: usize>(a: T, b: T) -> T {
    if N == SETS { a & b } else { a.max(b) }
}

/// The lane for a match of two parts, each of which began with `full`. Only [`either`] makes it exactly dead.
#[inline(always)]
pub fn both<T: Lane, const N: usize>(a: T, b: T, full: T) -> T {
    if N == SETS { a | b } else { a + b - full }
}

#[inline(always)]
pub fn better<T: Lane, const N: usize>(a: [T; N], mut b: [T; N]) -> [T; N] {
    let is_ahead = (a[0] > b[0]) | (a[0] == b[0]) & (a[1] > b[1]);
    for lane in 0..N {
        let tagged = if is_ahead { a[lane] } else { b[lane] };
        b[lane] = if N == TAGGED { tagged } else { either::<T, N>(a[lane], b[lane]) };
    }
    b
}

#[inline(always)]
pub fn is_dead<T: Lane>(chunk: &[T; CHUNK]) -> bool {
    let mut shared = T::DEAD;
    for &left in chunk {
        shared = shared & left;
    }
    shared == T::DEAD
}

pub fn place_of<T: Lane>(tag: T) -> usize {
    FIRST_TAG - tag.into() as usize
}

/// The lanes have one length, of whole chunks. All cells outside them are dead.
pub struct Cells<T, const N: usize> {
    /// The position of the first cell. Only dead cells lie before zero.
    pub first: isize,
    pub lanes: [Vec<T>; N],
}

impl<T, const N: usize> Default for Cells<T, N> {
    fn default() -> Self {
        Self { first: 0, lanes: from_fn(|_| Vec::new()) }
    }
}

fn signed(positions: &Range<usize>) -> Range<isize> {
    positions.start as isize..positions.end as isize
}

fn overlap(a: Range<isize>, b: Range<isize>) -> Range<isize> {
    a.start.max(b.start)..a.end.min(b.end)
}

impl<T: Lane, const N: usize> Cells<T, N> {
    const NONE: [T; N] = [T::DEAD; N];

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.lanes[0].len()
    }

    #[inline(always)]
    fn held(&self) -> Range<isize> {
        self.first..self.first + self.len() as isize
    }

    #[inline(always)]
    fn indices(&self, held: &Range<isize>) -> Range<usize> {
        if held.is_empty() { 0..0 } else { (held.start - self.first) as usize..(held.end - self.first) as usize }
    }

    /// The cell at each offset into some positions that are held.
    #[inline(always)]
    fn view(&self, held: &Range<isize>) -> impl Fn(usize) -> [T; N] + use<'_, T, N> {
        let lanes = self.lanes.each_ref().map(|lane| &lane[self.indices(held)]);
        move |offset| from_fn(|lane| lanes[lane][offset])
    }

    /// Changes the cell at each offset into some positions that are held.
    #[inline(always)]
    fn update(&mut self, held: &Range<isize>, change: impl Fn(usize, [T; N]) -> [T; N]) {
        let indices = self.indices(held);
        let lanes = self.lanes.each_mut().map(|lane| &mut lane[indices.clone()]);
        (0..indices.len()).for_each(|offset| {
            let cell = change(offset, from_fn(|lane| lanes[lane][offset]));
            (0..N).for_each(|lane| lanes[lane][offset] = cell[lane]);
        });
    }

    /// The live cells, each with its position.
    pub fn matches(&self) -> impl DoubleEndedIterator<Item = (usize, [T; N])> {
        let cell = self.view(&self.held());
        let live = (0..self.len()).filter(|&index| self.lanes[0][index] != T::DEAD);
        live.map(move |index| (index.wrapping_add_signed(self.first), cell(index)))
    }

    #[inline(always)]
    pub fn resize(&mut self, length: usize) {
        for lane in &mut self.lanes {
            lane.resize(length.next_multiple_of(CHUNK), T::DEAD);
        }
    }

    /// Holds these positions too.
    #[inline(always)]
    pub fn cover(&mut self, positions: &Range<isize>) {
        if positions.is_empty() {
            return;
        }
        if self.is_empty() {
            self.first = positions.start;
        }
        let (length, front) = (self.len(), ((self.first - positions.start).max(0) as usize).next_multiple_of(CHUNK));
        self.resize(front + length.max((positions.end - self.first).max(0) as usize));
        self.first -= front as isize;
        for lane in self.lanes.iter_mut().filter(|_| front > 0) {
            lane.copy_within(..length, front);
            lane[..front].fill(T::DEAD);
        }
    }

    /// Drops the dead cells that lie before the text.
    pub fn start_at_zero(&mut self) {
        let (dead, length) = (self.first.unsigned_abs().min(self.len()), self.len());
        self.lanes.iter_mut().for_each(|lane| drop(lane.drain(..dead)));
        self.resize(length - dead);
        self.first = 0;
    }

    /// Drops the dead chunks at both ends.
    #[inline(always)]
    fn trim(&mut self) {
        let dead = self.lanes[0].as_chunks().0.iter().rev().take_while(|chunk| is_dead(chunk)).count();
        self.resize(self.len() - dead * CHUNK);
        let dead = self.lanes[0].as_chunks().0.iter().take_while(|chunk| is_dead(chunk)).count() * CHUNK;
        self.first += dead as isize;
        self.lanes.iter_mut().filter(|_| dead > 0).for_each(|lane| drop(lane.drain(..dead)));
    }
}

impl<T: Lane, const N: usize> Row for Cells<T, N> {
    type Purse = [T; N];
    type Symbol = T;
    type Spare = ();

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn clear(&mut self) {
        self.lanes.iter_mut().for_each(Vec::clear);
    }

    fn set(&mut self, other: &Self) {
        self.first = other.first;
        self.lanes.clone_from(&other.lanes);
    }

    fn open(&mut self, positions: &Range<usize>, purse: [T; N]) {
        self.clear();
        self.first = positions.start as isize;
        self.lanes.iter_mut().zip(purse).for_each(|(lane, left)| lane.resize(positions.len(), left));
        self.resize(positions.len());
    }

    fn mirror(&mut self, other: &Self, top: usize) {
        self.clear();
        self.first = top as isize + 1 - other.held().end;
        self.lanes.iter_mut().zip(&other.lanes).for_each(|(lane, other)| lane.extend(other.iter().rev()));
    }

    fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        let first = self.first;
        let is_kept = |offset: usize, cell: [T; N]| cell[0] != T::DEAD && is_kept(offset.wrapping_add_signed(first));
        self.update(&self.held(), |offset, cell| if is_kept(offset, cell) { cell } else { Self::NONE });
        self.trim();
    }

    #[inline(always)]
    fn clip(&mut self, positions: &Range<usize>) {
        let kept = self.indices(&overlap(self.held(), signed(positions)));
        for lane in &mut self.lanes {
            lane.truncate(kept.end);
            lane[..kept.start].fill(T::DEAD);
        }
        self.resize(kept.end);
        self.trim();
    }

    fn add_marked(&mut self, other: &Self, marks: &Self) {
        let shared = overlap(other.held(), marks.held());
        let (more, mark) = (other.view(&shared), marks.view(&shared));
        self.cover(&shared);
        self.update(&shared, |offset, cell| if mark(offset)[0] != T::DEAD { better(cell, more(offset)) } else { cell });
        self.trim();
    }

    fn drop_marked(&mut self, marks: &Self) {
        let shared = overlap(self.held(), marks.held());
        let mark = marks.view(&shared);
        self.update(&shared, |offset, cell| if mark(offset)[0] != T::DEAD { Self::NONE } else { cell });
        self.trim();
    }

    fn meet(&mut self, near: &Self, far: &Self, purse: [T; N]) {
        let shared = overlap(near.held(), far.held());
        let (near, far) = (near.view(&shared), far.view(&shared));
        self.cover(&shared);
        // Both halves counted the excuses of the purse, so the lanes of one are moved down by that many.
        let excuses = purse[1..].iter().filter(|&&left| left != T::DEAD).count();
        self.update(&shared, |offset, cell| {
            let (near, far, mut met) = (near(offset), far(offset), Self::NONE);
            if N == TAGGED {
                (met[0], met[1]) = ((near[0] + far[0] - purse[0]).max(T::DEAD), near[1].max(far[1]));
            }
            for own in (0..N).filter(|_| N != TAGGED) {
                for (others, &far) in far.iter().enumerate() {
                    let joined = both::<T, N>(near[own], far, purse[0]);
                    for (left, met) in met[..=own.min(others)].iter_mut().enumerate() {
                        *met = if own + others == left + excuses { either::<T, N>(joined, *met) } else { *met };
                    }
                }
            }
            better(cell, met)
        });
    }

    fn last(&self, positions: Range<usize>) -> Option<usize> {
        let held = overlap(self.held(), signed(&positions));
        let offset = self.lanes[0][self.indices(&held)].iter().rposition(|&left| left != T::DEAD)?;
        Some(held.start as usize + offset)
    }

    fn visit(&mut self, place: impl Fn(usize) -> usize) {
        for (offset, tag) in self.lanes[1].iter_mut().enumerate().filter(|_| N == TAGGED) {
            let here = FIRST_TAG.wrapping_sub(place(offset.wrapping_add_signed(self.first)));
            *tag = T::from(here as i32).max(*tag);
        }
    }
}
