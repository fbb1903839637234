//! What an engine supplies so that ways can be followed in it.

use std::ops::Range;

use super::route::Step;
use crate::pattern::{Cost, Gap};

/// The partial matches that stand at each position, with what they have left to spend.
pub trait Row: Default {
    type Purse: Copy;
    /// The form in which the text is read.
    type Symbol: Copy + Default;
    /// Working memory.
    type Spare: Default;

    fn is_empty(&self) -> bool;
    fn clear(&mut self);
    fn set(&mut self, other: &Self);
    /// Begins a match at each of these positions, and has no other.
    fn open(&mut self, positions: &Range<usize>, purse: Self::Purse);
    /// The same as `other`, with the positions up to `top` in reverse.
    fn mirror(&mut self, other: &Self, top: usize);
    fn retain(&mut self, is_kept: impl Fn(usize) -> bool);
    /// Drops the matches outside these positions.
    fn clip(&mut self, positions: &Range<usize>);
    /// Adds the matches of `other` that stand where `marks` has one.
    fn add_marked(&mut self, other: &Self, marks: &Self);
    fn drop_marked(&mut self, marks: &Self);
    /// Adds the positions at which two halves of a way come together within the purse that each began with.
    fn meet(&mut self, near: &Self, far: &Self, purse: Self::Purse);
    /// The last of these positions that has a match.
    fn last(&self, positions: Range<usize>) -> Option<usize>;

    fn add(&mut self, other: &Self) {
        if !other.is_empty() {
            self.add_marked(other, other);
        }
    }

    /// For a row that keeps the earliest place of each way: its matches have been at the place of their position.
    fn visit(&mut self, _place: impl Fn(usize) -> usize) {}
}

pub type Purse<G> = <<G as Ground>::Row as Row>::Purse;
pub type Spare<G> = <<G as Ground>::Row as Row>::Spare;
pub type Text<G> = [<<G as Ground>::Row as Row>::Symbol];

/// The prices and classes by which a row moves. It may leave matches beyond `positions`.
pub trait Ground {
    type Row: Row;

    fn purse(&self, budget: Cost) -> Purse<Self>;
    /// `text` has the symbol after each position, and then more than a word of padding.
    fn pass(
        &self,
        row: &mut Self::Row,
        steps: &[Step],
        text: &Text<Self>,
        positions: &Range<usize>,
        spare: &mut Spare<Self>,
    );
    /// Moves the matches by each length of a gap that keeps them among `positions`.
    fn leap(&self, row: &mut Self::Row, gap: Gap, positions: &Range<usize>);
}
