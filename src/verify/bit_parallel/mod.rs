//! Wu and Manber's bit-parallel search (1992) for a linear pattern, under a small Hamming or Levenshtein distance.
//!
//! It is turned on its side: a word holds positions of the text, not of the pattern, so that a gap of any width or
//! sign is a shift and a spread. O(km⌈n/w⌉).
//!
//! Bits do not say where their match began. So one pass finds one end of every span, and a pass back from each of
//! those finds the other.

mod pass;
mod row;

use std::ops::Range;
use std::sync::OnceLock;

use pass::{RowOp, RowPass};
use row::{BITS, BitRow, LAYERS};

use super::traversal::Traversal;
use super::verifier::{Cache, Declined, Input, SearchKind, Verifier};
use crate::pattern::{Cost, Edges, Edits, Linear, Look, Prices};
use crate::simd::Isa;
use crate::span::Span;
use crate::text::Symbols;

/// A window is held whole, at about three bytes a symbol.
const LONGEST_WINDOW: usize = 1 << 26;

/// The passes back from each end may cover a window this many times. Beyond that Sellers' programme is faster, whose
/// vectors hold an eighth as many positions.
const MOST_PASSES: usize = 8;

pub struct BitParallel {
    linear: Linear,
    /// Forward and reversed.
    steps: [OnceLock<Vec<RowOp>>; 2],
    edits: Edits,
    edges: Edges,
    /// With one, a span need not begin where its first piece does, nor end with its last.
    has_negative_gap: bool,
    /// The length of every span, if they have only one and are not empty.
    fixed_len: Option<usize>,
    min_len: usize,
    max_len: usize,
    isa: Isa,
}

/// For the pass over the whole window, and for those back from each end.
#[derive(Default)]
struct Buffers([BitBuffer; 2]);

#[derive(Default)]
struct BitBuffer {
    text: Vec<u8>,
    row: BitRow,
}

impl BitParallel {
    pub const LARGEST_BUDGET: usize = LAYERS - 1;

    pub fn accepts(linear: &Linear, edits: Edits) -> bool {
        let has_unit_costs = [Prices::MISMATCHES, Prices::EDITS].contains(&edits.prices);
        let is_small = edits.most_errors() == 0 || has_unit_costs && edits.most_errors() <= Self::LARGEST_BUDGET;
        is_small && linear.pieces.iter().flatten().all(|class| class.number().is_none())
    }

    pub fn new(linear: &Linear, edits: Edits, edges: Edges, isa: Isa) -> Self {
        let has_negative_gap = linear.lag() > 0;
        let widths = linear.gaps.iter().map(|gap| gap.max.map_or(usize::MAX, |max| max.max(0) as usize));
        let max_len = widths.fold(linear.symbols() + edits.most(edits.prices.insert), usize::saturating_add);
        let is_fixed = !edits.changes_length() && !has_negative_gap && max_len == linear.shortest() && max_len > 0;
        let min_len = linear.shortest_under(edits);
        let (linear, fixed_len) = (linear.clone(), is_fixed.then_some(max_len));
        Self { linear, steps: Default::default(), edits, edges, has_negative_gap, fixed_len, min_len, max_len, isa }
    }

    /// Leaves in the buffer's row the positions at which the matches that begin among `starts` finish.
    fn pass(&self, line: &[u8], traversal: &Traversal, starts: Range<usize>, BitBuffer { text, row }: &mut BitBuffer) {
        let steps = self.steps[usize::from(traversal.backward)].get_or_init(|| match traversal.backward {
            true => pass::compile(&self.linear.reversed(), self.edits),
            false => pass::compile(&self.linear, self.edits),
        });
        let checks_edges = self.edges != Edges::Any && !self.has_negative_gap;
        row.open(starts, self.edits.most_errors());
        if checks_edges {
            row.retain(|position| traversal.may_enter(self.edges, line, position));
        }
        let (has_indels, text) = (self.edits.changes_length(), text.as_chunks().0);
        self.isa.run(RowPass { steps, has_indels, line, traversal, text, row });
        if checks_edges {
            row.retain(|position| traversal.may_leave(self.edges, line, position));
        }
    }

    /// The cost of a match that has so much of the budget left.
    fn cost(&self, left: usize) -> Cost {
        (self.edits.most_errors() - left) as Cost
    }
}

impl BitBuffer {
    fn read(&mut self, line: &[u8], traversal: &Traversal) {
        self.text.clear();
        self.text.extend_from_slice(&line[traversal.window.clone()]);
        if traversal.backward {
            self.text.reverse();
        }
        self.text.resize((traversal.len() + 1).next_multiple_of(BITS), 0);
    }
}

/// It declines symbols that are wider than bytes, and dense spans. With a negative gap it declines to place a span,
/// but still rules out a window that has none.
impl Verifier for BitParallel {
    fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        let &Input { line: Symbols::Bytes(line), ref window, kind } = input else { return Err(Declined) };
        if kind == SearchKind::First || window.len() > LONGEST_WINDOW {
            return Err(Declined);
        }
        let (Buffers([whole, single]), length) = (cache.get(), window.len());
        let backward = kind.is_by_start() && self.fixed_len.is_none() && !self.has_negative_gap;
        let onward = Traversal { window: window.clone(), backward };
        whole.read(line, &onward);
        self.pass(line, &onward, 0..length + 1, whole);
        let Some((most_left, best)) = whole.row.best() else { return Ok(()) };
        if self.has_negative_gap && (kind.wants_extents() || self.edges != Edges::Any) {
            return Err(Declined);
        }
        if !kind.wants_extents() {
            out.push(Span::new(window.start..window.start, self.cost(most_left)));
            return Ok(());
        }
        if let Some(span_len) = self.fixed_len {
            let span = |(end, left)| Span::new(onward.range(end - span_len, end), self.cost(left));
            out.extend(whole.row.matches().map(span));
            return Ok(());
        }
        // A match with budget to spare has dearer neighbours on both sides, each of which would take a pass back.
        if kind == (SearchKind::Starts { unrivalled: true }) {
            whole.row.retain(|position| position == best || position.abs_diff(best) >= self.min_len);
        }
        // A pattern that is anchored there ends where the pass began, so no pass back is needed.
        if backward && self.linear.after.contains(&Look::End) {
            let spans = whole.row.matches().filter(|&(position, _)| position > 0);
            out.extend(spans.map(|(position, left)| Span::new(onward.range(0, position), self.cost(left))));
            return Ok(());
        }
        let words = |symbols: usize| symbols / BITS + 1;
        if whole.row.count().saturating_mul(words(self.max_len.min(length))) > MOST_PASSES * words(length) {
            return Err(Declined);
        }
        let back = Traversal { window: window.clone(), backward: !backward };
        single.read(line, &back);
        for from in whole.row.matches().map(|(position, _)| length - position) {
            self.pass(line, &back, from..from + 1, single);
            single.row.clip(from + 1..length + 1);
            out.extend(single.row.best().map(|(left, to)| Span::new(back.range(from, to), self.cost(left))));
        }
        Ok(())
    }
}
