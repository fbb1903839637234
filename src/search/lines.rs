//! Searches a source whose records are lines, of text or of numbers.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::Result;

use super::context::{Context, Page};
use super::pump::{Job, Outcome, Worker};
use super::{Binary, Search};
use crate::input::{Chunk, Lines, series};
use crate::meta::View;
use crate::meta::{Findings, Found, Haystack, Want};
use crate::output::{Admission, Layout, Report};
use crate::text::{self, decimal::Decimal};

pub const GAVE_UP: &str = "this needs more steps than --backtrack-limit allows, so it is not known whether it matches";

/// What a thread finds out about a chunk.
struct Examined {
    findings: Findings,
    /// If lines are being counted: how many precede each record found, and how many the chunk ends.
    preceding: Vec<usize>,
    lines: usize,
    first_nul: Option<usize>,
}

/// Takes the chunks of one file in order.
struct Selector<'a> {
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
pub fn search(job: &mut Job, binary: Binary, report: &mut Report) -> Result<Outcome> {
    let Search { settings, matcher, output } = job.search;
    let (style, is_live) = (output.style, job.source.is_live());
    let minds_nul = style.terminator != 0
        && (binary == Binary::Report && style.layout.shows_records()
            || matches!(binary, Binary::Skip | Binary::Unmatched));
    let (early_nul, checked) = if minds_nul { job.early_nul() } else { (None, u64::MAX) };
    report.binary_offset = early_nul;
    match binary {
        Binary::Skip if early_nul.is_some() => return Ok(Outcome::Skipped),
        Binary::Unmatched if early_nul.is_some() => return Ok(Outcome::Searched),
        _ => {}
    }
    let counts_lines = style.line_numbers || style.layout == Layout::Json || matcher.may_give_up();
    let enough = AtomicUsize::new(0);
    let update_enough = |report: &Report| {
        enough.store(if settings.invert { usize::MAX } else { report.room().try_into().unwrap_or(usize::MAX) }, Relaxed)
    };
    update_enough(report);
    let examine = |worker: &mut Worker, chunk: &Chunk<()>| {
        let text = chunk.bytes();
        let findings = find(worker, text, if matcher.may_give_up() { usize::MAX } else { enough.load(Relaxed) });
        let starts =
            findings.records.iter().map(|found| found.range.start).chain([text.len()]).take_while(|_| counts_lines);
        let preceding = text::lines_before(matcher.isa(), text, style.terminator, starts.collect());
        let lines = preceding.last().copied().unwrap_or(0);
        let unchecked = checked.saturating_sub(chunk.offset).min(text.len() as u64) as usize;
        Examined {
            findings,
            preceding,
            lines,
            first_nul: memchr::memchr(0, &text[unchecked..]).map(|at| unchecked + at),
        }
    };
    let binary_from = early_nul.filter(|_| style.layout != Layout::Json).map(|_| 0);
    let mut selector = Selector {
        search: job.search,
        binary,
        context: Context::new(settings, style.passes_through),
        lines: 0,
        binary_from,
        is_closed: false,
        selected_until: 0,
    };
    let outcome =
        job.pump(Lines(matcher.barrier().map(|_| style.terminator)), report, examine, |report, chunk, examined| {
            selector.absorb(report, chunk, &examined);
            update_enough(report);
            // A late NUL byte would still take the whole file out of a walk.
            let must_read_on = binary == Binary::Skip && minds_nul && !is_live && selector.binary_from.is_none();
            must_read_on || !selector.is_closed && (report.room() > 0 || selector.context.wants_more())
        });
    if report.room() == 0 && style.max_count < u64::MAX {
        job.source.leave_at(selector.selected_until);
    }
    // As in grep, a count under -I is nothing once the file has turned out to be binary.
    if binary == Binary::Unmatched
        && selector.binary_from.is_some()
        && matches!(style.layout, Layout::Count | Layout::CountMatches)
    {
        report.discard();
    }
    outcome.map(|()| {
        if binary == Binary::Skip && selector.binary_from.is_some() { Outcome::Skipped } else { Outcome::Searched }
    })
}

fn find(worker: &mut Worker, text: &[u8], enough: usize) -> Findings {
    let (info, mut findings) = (worker.searcher.info(), Findings::default());
    let View::Numbers(digest) = info.view else {
        worker.searcher.find(Haystack::of(text), enough, &mut findings);
        return findings;
    };
    let (series, terminator) = (&mut worker.series, info.query.options.terminator);
    // Values take far more room than their text, so they are read a little at a time.
    for block in text::blocks(text, 1 << 15, terminator) {
        let earlier = findings.records.len();
        series.read(&text[block.clone()], terminator, info.query.scale, digest);
        worker.searcher.find(Haystack { bytes: &series.digest, values: Some(&series.values) }, enough, &mut findings);
        for found in &mut findings.records[earlier..] {
            let start = block.start + series.line_start(found.range.end);
            found.range = start..text::line_end(text, start, terminator);
            let line = &text[found.range.clone()];
            let tokens = series::tokens(line).take_while(|_| !found.spans.is_empty());
            // A line has at most 1 GiB, and may have millions of tokens.
            let starts = Vec::from_iter(tokens.map(|token| token.start as u32));
            for span in findings.spans[found.spans.clone()].iter_mut().filter(|span| span.start < span.end) {
                let [first, last] = [span.start, span.end - 1].map(|index| starts[index] as usize);
                *span = span.moved_to(first..last + series::tokens(&line[last..]).next().map_or(0, |token| token.end));
            }
        }
    }
    findings
}

impl Selector<'_> {
    fn absorb(&mut self, report: &mut Report, chunk: &Chunk<()>, examined: &Examined) {
        let Search { settings, matcher, output } = self.search;
        let (text, terminator, records) = (chunk.bytes(), output.style.terminator, &examined.findings.records);
        if let Some(nul) = examined.first_nul.filter(|_| report.binary_offset.is_none()) {
            report.binary_offset = Some(chunk.offset + nul as u64);
            if output.style.layout != Layout::Json || self.binary != Binary::Report {
                self.binary_from = Some(chunk.offset + text::line_start(text, nul, terminator) as u64);
                self.is_closed |= self.binary == Binary::Skip;
            }
        }
        let first_number = self.lines + 1;
        self.lines += examined.lines as u64;
        if settings.needs.want == Want::Count && self.binary_from.is_none() && !matcher.may_give_up() {
            let all = || bytecount::count(text, terminator) + usize::from(text.last() != Some(&terminator));
            return report.admit_all(if settings.invert { all().saturating_sub(records.len()) } else { records.len() });
        }
        let printable = self.binary_from.map_or(text.len(), |from| from.saturating_sub(chunk.offset) as usize);
        let page = Page {
            text,
            offset: chunk.offset,
            printable,
            terminator,
            findings: &examined.findings,
            marks_context: settings.invert,
        };
        let (mut start, mut number) = (0, first_number);
        for (index, found) in records.iter().map(Some).chain([None]).enumerate() {
            let until = found.map_or(text.len(), |found| found.range.start);
            while settings.invert && start < until && !self.is_closed {
                let line = start..text::line_end(text, start, terminator);
                // A record that is only counted may seem to start within its line.
                if found.is_none() || line.end < until {
                    self.select(report, &page, line.clone(), number, None);
                }
                (start, number) = (line.end + 1, number + 1);
            }
            let Some(found) = found.filter(|_| !self.is_closed) else { break };
            number = first_number + examined.preceding.get(index).map_or(0, |&lines| lines as u64);
            if found.is_undecided {
                (report.room() > 0).then(|| report.error(matcher.barrier().map(|_| number), GAVE_UP));
            } else if !settings.invert {
                self.select(report, &page, found.range.clone(), number, Some(found));
            }
            let extra_lines =
                if matcher.barrier().is_none() { bytecount::count(&text[found.range.clone()], terminator) } else { 0 };
            (start, number) = (found.range.end + 1, number + 1 + extra_lines as u64);
        }
        self.context.end_page(report, &page, self.lines + 1);
    }

    #[inline]
    fn select(&mut self, report: &mut Report, page: &Page, range: Range<usize>, number: u64, found: Option<&Found>) {
        let is_binary = range.start >= page.printable && self.binary_from.is_some();
        if is_binary && self.binary != Binary::Report {
            self.is_closed = true;
            return;
        }
        match report.admit(found.map_or(0, |found| found.cost)) {
            Admission::Refused => return,
            Admission::AdmittedAlone => self.context.forget(),
            Admission::Admitted => {}
        }
        self.selected_until = page.offset + (range.end + 1).min(page.text.len()) as u64;
        if is_binary {
            self.context.before(report, page, page.printable, None);
            self.is_closed = true;
            return report.warn("binary file matches");
        }
        self.context.before(report, page, range.start, Some(number));
        let record = page.record(range.clone(), number, found);
        let lines = if self.search.matcher.barrier().is_none() {
            super::context::print_by_line(report, &record, self.search.output.style)
        } else {
            report.record(&record);
            1
        };
        self.context.after(page.offset + range.end as u64 + 1, number + lines);
        if report.draws() && matches!(self.search.matcher.view(), View::Numbers(_)) {
            for span in record.spans {
                let text = &record.text[span.range()];
                report.draw(
                    &series::tokens(text).map(|token| Decimal::parse(&text[token], b'.')).collect::<Vec<_>>(),
                    span,
                );
            }
        }
    }
}
