//! Searches a source whose records are lines, of text or of numbers, or entries of several lines.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::Result;

use super::context::{Context, Page, RecordBounds};
use super::entries::Starts;
use super::passages::Passages;
use super::pump::{Job, Outcome, Worker};
use super::selection::{Admission, Selector, apply_terms};
use super::settings::{Binary, Search};
use crate::Matcher;
use crate::input::Chunk;
use crate::input::series::{self, Series};
use crate::meta::{Findings, Found, Haystack, ScanForm, Searcher, Want};
use crate::output::{Layout, RecordKind};
use crate::pattern::Cost;
use crate::simd::Upcoming;
use crate::text::{self, decimal::Decimal};

/// A chunk is often printed by another core than the one that read it, so each record is prefetched this many
/// before its turn. That takes over a quarter off the time of the race `many-matches`.
const RECORDS_AHEAD: usize = 16;

/// What a thread finds out about a chunk.
struct ExaminedLines {
    findings: Findings,
    /// If lines are being counted: how many precede each record found, and how many the chunk ends.
    preceding: Vec<usize>,
    lines: usize,
    first_nul: Option<usize>,
    /// Where the entries of `--record-start` begin, if those that do not match are needed too.
    entry_starts: Option<Vec<usize>>,
}

/// Takes the chunks of one file in order, and offers their lines to the selector.
struct LineFeeder<'a> {
    search: Search<'a>,
    binary: Binary,
    context: Context,
    lines: u64,
    /// Where the text stops being printable.
    binary_from: Option<u64>,
    /// Set once nothing more can be selected.
    is_closed: bool,
    /// The end of the last line selected.
    selected_until: u64,
}

/// `-m` leaves standard input, if it can seek, just after the last line selected.
pub fn search(job: &mut Job, binary: Binary, selector: &mut Selector) -> Result<Outcome> {
    let Search { settings, matcher, output, .. } = job.search;
    let (style, is_live) = (output.style, job.source.is_live());
    let minds_nul = style.terminator != 0
        && (binary == Binary::Report && style.layout.shows_records()
            || matches!(binary, Binary::Skip | Binary::Unmatched));
    let (early_nul, checked) = if minds_nul { job.early_nul() } else { (None, u64::MAX) };
    selector.report.binary_offset = early_nul;
    match binary {
        Binary::Skip if early_nul.is_some() => return Ok(Outcome::Skipped),
        Binary::Unmatched if early_nul.is_some() => return Ok(Outcome::Searched),
        _ => {}
    }
    let record_start = settings.record_start.as_ref();
    let needs_all_records = selector.needs_unmatched() || style.passes_through || settings.has_context();
    let counts_lines = style.needs_line_numbers()
        || settings.rules.top.is_some() && settings.has_context()
        || matcher.may_give_up()
        || settings.rules.terms.iter().any(|term| term.matcher.may_give_up())
        || record_start.is_some_and(Matcher::may_give_up);
    let (search, rules, enough) = (job.search, &settings.rules, AtomicUsize::new(selector.matches_wanted()));
    let all_found_match = !matcher.may_give_up() && !rules.has_conditions();
    let examine = |worker: &mut Worker, chunk: &Chunk<()>| {
        let text = chunk.bytes();
        let mut starts = record_start.map(Starts::new);
        let mut findings = match &mut starts {
            Some(starts) => starts.find(&mut worker.searcher, settings.needs, text),
            None => find(
                &mut worker.searcher,
                &mut worker.series,
                text,
                if all_found_match { enough.load(Relaxed) } else { usize::MAX },
            ),
        };
        if rules.has_conditions() {
            findings = sift(search, worker, text, findings);
        }
        let mut preceding = Vec::new();
        if counts_lines {
            let starts = findings.records.iter().map(|found| found.range.start).chain([text.len()]);
            preceding = text::lines_before(matcher.isa(), text, style.terminator, starts.collect());
        }
        let lines = preceding.last().copied().unwrap_or(0);
        let unchecked = checked.saturating_sub(chunk.offset).min(text.len() as u64) as usize;
        let first_nul = memchr::memchr(0, &text[unchecked..]).map(|at| unchecked + at);
        let entry_starts =
            if needs_all_records || first_nul.is_some() { starts.map(|mut starts| starts.all(text)) } else { None };
        ExaminedLines { findings, preceding, lines, first_nul, entry_starts }
    };
    let binary_from = (early_nul.is_some() && style.layout != Layout::Json).then_some(0);
    let mut feeder = LineFeeder {
        search: job.search,
        binary,
        context: Context::new(settings, style.passes_through),
        lines: 0,
        binary_from,
        is_closed: false,
        selected_until: 0,
    };
    let absorb = |selector: &mut Selector, chunk: &Chunk<()>, examined| {
        feeder.absorb(selector, chunk, &examined);
        enough.store(selector.matches_wanted(), Relaxed);
        // A late NUL byte would still take the whole file out of a walk.
        let must_read_on = binary == Binary::Skip && minds_nul && !is_live && feeder.binary_from.is_none();
        must_read_on || !feeder.is_closed && (selector.room() > 0 || feeder.context.wants_more())
    };
    let outcome = match record_start {
        Some(start) => job.pump(Starts::new(start), selector, examine, absorb),
        None => {
            let cutter = Passages::new(matcher, settings.rules.lowers_budget() && selector.ceiling() == Cost::MAX);
            job.pump(cutter, selector, examine, absorb)
        }
    };
    if selector.room() == 0 && settings.rules.max_count < u64::MAX {
        job.source.leave_at(feeder.selected_until);
    }
    // As in grep, a count under -I is nothing once the file has turned out to be binary.
    if binary == Binary::Unmatched
        && feeder.binary_from.is_some()
        && matches!(style.layout, Layout::Count | Layout::CountMatches)
    {
        selector.discard();
    }
    outcome.map(|()| {
        if binary == Binary::Skip && feeder.binary_from.is_some() { Outcome::Skipped } else { Outcome::Searched }
    })
}

/// Applies the conditions on spans, and then those on records.
fn sift(Search { settings, matcher, .. }: Search, worker: &mut Worker, text: &[u8], findings: Findings) -> Findings {
    let (rules, query) = (&settings.rules, matcher.query());
    let mut findings = rules.filter.apply(query, text, findings);
    if rules.filter.is_active() && query.options.multiline && settings.record_start.is_none() {
        findings.regroup_by_line(text, query.options.terminator, settings.needs.replaces);
    }
    apply_terms(&rules.terms, (query, settings.needs.want), rules.which.is_none(), findings, |index, record| {
        let (term, searcher) = (&rules.terms[index], &mut worker.term_searchers[index]);
        let with_ending = &text[record.start..text.len().min(record.end + 1)];
        let mut own = Findings::default();
        if query.options.multiline {
            let sees_return = term.matcher.query().branches.iter().any(|branch| branch.sees_carriage_return);
            let bare = if sees_return { None } else { with_ending.strip_suffix(b"\r\n") };
            searcher.find_in_text(bare.unwrap_or(&text[record]), &mut own);
        } else {
            own = find(searcher, &mut worker.series, with_ending, 1);
        }
        term.filter.apply(term.matcher.query(), with_ending, own)
    })
}

fn find(searcher: &mut Searcher, series: &mut Series, text: &[u8], enough: usize) -> Findings {
    let (info, mut findings) = (searcher.info(), Findings::default());
    let ScanForm::Numbers(digest) = info.form else {
        searcher.find(Haystack::of(text), enough, &mut findings);
        return findings;
    };
    let terminator = info.query.options.terminator;
    // Values take far more room than their text, so they are read a little at a time.
    for block in text::blocks(text, 1 << 15, terminator) {
        let earlier = findings.records.len();
        series.read(&text[block.clone()], terminator, info.query.scale, digest);
        searcher.find(Haystack { bytes: &series.digest, values: Some(&series.values) }, enough, &mut findings);
        for found in &mut findings.records[earlier..] {
            let start = block.start + series.line_start(found.range.end);
            found.range = start..text::line_end(text, start, terminator);
            let line = &text[found.range.clone()];
            if found.spans.is_empty() {
                continue;
            }
            // A line has at most 1 GiB, and may have millions of tokens.
            let starts = Vec::from_iter(series::tokens(line).map(|token| token.start as u32));
            for span in findings.spans[found.spans.clone()].iter_mut().filter(|span| span.start < span.end) {
                let [first, last] = [span.start, span.end - 1].map(|index| starts[index] as usize);
                *span = span.moved_to(first..last + series::tokens(&line[last..]).next().map_or(0, |token| token.end));
            }
        }
    }
    findings
}

impl LineFeeder<'_> {
    fn absorb(&mut self, selector: &mut Selector, chunk: &Chunk<()>, examined: &ExaminedLines) {
        let Search { settings, matcher, output, .. } = self.search;
        let (text, terminator, records) = (chunk.bytes(), output.style.terminator, &examined.findings.records);
        let bounds = RecordBounds { text, terminator, entry_starts: examined.entry_starts.as_deref() };
        if let Some(nul) = examined.first_nul
            && selector.report.binary_offset.is_none()
        {
            selector.report.binary_offset = Some(chunk.offset + nul as u64);
            if output.style.layout != Layout::Json || self.binary != Binary::Report {
                self.binary_from = Some(chunk.offset + bounds.start(nul) as u64);
                self.is_closed |= self.binary == Binary::Skip;
            }
        }
        let first_number = self.lines + chunk.lines_skipped + 1;
        self.lines += chunk.lines_skipped + examined.lines as u64;
        if settings.needs.want == Want::Count && self.binary_from.is_none() && !matcher.may_give_up() {
            let all = || bytecount::count(text, terminator) + usize::from(text.last() != Some(&terminator));
            return selector.admit_many(records.len(), all);
        }
        let printable = self.binary_from.map_or(text.len(), |from| from.saturating_sub(chunk.offset) as usize);
        let needs_unmatched = selector.needs_unmatched();
        let page = Page {
            text,
            offset: chunk.offset,
            printable,
            bounds,
            findings: &examined.findings,
            marks_context: needs_unmatched,
            kind: if matcher.scan_form().is_text() { RecordKind::Text } else { RecordKind::Numbers(read_numbers) },
        };
        let (mut start, mut number) = (0, first_number);
        for (index, found) in records.iter().map(Some).chain([None]).enumerate() {
            if let Some(Found { range, .. }) = records.get(index + RECORDS_AHEAD) {
                Upcoming::of(text).fetch(range.start);
                Upcoming::of(text).fetch(range.end);
            }
            let until = found.map_or(text.len(), |found| found.range.start);
            while needs_unmatched && start < until && !self.is_closed {
                let line = start..bounds.end(start);
                // A record that is only counted may seem to start within its line.
                if found.is_none() || line.end < until {
                    self.select(selector, &page, line.clone(), number, None);
                }
                (start, number) = (line.end + 1, number + bounds.lines_in(line));
            }
            let (Some(found), false) = (found, self.is_closed) else { break };
            number = first_number + examined.preceding.get(index).map_or(0, |&lines| lines as u64);
            if !found.is_undecided {
                self.select(selector, &page, found.range.clone(), number, Some(found));
            } else if selector.room() > 0 {
                let has_place = matcher.barrier().is_some() || settings.record_start.is_some();
                selector.report_undecided(has_place.then_some(number));
            }
            (start, number) = (found.range.end + 1, number + self.lines_in(&text[found.range.clone()]));
        }
        self.stop_at_gap(page.offset + text.len() as u64);
        self.context.end_page(selector, &page, self.lines + 1);
    }

    /// Under `--stop-on-nonmatch`, closes the file if a line lies between the last one selected and this offset.
    #[inline]
    fn stop_at_gap(&mut self, offset: u64) -> bool {
        let stops = self.search.settings.rules.stops_at_gap && (1..offset).contains(&self.selected_until);
        if stops {
            self.is_closed = true;
            self.context.end_after_next_line();
        }
        stops
    }

    #[inline]
    fn select(
        &mut self,
        selector: &mut Selector,
        page: &Page,
        range: Range<usize>,
        number: u64,
        found: Option<&Found>,
    ) {
        if self.stop_at_gap(page.offset + range.start as u64) {
            return;
        }
        let is_binary = range.start >= page.printable && self.binary_from.is_some();
        if is_binary && self.binary != Binary::Report {
            self.is_closed = true;
            return;
        }
        match selector.admit(found.map(|found| found.cost)) {
            Admission::Refused => return,
            Admission::AdmittedAlone => self.context.forget(),
            Admission::Admitted => {}
        }
        self.selected_until = page.offset + (range.end + 1).min(page.text.len()) as u64;
        if is_binary {
            self.context.before(selector, page, page.printable, None);
            self.is_closed = true;
            return selector.report.note("binary file matches");
        }
        self.context.before(selector, page, range.start, Some(number));
        let record = page.record(range.clone(), number, found);
        selector.print(&record);
        self.context.after(page.offset + range.end as u64 + 1, number + self.lines_in(record.text));
    }

    /// Across lines, a record may have several.
    #[inline]
    fn lines_in(&self, record: &[u8]) -> u64 {
        let Search { matcher, output, .. } = self.search;
        1 + if matcher.barrier().is_none() { bytecount::count(record, output.style.terminator) as u64 } else { 0 }
    }
}

fn read_numbers(text: &[u8]) -> Vec<Option<Decimal>> {
    series::tokens(text).map(|token| Decimal::parse(&text[token], b'.')).collect()
}
