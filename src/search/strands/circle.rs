//! Searches a sequence as a circle, by unrolling it for a little more than a turn.
//!
//! No span takes a letter twice. The span that passes the sequence's end is chosen first, and the circle is then cut
//! behind it and searched as a line. Assertions see round the circle.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::matches::StrandMatches;
use crate::meta::Want;
use crate::output::StrandSpan;
use crate::pattern::Cost;
use crate::span::Span;

/// The sequence goes on for so many contexts past its end, where spans compete with the one that passes it.
const LOOK_AHEAD: usize = 8;

pub struct Circle<'a> {
    unrolled: Vec<u8>,
    /// Where the sequence itself lies in `unrolled`.
    turn: Range<usize>,
    /// The most letters around a position that bear on its spans, up to a turn.
    context: usize,
    /// Searches a range of a text.
    search: &'a mut dyn FnMut(&[u8], Range<usize>) -> StrandMatches,
}

impl<'a> Circle<'a> {
    /// `letters` is not empty.
    pub fn new(
        letters: &[u8],
        context: Option<usize>,
        search: &'a mut dyn FnMut(&[u8], Range<usize>) -> StrandMatches,
    ) -> Self {
        let (length, context) = (letters.len(), context.unwrap_or(usize::MAX).min(letters.len()));
        let turn = 2 * context..2 * context + length;
        let before = letters.iter().cycle().skip(2 * length - turn.start).take(turn.start);
        let after = letters.iter().cycle().take((LOOK_AHEAD * context).min(length) + context);
        Self { unrolled: before.chain(letters).chain(after).copied().collect(), turn, context, search }
    }

    /// Each span starts within the sequence, and may end past it. Spans for which `rivals` is equal compete.
    pub fn matches(mut self, want: Want, rivals: impl Fn(&Span) -> usize) -> StrandMatches {
        let mut matches = if want == Want::Overlapping { self.by_end() } else { self.chosen(rivals) };
        let length = self.turn.len();
        for StrandSpan { span, .. } in &mut matches.spans {
            let start = (span.start + length - self.turn.start) % length;
            *span = span.moved_to(start..start + span.range().len());
        }
        matches
    }

    fn within(&mut self, range: Range<usize>) -> StrandMatches {
        (self.search)(&self.unrolled, range)
    }

    fn by_end(&mut self) -> StrandMatches {
        let (turn, length) = (self.turn.clone(), self.turn.len());
        let mut matches = self.within(turn.start - self.context..turn.end);
        matches.spans.retain(|stranded| stranded.span.end > turn.start);
        let too_long = matches.spans.iter().filter(|stranded| stranded.span.range().len() > length);
        let ends = BTreeSet::from_iter(too_long.map(|stranded| stranded.span.end));
        matches.spans.retain(|stranded| !ends.contains(&stranded.span.end));
        for &end in &ends {
            let mut last_turn = self.within(end - length..end);
            last_turn.spans.retain(|stranded| stranded.span.end == end);
            matches.append(last_turn, 0);
        }
        if !ends.is_empty() {
            matches.rate_by_spans();
        }
        matches
    }

    fn chosen(&mut self, rivals: impl Fn(&Span) -> usize) -> StrandMatches {
        let (turn, length) = (self.turn.clone(), self.turn.len());
        let mut matches = self.within(turn.start..turn.end + (LOOK_AHEAD * self.context).min(length - 1));
        let mut cuts = BTreeMap::new();
        for StrandSpan { span, .. } in &matches.spans {
            if span.start < turn.end && turn.end < span.end {
                let mut best = (Cost::MAX, span.end - length);
                if span.range().len() > length {
                    self.find_cheapest_cut(turn.clone(), &|other| rivals(other) == rivals(span), &mut best);
                }
                cuts.insert(rivals(span), best.1);
            }
        }
        matches.spans.retain(|stranded| stranded.span.end <= turn.end && !cuts.contains_key(&rivals(&stranded.span)));
        for &cut in BTreeSet::from_iter(cuts.values()) {
            let mut line = self.within(cut..cut + length);
            line.spans.retain(|stranded| cuts.get(&rivals(&stranded.span)) == Some(&cut));
            matches.append(line, 0);
        }
        if !cuts.is_empty() {
            matches.rate_by_spans();
        }
        matches
    }

    /// Looks among `cuts`, by branch and bound, for the first that leaves a line with a cheaper span than `best` does.
    fn find_cheapest_cut(&mut self, cuts: Range<usize>, counts: &dyn Fn(&Span) -> bool, best: &mut (Cost, usize)) {
        let found = self.within(cuts.start..cuts.end - 1 + self.turn.len());
        let spans = found.spans.iter().map(|stranded| stranded.span).filter(counts);
        let cost = spans.map(|span| span.cost).min().unwrap_or(Cost::MAX);
        if cost >= best.0 {
            return;
        }
        if cuts.len() == 1 {
            *best = (cost, cuts.start);
            return;
        }
        let middle = cuts.start.midpoint(cuts.end);
        self.find_cheapest_cut(cuts.start..middle, counts, best);
        self.find_cheapest_cut(middle..cuts.end, counts, best);
    }
}
