//! Runs a plan over a stretch of records: filters it a block at a time, and has what is left verified.

mod adaptive;
mod autotuner;
mod blocks;
mod findings;
mod multiline;
mod quiet;
mod record;
mod scan;
mod viewed;

use std::ops::Range;

use blocks::Blocks;
pub use findings::{Findings, Found, Needs, Want};
use record::{Record, RecordCache, RecordVerifier, Seams};
use scan::BlockScanner;

use crate::meta::{QueryInfo, Strategy};
use crate::prefilter::Candidate;
use crate::text::decimal::Value;
use crate::text::view::{Reach, ViewCache, Viewed};
use crate::text::{self, Text};

/// Records, each ended by the plan's barrier, except perhaps the last.
#[derive(Clone, Copy)]
pub struct Haystack<'a> {
    pub bytes: &'a [u8],
    /// For numbers, the value behind each byte.
    pub values: Option<&'a [Value]>,
}

impl<'a> Haystack<'a> {
    pub fn of(bytes: &'a [u8]) -> Self {
        Self { bytes, values: None }
    }

    pub fn slice(self, range: Range<usize>) -> Self {
        Self { bytes: &self.bytes[range.clone()], values: self.values.map(|values| &values[range]) }
    }
}

/// One thread's means of searching.
pub struct Searcher<'p> {
    strategy: &'p Strategy,
    info: &'p QueryInfo,
    verifier: RecordVerifier<'p>,
    scan: Box<ScanCache>,
}

/// What a searcher has allocated and learnt, for the next one with the same strategy.
pub struct SearchCache {
    scan: Box<ScanCache>,
    record: RecordCache,
}

struct ScanCache {
    blocks: Blocks,
    scanner: BlockScanner,
    /// The candidates that touch the line in hand.
    active: Vec<Candidate>,
    view: ViewCache,
}

impl SearchCache {
    pub fn new(info: &QueryInfo) -> Self {
        let (scanner, active, view, record) = Default::default();
        Self { scan: Box::new(ScanCache { blocks: Blocks::new(info), scanner, active, view }), record }
    }
}

impl<'p> Searcher<'p> {
    pub fn new(strategy: &'p Strategy, needs: Needs) -> Self {
        Self::with_cache(strategy, needs, SearchCache::new(&strategy.info))
    }

    #[inline]
    pub fn with_cache(strategy: &'p Strategy, needs: Needs, SearchCache { scan, record }: SearchCache) -> Self {
        Self { strategy, info: &strategy.info, verifier: RecordVerifier::new(strategy, needs, record), scan }
    }

    #[inline]
    pub fn into_cache(self) -> SearchCache {
        SearchCache { scan: self.scan, record: self.verifier.into_cache() }
    }

    pub fn info(&self) -> &'p QueryInfo {
        self.info
    }

    /// The engines that have run so far, perhaps with repeats.
    #[cfg(test)]
    pub fn engines(&self) -> Vec<super::Engine> {
        self.scan.scanner.engines().chain(self.strategy.verifiers.answered()).collect()
    }

    /// With [`Want::Patterns`], a searcher reports each pattern once, until this is called.
    pub fn forget_patterns(&mut self) {
        self.verifier.forget_patterns();
    }

    /// Adds the records that match. It may stop once there are `enough`.
    pub fn find(&mut self, haystack: Haystack, enough: usize, findings: &mut Findings) {
        match (self.info.barrier(), self.info.query.view.reach()) {
            (None, _) => {
                self.with_view(haystack.bytes, |searcher, viewed| searcher.find_across_lines(viewed, findings))
            }
            (Some(barrier), Reach::Nothing) => self.find_lines(haystack, None, barrier, enough, findings),
            (Some(barrier), _) => self.find_viewed_lines(haystack.bytes, barrier, enough, findings),
        }
    }

    /// `seams` is the view that the haystack is the text of, if the edges of words depend on what it has dropped.
    fn find_lines(
        &mut self,
        haystack: Haystack,
        seams: Option<&Viewed>,
        barrier: u8,
        enough: usize,
        findings: &mut Findings,
    ) {
        let selecting = self.verifier.needs.only_selects().then_some(barrier);
        let mut from = 0;
        while findings.records.len() < enough
            && let Some(range) = self.scan.blocks.next(haystack.bytes, from, barrier, self.scan.scanner.is_slow())
        {
            let block = haystack.slice(range.clone());
            self.scan.scanner.scan_block(self.strategy, block.bytes, selecting);
            self.verify(block, range.start, seams, barrier, findings);
            self.scan.scanner.stop_clock();
            from = range.end;
        }
    }

    /// Searches `range` of a single record of one byte or value a symbol. Assertions see all of the record.
    pub fn find_within(&mut self, record: Haystack, range: Range<usize>, findings: &mut Findings) {
        self.scan.scanner.scan_block(self.strategy, record.bytes, None);
        for candidate in &self.scan.scanner.candidates.list {
            self.verifier.add_candidate(candidate.branch, candidate.first..candidate.last);
        }
        if record.bytes.is_empty() {
            // To a prefilter, an empty text has no record at all.
            let nullable = (0..self.info.query.branches.len() as u32).filter(|&branch| self.info.may_be_empty(branch));
            nullable.for_each(|branch| self.verifier.add_candidate(branch, 0..0));
        }
        self.decide_within(record, range, findings);
        self.scan.scanner.stop_clock();
    }

    /// Searches `range` of such a record for one branch, without a prefilter.
    pub fn verify_within(&mut self, record: Haystack, branch: u32, range: Range<usize>, findings: &mut Findings) {
        self.verifier.add_candidate(branch, range.clone());
        self.decide_within(record, range, findings);
    }

    fn decide_within(&mut self, record: Haystack, range: Range<usize>, findings: &mut Findings) {
        let text = Text { bytes: record.bytes, is_wide: false };
        let whole = Record { text, values: record.values, has_carriage_return: false, seams: None };
        self.verifier.decide(whole, range, 0..whole.len(), findings);
    }

    /// Whether anything within `range` of such a record is within the budget.
    pub fn has_match_within(&mut self, record: Haystack, range: Range<usize>) -> bool {
        let needs = std::mem::replace(&mut self.verifier.needs, Needs::of(Want::Records));
        let mut findings = Findings::default();
        self.find_within(record, range, &mut findings);
        self.verifier.needs = needs;
        !findings.records.is_empty()
    }

    /// Goes through the candidates line by line. `base` is where the block lies in the haystack.
    fn verify(&mut self, block: Haystack, base: usize, seams: Option<&Viewed>, barrier: u8, findings: &mut Findings) {
        let (verifier, ScanCache { scanner, active, .. }) = (&mut self.verifier, &mut *self.scan);
        scanner.candidates.list.sort_by_key(|candidate| candidate.first);
        let (scanned, mut waiting, mut next_line) =
            (scanner.scanned(block.bytes), scanner.candidates.list.iter().peekable(), 0);
        active.clear();
        while let Some(&first) = active.first().or(waiting.peek().copied()) {
            let at = first.first.max(next_line);
            let is_only_counted = first.settled && verifier.needs.want == Want::Count;
            let start = if is_only_counted {
                at
            } else {
                next_line + text::line_start(&scanned[next_line..], at - next_line, barrier)
            };
            let end = if first.settled { first.last } else { text::line_end(scanned, at, barrier) };
            if start == scanned.len() && scanned.last() == Some(&barrier) {
                break;
            }
            let mut is_settled = false;
            while let Some(candidate) = waiting.next_if(|candidate| candidate.first <= end) {
                is_settled |= candidate.settled;
                active.extend((!candidate.settled).then_some(candidate));
            }
            let line = scanner.offset(start)..scanner.offset(end);
            let place = base + line.start..base + line.end;
            if is_settled {
                findings.push_selected(place);
            } else {
                let offset = |at: usize| match at {
                    _ if at <= start => 0,
                    _ if at >= end => line.len(),
                    _ => scanner.offset(at) - line.start,
                };
                for candidate in active.iter() {
                    verifier.add_candidate(candidate.branch, offset(candidate.first)..offset(candidate.last));
                }
                let seams = seams.map(|viewed| Seams { viewed, start: place.start });
                let record = Record { seams, ..read_line(block, line.clone(), scanner.may_be_wide()) };
                verifier.decide(record, 0..line.len(), place, findings);
            }
            next_line = end + 1;
            if next_line > scanned.len() {
                break;
            }
            active.retain(|candidate| candidate.last > end);
        }
    }
}

fn read_line(block: Haystack, range: Range<usize>, may_be_wide: bool) -> Record {
    let Haystack { bytes, values } = block.slice(range.clone());
    let has_carriage_return = values.is_none() && bytes.ends_with(b"\r") && block.bytes.get(range.end) == Some(&b'\n');
    Record { text: Text { bytes, is_wide: may_be_wide && !bytes.is_ascii() }, values, has_carriage_return, seams: None }
}
