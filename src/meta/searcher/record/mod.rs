//! Decides one record: runs the verifiers over the windows around its candidates.

mod seams;
mod spans;
mod sweeper;
mod symbols;
mod ties;
mod which;
mod windows;

use std::ops::Range;

pub use seams::Seams;
use sweeper::{SweepCache, Sweeper};
pub use symbols::Record;
use windows::{SECTION, Window, section};

use super::{Findings, Found, Needs, Want};
use crate::meta::Strategy;
use crate::meta::chain::GaveUp;
use crate::pattern::{Cost, Slot};
use crate::span::Span;
use crate::verify::SearchKind;

/// Where sections cannot be short, a match is first sought in this much of a window, and then in some times more.
const GLANCE: usize = 128;
const GLANCE_GROWTH: usize = 16;

pub struct RecordVerifier<'p> {
    pub needs: Needs,
    /// The candidates of the next record, and then its windows.
    windows: Vec<Window>,
    /// The windows that touch the section in hand.
    touching: Vec<Window>,
    sweeper: Sweeper<'p>,
    /// The spans that compete to be shown.
    offers: Vec<Span>,
    /// For each window, the offers that it has yet to make.
    listed: Vec<Range<usize>>,
    seen_patterns: Vec<bool>,
}

/// The allocations of a [`RecordVerifier`], kept between texts.
#[derive(Default)]
pub struct RecordCache {
    windows: Vec<Window>,
    touching: Vec<Window>,
    offers: Vec<Span>,
    listed: Vec<Range<usize>>,
    sweeps: Box<SweepCache>,
}

impl<'p> RecordVerifier<'p> {
    #[inline]
    pub fn new(strategy: &'p Strategy, needs: Needs, cache: RecordCache) -> Self {
        let RecordCache { windows, touching, offers, listed, sweeps } = cache;
        let sweeper = Sweeper { info: &strategy.info, verifiers: &strategy.verifiers, cache: sweeps };
        Self { needs, windows, touching, sweeper, offers, listed, seen_patterns: Vec::new() }
    }

    #[inline]
    pub fn into_cache(self) -> RecordCache {
        let Self { windows, touching, offers, listed, sweeper, .. } = self;
        RecordCache { windows, touching, offers, listed, sweeps: sweeper.cache }
    }

    pub fn forget_patterns(&mut self) {
        self.seen_patterns.clear();
    }

    /// Asks for the branch to be verified around these positions of the next record.
    #[inline]
    pub fn add_candidate(&mut self, branch: u32, range: Range<usize>) {
        self.windows.push(Window { branch, range });
    }

    /// Decides a record by the candidates added since the last. Spans lie within `bounds`, and the record at `place`.
    pub fn decide(&mut self, record: Record, bounds: Range<usize>, place: Range<usize>, findings: &mut Findings) {
        self.sweeper.forget_record();
        windows::widen(self.sweeper.info, record, bounds, &mut self.windows);
        let earlier = findings.spans.len();
        let verdict = match self.needs.want {
            Want::Count | Want::Records => self.lowest_cost(record, SearchKind::Any, false),
            Want::Costs => self.lowest_cost(record, SearchKind::Cheapest, false),
            Want::Spans | Want::Overlapping => self.spans(record, &mut findings.spans),
            Want::Patterns => self.new_patterns(record, &mut findings.spans),
        };
        self.windows.clear();
        if let Ok(Some(_)) = verdict {
            self.align_spans(record, earlier, findings);
        } else {
            findings.spans.truncate(earlier);
        }
        if let Some(cost) = verdict.unwrap_or(Some(0)) {
            let spans = earlier..findings.spans.len();
            findings.records.push(Found { range: place, cost, spans, is_undecided: verdict.is_err() });
        }
    }

    /// Whether the branch matches within `range` of the record that was decided last.
    pub fn matches(&mut self, record: Record, branch: u32, range: Range<usize>) -> bool {
        self.sweeper.matches(record, branch, range, &mut self.offers).unwrap_or(false)
    }

    fn lowest_cost(&mut self, record: Record, kind: SearchKind, only_empty: bool) -> Result<Option<Cost>, GaveUp> {
        let (info, mut lowest, mut fault) = (self.sweeper.info, None, Ok(()));
        for index in 0..self.windows.len() {
            let Window { branch, range: mut rest } = self.windows[index].clone();
            if only_empty && !info.may_be_empty(branch) {
                continue;
            }
            if kind == SearchKind::Any && info.max_len(branch) > GLANCE && self.matches_early(record, branch, &rest) {
                return Ok(Some(0));
            }
            loop {
                let (settled, seen) = section(record.text, info.extent(branch), rest.clone(), SECTION);
                self.offers.clear();
                fault = fault.and(self.sweeper.sweep(record, branch, rest.start..seen, kind, &mut self.offers));
                lowest = self.offers.iter().map(|span| span.cost).chain(lowest).min();
                if lowest.is_some_and(|cost| kind == SearchKind::Any || cost == 0) {
                    return Ok(lowest);
                }
                if settled == rest.end || fault.is_err() {
                    break;
                }
                rest.start = settled;
            }
        }
        fault.map(|()| lowest)
    }

    /// Whether a small share of a window, at its start, has a match.
    fn matches_early(&mut self, record: Record, branch: u32, window: &Range<usize>) -> bool {
        let longest = if self.sweeper.info.may_give_up() { 0 } else { window.len() / GLANCE_GROWTH };
        let lengths = std::iter::successors(Some(GLANCE), |length| length.checked_mul(GLANCE_GROWTH));
        let mut glances = lengths.take_while(|&length| length <= longest);
        glances.any(|length| self.matches(record, branch, window.start..window.start + length))
    }

    /// Aligns the spans from `earlier` on if that is needed, and cuts off what comes before a `\K`.
    fn align_spans(&mut self, record: Record, earlier: usize, findings: &mut Findings) {
        let (info, needs) = (self.sweeper.info, self.needs);
        let (cuts, is_wanted) =
            (info.has_keep() && needs.want != Want::Patterns, needs.captures || needs.wrong_symbols);
        if !is_wanted && !cuts {
            return;
        }
        // Across lines, a span is all that selects a line, even if nothing is left of it.
        let keeps_empty = needs.empty_spans || info.barrier().is_none();
        let mut kept = earlier;
        for index in earlier..findings.spans.len() {
            let mut span = findings.spans[index];
            let is_needed = cuts || needs.captures || span.cost > 0;
            let mut alignment = if is_needed { self.sweeper.align(record, span) } else { None }.unwrap_or_default();
            if let Some(keep) = alignment.capture(Slot::Keep) {
                span.start = keep.end;
                alignment.errors.retain(|(_, place)| place.start >= span.start);
                if span.start == span.end && !keeps_empty {
                    continue;
                }
            }
            (findings.spans[kept], kept) = (span, kept + 1);
            findings.alignments.extend(is_wanted.then_some(alignment));
        }
        findings.spans.truncate(kept);
    }
}
