//! Finds which patterns occur in one record, and in what order.

use std::ops::Range;

use super::RecordVerifier;
use super::sweeper::Sweeper;
use super::symbols::Record;
use super::windows::Window;
use crate::meta::chain::GaveUp;
use crate::pattern::Cost;
use crate::span::Span;
use crate::verify::SearchKind;

/// So many ends are quick to list, whatever the pattern.
const FEW_ENDS: usize = 64;

impl RecordVerifier<'_> {
    /// One span for each pattern that is new, in the order in which they end. With one pattern, it may be a mere stretch.
    pub(super) fn new_patterns(&mut self, record: Record, spans: &mut Vec<Span>) -> Result<Option<Cost>, GaveUp> {
        let (info, earlier) = (self.sweeper.info, spans.len());
        self.seen_patterns.resize(info.query.sources.len(), false);
        let pattern = |branch: u32| info.query.branches[branch as usize].pattern;
        for window in self.windows.iter().filter(|window| !self.seen_patterns[pattern(window.branch)]) {
            let mut search = EndFinder { sweeper: &mut self.sweeper, record, window, spans: &mut self.offers };
            let ends = match info.may_be_empty(window.branch) {
                true => search.first_end_or_empty()?,
                false if info.query.sources.len() > 1 => search.first_end()?,
                false => search.first_stretch(SearchKind::Any)?.map(|(stretch, _)| stretch),
            };
            spans.extend(ends.map(|ends| Span { branch: window.branch, ..Span::new(ends, 0) }));
        }
        spans[earlier..].sort_by_key(|span| (span.end, span.branch));
        if !self.needs.repeats_patterns {
            spans[earlier..].iter().for_each(|span| self.seen_patterns[pattern(span.branch)] = true);
        }
        Ok((spans.len() > earlier).then_some(0))
    }
}

struct EndFinder<'a, 'p> {
    sweeper: &'a mut Sweeper<'p>,
    record: Record<'a>,
    window: &'a Window,
    spans: &'a mut Vec<Span>,
}

impl EndFinder<'_, '_> {
    /// Sweeps for the spans that end within a stretch, and perhaps some that end before.
    fn sweep(&mut self, ends: Range<usize>, kind: SearchKind) -> Result<Option<Span>, GaveUp> {
        let Window { branch, range } = self.window;
        let window = self.sweeper.info.extent(*branch).before(self.record.text, ends.start, range.start)..ends.end;
        self.spans.clear();
        self.sweeper.sweep(self.record, *branch, window, kind, self.spans)?;
        Ok(self.spans.iter().copied().min_by_key(|span| span.end))
    }

    /// The first of some growing stretches in which a span ends, with what the sweep gave for it.
    fn first_stretch(&mut self, kind: SearchKind) -> Result<Option<(Range<usize>, Span)>, GaveUp> {
        let Range { start, end } = self.window.range;
        let mut clear = start;
        while clear < end {
            let stretch = clear..end.min(clear + FEW_ENDS.max(clear - start));
            if let Some(span) = self.sweep(stretch.clone(), kind)? {
                return Ok(Some((stretch, span)));
            }
            clear = stretch.end;
        }
        Ok(None)
    }

    /// The span that ends first. Halving its stretch can be far quicker than listing all the ends in it.
    fn first_end(&mut self) -> Result<Option<Range<usize>>, GaveUp> {
        let Some((mut stretch, _)) = self.first_stretch(SearchKind::Any)? else { return Ok(None) };
        while stretch.len() > FEW_ENDS {
            let middle = stretch.start.midpoint(stretch.end);
            let is_reached = self.sweep(stretch.start..middle, SearchKind::Any)?.is_some();
            *if is_reached { &mut stretch.end } else { &mut stretch.start } = middle;
        }
        Ok(self.sweep(stretch, SearchKind::Ends)?.as_ref().map(Span::range))
    }

    /// The span that ends first, for a pattern that may have empty ones. One of those is taken only if there is no other.
    fn first_end_or_empty(&mut self) -> Result<Option<Range<usize>>, GaveUp> {
        let span = match self.first_stretch(SearchKind::Ends)? {
            Some((_, span)) => Some(span),
            None => self.sweep(self.window.range.clone(), SearchKind::Any)?,
        };
        Ok(span.as_ref().map(Span::range))
    }
}
