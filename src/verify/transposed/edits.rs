//! Transposition-invariant edit distance, as Mäkinen, Navarro and Ukkonen (2005) define it: Wagner and Fischer's
//! programme from each start, under each constant that can be the best. O(nm²c) for c such constants, so c = O(km).
//!
//! If k symbols may be substituted or deleted, then one of the first k + 1 is exactly on a value, unless none is.

use crate::pattern::{Class, Edges, Edits, Linear, Metric};
use crate::span::{self, Span};
use crate::text::Symbols;
use crate::text::decimal::{NOT_A_NUMBER, Value};
use crate::verify::chaining::{self, Chainer};
use crate::verify::verifier::{Cache, Declined, Input, Verifier};

pub struct TransposedEdits {
    /// The symbols of which a match has one right, if it has any.
    witnesses: Vec<Value>,
    /// Whether every symbol can be wrong, so that any constant does.
    needs_no_witness: bool,
    max_len: usize,
    chainer: Chainer,
}

#[derive(Default)]
struct Buffers {
    constants: Vec<Value>,
    lowered: Vec<Value>,
    chaining: chaining::Buffers,
}

impl TransposedEdits {
    /// The pattern has no gaps.
    pub fn new(linear: &Linear, edits: Edits, edges: Edges) -> Self {
        let lost = edits.most(edits.prices.substitute).max(edits.deletions());
        Self {
            witnesses: linear.pieces[0].iter().filter_map(Class::number).take(lost.saturating_add(1)).collect(),
            needs_no_witness: lost >= linear.symbols(),
            max_len: linear.symbols().saturating_add(edits.most(edits.prices.insert)),
            chainer: Chainer::new(linear, Metric::Edits(edits), edges),
        }
    }
}

impl Verifier for TransposedEdits {
    fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        let &Input { line: Symbols::Values(series), ref window, kind } = input else { return Err(Declined) };
        let (Buffers { constants, lowered, chaining }, earlier) = (cache.get(), out.len());
        // Each stretch holds the spans that start in its first half.
        for first in (window.start..=window.end).step_by(self.max_len) {
            let stretch = first..first.saturating_add(self.max_len.saturating_mul(2) - 1).min(window.end);
            let numbers = series[stretch.clone()].iter().filter(|&&value| value != NOT_A_NUMBER);
            constants.clear();
            constants.extend(numbers.flat_map(|value| self.witnesses.iter().map(move |wanted| value - wanted)));
            constants.extend(self.needs_no_witness.then_some(0));
            constants.sort_unstable();
            constants.dedup();
            // With a value on each side, the edges of the line are where they were.
            let (seen, known) = (span::widen(stretch.clone(), 1, 0..series.len()), out.len());
            for constant in constants.iter() {
                lowered.clear();
                lowered.extend(series[seen.clone()].iter().map(|value| value - constant));
                self.chainer.find(lowered, 0, first - seen.start..stretch.end - seen.start, kind, chaining, out);
                kind.reduce(out, known);
            }
            for span in &mut out[known..] {
                *span = span.moved_to(seen.start + span.start..seen.start + span.end);
            }
            if out[known..].iter().any(|span| kind.is_met_by(span.cost)) {
                break;
            }
        }
        kind.reduce(out, earlier);
        Ok(())
    }
}
