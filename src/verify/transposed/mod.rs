//! Matches a pattern of numbers plus any one constant.
//!
//! The starts are taken in turn, each with the constants that it can reach. Once that costs more than it would to take
//! them all at once, that is done instead. Where both are dear, the spans of a lower budget are found first.

mod apart;
mod at_once;
mod by_layouts;
mod by_starts;
mod cheaper;
mod constants;
mod grid;
mod index;
mod median;
mod network;
mod revolving;
mod sieve;
mod site;
mod sparse;

use std::ops::Range;
use std::sync::OnceLock;

use apart::Apart;
pub use by_layouts::Columns;
use constants::Constants;
use network::Network;
pub use revolving::Revolving;
pub use sieve::Rows;
use sieve::Sieve;
use site::Site;
use sparse::Sparse;

use super::{Cache, Gapped, GaveUp, SearchKind, Sums, Verifier};
use crate::pattern::{Class, Edges, Linear, Metric, Tolerance};
use crate::simd::Isa;
use crate::span::Span;
use crate::text::Symbols;
use crate::text::decimal::{LARGEST, NOT_A_NUMBER, Value};

/// A longer pattern without gaps seldom gets as far as its median.
const LONGEST_SIFTED_PIECE: usize = 16;

/// A sorting network for more symbols is slower than finding each median.
const LONGEST_NETWORK: usize = 256;

pub struct Transposed {
    linear: Linear,
    isa: Isa,
    /// The same with a lower budget, if there is one.
    cheaper: OnceLock<Option<Box<Self>>>,
    gapped: Gapped,
    /// The same with twice the δ and no γ. A match passes this with the constant that its first symbol gives.
    loose: Gapped,
    dense: Option<Sums>,
    sparse: Option<Sparse>,
    /// If the pattern can be taken by its layouts.
    network: Option<OnceLock<Network>>,
    sieve: Option<Sieve>,
    apart: Option<Apart>,
    constants: Constants,
    /// The most that the gaps go back in all.
    lag: usize,
    max_len: usize,
    tolerance: Tolerance,
    edges: Edges,
}

/// A token that is no number is far from the pattern under every constant.
fn is_usable(value: Value) -> bool {
    value != NOT_A_NUMBER
}

/// The values of each piece, if every symbol is a number.
fn numbers_of(linear: &Linear) -> Option<Vec<Vec<Value>>> {
    linear.pieces.iter().map(|piece| piece.iter().map(Class::number).collect()).collect()
}

/// The last decimal place that some values use.
fn last_place<'a>(values: impl Iterator<Item = &'a Value> + Clone) -> Value {
    let places = (0..LARGEST.ilog10()).map(|power| Value::pow(10, power));
    places.take_while(|unit| values.clone().all(|value| value % unit == 0)).last().unwrap_or(1)
}

impl Transposed {
    pub fn new(linear: &Linear, tolerance: Tolerance, edges: Edges, isa: Isa) -> Self {
        let loose = Tolerance { delta: 2 * tolerance.delta, gamma: None, excused: Some(0) };
        let [gapped, loose] =
            [tolerance, loose].map(|bounds| Gapped::new(linear, Metric::Transposed(bounds), edges, isa));
        // Without gaps, δ and the excuses soon rule a start out, but γ only once its median is known.
        let is_worth_sifting =
            !linear.gaps.is_empty() || tolerance.gamma.is_some() && linear.symbols() <= LONGEST_SIFTED_PIECE;
        let has_layouts =
            edges == Edges::Any && linear.symbols() <= LONGEST_NETWORK && !linear.pieces.iter().any(Vec::is_empty);
        let constants = Constants::new(linear, tolerance);
        Self {
            sparse: Sparse::new(linear, &constants.counts, tolerance).filter(|_| !linear.gaps.is_empty()),
            network: has_layouts.then(OnceLock::new),
            gapped,
            loose,
            dense: Sums::new(linear, Metric::Tolerance(tolerance), edges, isa).map(|sums| sums.transposing(linear)),
            sieve: Sieve::new(linear, tolerance, isa).filter(|_| is_worth_sifting),
            apart: Apart::new(linear, tolerance),
            linear: linear.clone(),
            isa,
            cheaper: OnceLock::new(),
            constants,
            max_len: linear.to_node().longest(None, false).unwrap_or(usize::MAX),
            lag: linear.lag(),
            tolerance,
            edges,
        }
    }

    fn network(&self) -> Option<&Network> {
        Some(self.network.as_ref()?.get_or_init(|| Network::new(self.linear.symbols(), self.tolerance)))
    }

    fn first_piece(&self) -> &[Value] {
        &self.constants.values[..self.linear.pieces[0].len()]
    }
}

impl Verifier for Transposed {
    fn sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut Cache,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        if let Symbols::Values(series) = line {
            Site::new(self, (series, window), goal).sweep(goal == SearchKind::Shown, cache, out);
        }
        Ok(())
    }
}
