//! Decides one record: runs the verifiers over the windows that the filter left.

mod spans;
mod which;

use std::ops::Range;

use super::{Findings, Found, Needs, Want};
use crate::meta::chain::GaveUp;
use crate::meta::verifiers::Verifiers;
use crate::meta::{QueryInfo, Strategy};
use crate::pattern::{Cost, Edges};
use crate::span::{self, Span};
use crate::text::Symbols;
use crate::verify::{Cache, Input, SearchKind};

#[derive(Clone, Copy)]
pub struct Record<'a> {
    /// Without the CR of a CRLF ending.
    pub plain: Symbols<'a>,
    pub whole: Symbols<'a>,
}

impl<'a> Record<'a> {
    pub fn alike(symbols: Symbols<'a>) -> Self {
        Self { plain: symbols, whole: symbols }
    }

    pub fn for_branch(self, info: &QueryInfo, branch: u32) -> Symbols<'a> {
        if info.query.branches[branch as usize].sees_carriage_return { self.whole } else { self.plain }
    }
}

/// A long window is verified in sections of at least this size, so that its spans fit the cache.
const SECTION: usize = 4096;

/// Where sections cannot be short, a match is first sought in this much of a window, and then in some times more.
const GLANCE: usize = 128;
const GLANCE_GROWTH: usize = 16;

/// The end of the section from `start`, and that of all that has to be seen to settle it.
fn section(start: usize, end: usize, horizon: usize) -> (usize, usize) {
    let size = SECTION.max(horizon.saturating_mul(8));
    if (end - start) / 2 < size { (end, end) } else { (start + size, start + size + horizon) }
}

/// A stretch that holds whole any span of the branch that it touches.
#[derive(Clone)]
struct Window {
    branch: u32,
    range: Range<usize>,
}

pub struct RecordVerifier<'p> {
    pub needs: Needs,
    windows: Vec<Window>,
    /// Those that touch the section in hand.
    touching: Vec<Window>,
    sweeper: Sweeper<'p>,
    candidates: Vec<Span>,
    /// For each window, the candidates that it has yet to offer.
    listed: Vec<Range<usize>>,
    seen_patterns: Vec<bool>,
}

/// The allocations of a [`RecordVerifier`], kept between texts.
#[derive(Default)]
pub struct RecordCache {
    windows: Vec<Window>,
    touching: Vec<Window>,
    candidates: Vec<Span>,
    listed: Vec<Range<usize>>,
    verifiers: Cache,
}

struct Sweeper<'p> {
    info: &'p QueryInfo,
    verifiers: &'p Verifiers,
    cache: Cache,
}

impl Sweeper<'_> {
    fn sweep(
        &mut self,
        record: Record,
        branch: u32,
        range: Range<usize>,
        kind: SearchKind,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        if range.len() < self.info.shortest(branch) {
            return Ok(());
        }
        let earlier = out.len();
        let input = Input { line: record.for_branch(self.info, branch), window: range, kind };
        self.verifiers.chain(branch).verify(&input, &mut self.cache, out)?;
        out[earlier..].iter_mut().for_each(|span| span.branch = branch);
        Ok(())
    }

    /// `spare` is left empty.
    fn matches(
        &mut self,
        record: Record,
        branch: u32,
        range: Range<usize>,
        spare: &mut Vec<Span>,
    ) -> Result<bool, GaveUp> {
        spare.clear();
        self.sweep(record, branch, range, SearchKind::Any, spare)?;
        Ok(spare.drain(..).next().is_some())
    }

    /// Whether a small share of a window, at its start, has a match.
    fn matches_early(&mut self, record: Record, Window { branch, range }: &Window, spare: &mut Vec<Span>) -> bool {
        let longest = if self.info.may_give_up() { 0 } else { range.len() / GLANCE_GROWTH };
        let lengths = std::iter::successors(Some(GLANCE), |length| length.checked_mul(GLANCE_GROWTH));
        let mut glances =
            lengths.take_while(|&length| length <= longest).map(|length| range.start..range.start + length);
        glances.any(|glance| self.matches(record, *branch, glance, spare).unwrap_or(false))
    }
}

impl<'p> RecordVerifier<'p> {
    #[inline]
    pub fn new(strategy: &'p Strategy, needs: Needs, cache: RecordCache) -> Self {
        let RecordCache { windows, touching, candidates, listed, verifiers: cache } = cache;
        let sweeper = Sweeper { info: &strategy.info, verifiers: &strategy.verifiers, cache };
        Self { needs, windows, touching, sweeper, candidates, listed, seen_patterns: Vec::new() }
    }

    #[inline]
    pub fn into_cache(self) -> RecordCache {
        let Self { windows, touching, candidates, listed, sweeper, .. } = self;
        RecordCache { windows, touching, candidates, listed, verifiers: sweeper.cache }
    }

    pub fn forget_patterns(&mut self) {
        self.seen_patterns.clear();
    }

    /// Asks for the branch to be verified around these positions, as far as `bounds` go.
    #[inline]
    pub fn add_window(&mut self, branch: u32, candidate: Range<usize>, bounds: Range<usize>) {
        let max_len = self.sweeper.info.max_len(branch);
        if bounds.len() > max_len && self.sweeper.info.query.options.edges == Edges::Record {
            return;
        }
        let range = span::widen(candidate, max_len, bounds);
        match self.windows.last_mut() {
            _ if range.start > range.end => {}
            Some(last) if last.branch == branch && (last.range.start..=last.range.end).contains(&range.start) => {
                last.range.end = last.range.end.max(range.end);
            }
            _ => self.windows.push(Window { branch, range }),
        }
    }

    /// Decides the record at `place` by the windows added since the last.
    pub fn decide(&mut self, record: Record, place: Range<usize>, findings: &mut Findings) {
        self.windows.sort_by_key(|window| (window.branch, window.range.start));
        self.windows.dedup_by(|next, kept| {
            let touches = next.branch == kept.branch && next.range.start <= kept.range.end;
            kept.range.end = if touches { kept.range.end.max(next.range.end) } else { kept.range.end };
            touches
        });
        let earlier = findings.spans.len();
        let verdict = match self.needs.want {
            Want::Count | Want::Records => self.lowest_cost(record, SearchKind::Any, false),
            Want::Costs => self.lowest_cost(record, SearchKind::Cheapest, false),
            Want::Spans | Want::Overlapping => self.spans(record, &mut findings.spans),
            Want::Patterns => self.new_patterns(record, &mut findings.spans),
        };
        self.windows.clear();
        if let Ok(Some(_)) = verdict {
            self.finish_spans(record, earlier, findings);
        } else {
            findings.spans.truncate(earlier);
        }
        if let Some(cost) = verdict.unwrap_or(Some(0)) {
            findings.records.push(Found {
                range: place,
                cost,
                spans: earlier..findings.spans.len(),
                is_undecided: verdict.is_err(),
            });
        }
    }

    /// Whether the branch matches within `range`.
    pub fn matches(&mut self, record: Record, branch: u32, range: Range<usize>) -> bool {
        self.sweeper.matches(record, branch, range, &mut self.candidates).unwrap_or(false)
    }

    fn lowest_cost(&mut self, record: Record, kind: SearchKind, only_empty: bool) -> Result<Option<Cost>, GaveUp> {
        let (mut lowest, mut fault) = (None, Ok(()));
        for window in &self.windows {
            if only_empty && !self.sweeper.info.may_be_empty(window.branch) {
                continue;
            }
            let (mut next, max_len) = (Some(window.range.start), self.sweeper.info.max_len(window.branch));
            if kind == SearchKind::Any
                && max_len > GLANCE
                && self.sweeper.matches_early(record, window, &mut self.candidates)
            {
                return Ok(Some(0));
            }
            while let Some(start) = next {
                let (settled, seen) = section(start, window.range.end, max_len);
                self.candidates.clear();
                fault = fault.and(self.sweeper.sweep(record, window.branch, start..seen, kind, &mut self.candidates));
                lowest = self.candidates.iter().map(|span| span.cost).chain(lowest).min();
                if lowest.is_some_and(|cost| kind == SearchKind::Any || cost == 0) {
                    return Ok(lowest);
                }
                next = (settled < window.range.end && fault.is_ok()).then_some(settled);
            }
        }
        fault.map(|()| lowest)
    }

    /// Aligns the spans from `earlier` on if that is needed, and turns characters into bytes.
    fn finish_spans(&mut self, record: Record, earlier: usize, findings: &mut Findings) {
        let Sweeper { info, verifiers, cache } = &mut self.sweeper;
        let is_decoded = [record.plain, record.whole].iter().any(|symbols| matches!(symbols, Symbols::Chars(_)));
        if !is_decoded && !self.needs.captures && !self.needs.wrong_symbols {
            return;
        }
        for index in earlier..findings.spans.len() {
            let span = findings.spans[index];
            let symbols = record.for_branch(info, span.branch);
            if self.needs.captures || self.needs.wrong_symbols {
                let counts_errors = info.query.metric(&info.query.branches[span.branch as usize]).edits().is_some();
                let aligner = || verifiers.aligner(span.branch);
                let aligner = (self.needs.captures || span.cost > 0).then(aligner).flatten();
                let least = if counts_errors { span.cost } else { 0 };
                findings.alignments.push(
                    aligner.and_then(|aligner| aligner.align(symbols, span.range(), least, cache)).unwrap_or_default(),
                );
            }
            if let Symbols::Chars(decoded) = symbols {
                findings.move_spans(index..index + 1, |range| decoded.offset(range.start)..decoded.offset(range.end));
            }
        }
    }
}
