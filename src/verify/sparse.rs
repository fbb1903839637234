//! Sparse dynamic programming for linear patterns (Fredriksson and Grabowski, 2008), as [`Chainer`] does it.
//!
//! O(nm) at worst, and near O(n) where the first piece is rare. Edits that shift symbols take m times more. Both ends
//! of a span take up to a factor of the width of a negative gap more.

use super::chaining::Chainer;
use super::verifier::{Cache, Declined, Input, SearchKind, Verifier};
use crate::pattern::{Edges, Linear, Metric};
use crate::span::Span;
use crate::text::with_symbols;

pub struct SparseDp(Chainer);

impl SparseDp {
    pub fn new(linear: &Linear, metric: Metric, edges: Edges) -> Self {
        Self(Chainer::new(linear, metric, edges))
    }
}

impl Verifier for SparseDp {
    fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        if input.kind == SearchKind::First {
            return Err(Declined);
        }
        let (cache, earlier) = (cache.get(), out.len());
        with_symbols!(input.line, line => self.0.find(line, 0, input.window.clone(), input.kind, cache, out));
        input.kind.reduce(out, earlier);
        Ok(())
    }
}
