//! Rules out blocks by the required factors of a query.
//!
//! Each factor gives every block a lower bound on the errors that a match in it would have. Bounds add up along a
//! pattern, and the lowest counts among alternatives. What is not worth working out has the bound 0.

use super::fault::IndexFault;
use super::reader::{Index, Segment};
use super::recurrence::{Recurrence, are_most};
use super::row::{self, RowAutomaton};
use super::vocabulary::Vocabulary;
use super::words::{MESSY, UNCOMPOSED, UNINDEXED};
use crate::pattern::{Class, Factors};

/// The bound of a block that no budget lets through.
const RULED_OUT: u8 = u8::MAX;

/// Opening a file takes as long as searching so many bytes of it.
pub const BYTES_PER_OPENING: u64 = 1 << 14;

/// Looking up a row takes about as long as searching this many times the bytes of the vocabulary.
pub const ROW_COST: u64 = 8;

/// No sieve takes more rows than this from one factor.
const MOST_ROWS: usize = 64;

pub enum Sieve {
    Row(RowAutomaton),
    /// The most telling first.
    All(Vec<Sieve>),
    Any(Vec<Sieve>),
    Within(u8, Box<Sieve>),
    /// The blocks that this word marks.
    Marked(&'static [u8]),
}

impl Sieve {
    const OPEN: Self = Self::All(Vec::new());

    /// Gives nothing if the factors are too short, for their errors, to rule out any block.
    pub fn new(factors: &Factors) -> Option<Self> {
        Some(Self::of(factors, 0)).filter(|sieve| sieve.highest_bound() > 0)
    }

    fn of(factors: &Factors, budget: u8) -> Self {
        let each = |parts: &[Factors]| Vec::from_iter(parts.iter().map(|part| Self::of(part, budget)));
        match factors {
            Factors::Row(classes) => Self::all(rows(classes, budget.into())),
            Factors::All(parts) => Self::all(each(parts)),
            Factors::Any(choices) => Self::Any(each(choices)),
            Factors::Messy => Self::Marked(MESSY),
            Factors::Uncomposed => Self::Marked(UNCOMPOSED),
            Factors::Within(errors, inner) => match u8::try_from(*errors) {
                Ok(errors) if errors < RULED_OUT => Self::Within(errors, Box::new(Self::of(inner, errors))),
                _ => Self::OPEN,
            },
        }
    }

    fn all(mut parts: Vec<Self>) -> Self {
        parts.retain(|part| part.highest_bound() > 0);
        parts.sort_by_cached_key(|part| std::cmp::Reverse(part.symbols()));
        if parts.len() == 1 { parts.swap_remove(0) } else { Self::All(parts) }
    }

    fn highest_bound(&self) -> u8 {
        match self {
            Self::Row(row) => row.levels() as u8,
            Self::All(parts) => parts.iter().map(Self::highest_bound).fold(0, u8::saturating_add),
            Self::Any(choices) => choices.iter().map(Self::highest_bound).min().unwrap_or(RULED_OUT),
            Self::Within(errors, inner) => cap(inner.highest_bound(), *errors),
            Self::Marked(_) => RULED_OUT,
        }
    }

    /// The fewest symbols that it asks for.
    fn symbols(&self) -> usize {
        match self {
            Self::Row(row) => row.len,
            Self::All(parts) => parts.iter().map(Self::symbols).sum(),
            Self::Any(choices) => choices.iter().map(Self::symbols).min().unwrap_or(0),
            Self::Within(_, inner) => inner.symbols(),
            Self::Marked(_) => 1,
        }
    }

    /// The fewest rows that have to be looked up before any block is ruled out.
    fn fewest_rows(&self) -> u64 {
        match self {
            Self::Row(_) => 1,
            Self::All(parts) => parts.iter().map(Self::fewest_rows).min().unwrap_or(0),
            Self::Any(choices) => choices.iter().map(Self::fewest_rows).sum(),
            Self::Within(_, inner) => inner.fewest_rows(),
            Self::Marked(_) => 0,
        }
    }

    /// For each block of an index, whether it may hold a match. Gives nothing if most do.
    pub(super) fn survivors(&self, index: &Index) -> Result<Option<Vec<bool>>, IndexFault> {
        let mut survivors = Vec::with_capacity(index.block_count());
        for segment in &index.segments {
            let vocabulary = index.vocabulary(segment)?;
            let mut sifting = Sifting { vocabulary: &vocabulary, rows_left: affordable_rows(index, segment)? };
            let (bounds, unindexed) = (sifting.bounds(self, 0, true)?, vocabulary.marked_blocks(UNINDEXED)?);
            survivors.extend(bounds.iter().enumerate().map(|(block, &bound)| bound == 0 || unindexed.contains(block)));
        }
        index.pages.check_not_cut()?;
        let blocks = index.blocks(0..index.block_count())?.zip(&survivors);
        let (surviving, all) = blocks.fold((0, 0), |(surviving, all), (block, &survives)| {
            let weight = 1 + ((u64::from(block.bytes) + BYTES_PER_OPENING) >> 10) as usize;
            (surviving + if survives { weight } else { 0 }, all + weight)
        });
        Ok((!are_most(surviving, all)).then_some(survivors))
    }
}

/// The bound outside a factor that has a budget of its own.
fn cap(bound: u8, budget: u8) -> u8 {
    if bound > budget { RULED_OUT } else { 0 }
}

/// Cuts classes into rows: where one is too wide, and so that some row has few enough of the errors.
fn rows(classes: &[Class], budget: usize) -> Vec<Sieve> {
    let positions = Vec::from_iter(classes.iter().map(row::symbols_of));
    let longest = positions.len().div_ceil(budget / (row::MOST_ERRORS + 1) + 1).clamp(1, row::LONGEST);
    let runs = positions.split(Option::is_none).map(|run| Vec::from_iter(run.iter().flatten().cloned()));
    let rows = runs.flat_map(|run| Vec::from_iter(run.chunks(longest).map(RowAutomaton::new)));
    rows.filter(|row| row.levels() > 0).take(MOST_ROWS).map(Sieve::Row).collect()
}

/// How many rows can be looked up in a segment in a fraction of the time that searching its blocks would take.
fn affordable_rows(index: &Index, segment: &Segment) -> Result<u64, IndexFault> {
    /// Searching so many bytes takes a few milliseconds, which nobody minds.
    const ALWAYS_AFFORDABLE: u64 = 1 << 25;
    let text: u64 = index.blocks(segment.blocks.clone())?.map(|block| u64::from(block.bytes) + BYTES_PER_OPENING).sum();
    Ok((text / 2).max(ALWAYS_AFFORDABLE).div_ceil(ROW_COST * (segment.words.len() as u64).max(1 << 14)))
}

/// A sieve at work on one segment.
struct Sifting<'a> {
    vocabulary: &'a Vocabulary<'a>,
    rows_left: u64,
}

impl Sifting<'_> {
    /// The bound of each block. If the sieve `is_alone` under its budget, it only matters which bounds are above that.
    fn bounds(&mut self, sieve: &Sieve, budget: u8, is_alone: bool) -> Result<Vec<u8>, IndexFault> {
        let blocks = self.vocabulary.blocks;
        let count_up_to = |bounds: &[u8], most: u8| bounds.iter().filter(|&&bound| bound <= most).count();
        let mut bounds = vec![0; blocks];
        match sieve {
            _ if sieve.fewest_rows() > self.rows_left => {}
            Sieve::Row(row) => {
                self.rows_left -= 1;
                let mut recurrence = Recurrence::new(row, self.vocabulary);
                for errors in (if is_alone { budget } else { 0 }..(row.levels() as u8).min(budget + 1)).rev() {
                    let Some(within) = recurrence.blocks(errors.into())? else { continue };
                    for (block, bound) in bounds.iter_mut().enumerate() {
                        *bound = (*bound).max(if within.contains(block) { 0 } else { errors + 1 });
                    }
                }
            }
            Sieve::All(parts) => {
                for part in parts {
                    let more = self.bounds(part, budget, false)?;
                    bounds.iter_mut().zip(more).for_each(|(bound, more)| *bound = more.saturating_add(*bound));
                    // Searching so few blocks is quicker than looking up another row.
                    if count_up_to(&bounds, budget) <= blocks / 256 {
                        break;
                    }
                }
            }
            Sieve::Any(choices) => {
                bounds.fill(RULED_OUT);
                for choice in choices {
                    let other = self.bounds(choice, budget, is_alone)?;
                    bounds.iter_mut().zip(other).for_each(|(bound, other)| *bound = other.min(*bound));
                    if are_most(count_up_to(&bounds, 0), blocks) {
                        return Ok(vec![0; blocks]);
                    }
                }
            }
            Sieve::Within(errors, inner) => {
                bounds = self.bounds(inner, *errors, true)?;
                bounds.iter_mut().for_each(|bound| *bound = cap(*bound, *errors));
            }
            Sieve::Marked(mark) => {
                let marked = self.vocabulary.marked_blocks(mark)?;
                bounds = (0..blocks).map(|block| if marked.contains(block) { 0 } else { RULED_OUT }).collect();
            }
        }
        Ok(bounds)
    }
}
