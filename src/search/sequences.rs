//! Searches FASTA and FASTQ.

use std::ops::Range;

use anyhow::Result;

use super::conditions::{apply_terms, filter_spans};
use super::pump::{Job, Outcome, Worker};
use super::selection::{Admission, Selector};
use super::settings::{Binary, Search};
use super::stitch::{Batch, Part, Place, Stitcher, Stitching, Strip};
use super::strands::{Matches, Seeker, Strands, Stretch};
use crate::input::sequences::{Cut, Entry, Letters, Molecule, SequenceCutter};
use crate::input::{Chunk, Flaw};
use crate::output::{Excerpt, Kind, Layout, Record};

const LONGEST_PART: usize = 1 << 22;

impl<T: AsRef<[u8]> + ?Sized> Strip for T {
    type Owned = Vec<u8>;

    fn stretch(&self) -> Stretch<'_> {
        Stretch::Letters(self.as_ref())
    }

    fn place(&self, index: usize) -> Place {
        Place { symbols: index, ..Place::default() }
    }

    fn copy(&self, range: Range<usize>, onto: &mut Vec<u8>) {
        onto.extend_from_slice(&self.as_ref()[range]);
    }
}

enum Piece {
    Whole(Matches),
    Part(Box<Part<Vec<u8>>>),
}

/// What a thread finds out about a chunk.
struct Examined {
    /// The entries that may matter.
    pieces: Vec<(Entry, Piece)>,
    lines: usize,
    flaw: Option<Flaw>,
}

/// A record whose end has not come yet.
struct Open {
    header: Vec<u8>,
    number: u64,
    offset: u64,
    /// Kept only if the record may have to be printed.
    text: Vec<u8>,
    stitcher: Stitcher<Vec<u8>>,
    /// Its spans are those that have not been printed.
    matches: Matches,
    is_admitted: bool,
}

/// Takes the chunks of one file in order, and offers their records to the selector.
struct Feeder<'r, 'a> {
    search: Search<'a>,
    stitching: Stitching,
    seams: Seeker<'r, 'a>,
    open: Option<Open>,
    lines: u64,
    has_failed: bool,
}

pub fn search(job: &mut Job, letters: Letters, binary: Binary, selector: &mut Selector) -> Result<Outcome> {
    let Search { settings, matcher, .. } = job.search;
    if binary == Binary::Skip && job.early_nul().0.is_some() {
        return Ok(Outcome::Skipped);
    }
    let mut strands = Strands::new(job.search);
    strands.is_rna = strands.both && Molecule::in_records(job.source.head().0) == Some(Molecule::Rna);
    let (search, rules) = (job.search, &settings.rules);
    // --and and --not are applied to all of a record at once.
    let context = if rules.terms.is_empty() { matcher.context().map(|context| context + Excerpt::FLANK) } else { None };
    let (stitching, needs_unmatched) = (Stitching { context, keeps_strip: false }, selector.needs_unmatched());
    let examine = |Worker { searcher, term_searchers, sequences, scratch, .. }: &mut Worker, chunk: &Chunk<Cut>| {
        let flaw = sequences.read(chunk.bytes(), chunk.note, letters, matcher.isa());
        let (entries, seeker) = (&sequences.entries, &mut Seeker { strands, searcher, scratch });
        let whole = usize::from(entries.first().is_some_and(|first| !first.is_whole()))
            ..entries.iter().rposition(Entry::is_whole).map_or(0, |last| last + 1);
        let found = seeker.in_records(&sequences.letters, entries.get(whole.clone()).unwrap_or_default());
        let (mut found, mut pieces) = (found.into_iter().peekable(), Vec::new());
        for (index, entry) in entries.iter().enumerate() {
            let piece = if !entry.is_whole() {
                Piece::Part(Box::new(stitching.part(&sequences.letters[entry.letters.clone()], seeker)))
            } else if let Some((_, mut matches)) = found.next_if(|found| whole.start + found.0 == index) {
                filter_spans(&rules.filter, matcher.query(), &mut matches);
                apply_terms(search, strands, term_searchers, &sequences.letters[entry.letters.clone()], &mut matches);
                Piece::Whole(matches)
            } else if needs_unmatched {
                Piece::Whole(Matches::default())
            } else {
                continue;
            };
            pieces.push((entry.clone(), piece));
        }
        Examined { pieces, lines: sequences.lines, flaw }
    };
    let seams = Seeker { strands, searcher: &mut matcher.searcher(settings.needs), scratch: &mut Vec::new() };
    let mut feeder = Feeder { search: job.search, stitching, seams, open: None, lines: 0, has_failed: false };
    // A part needs room for two quiet places, each with its context on both sides.
    let cutter = SequenceCutter::new(context.map_or(0, |context| (16 * context).min(LONGEST_PART)));
    let outcome = job.pump(cutter, selector, examine, |selector, chunk, found| feeder.absorb(selector, chunk, found));
    if outcome.is_ok() && !feeder.has_failed {
        feeder.close(selector);
    }
    outcome.map(|()| Outcome::Searched)
}

impl Feeder<'_, '_> {
    /// Tells whether more of the input is needed.
    fn absorb(&mut self, selector: &mut Selector, chunk: &Chunk<Cut>, examined: Examined) -> bool {
        let text = chunk.bytes();
        if text.starts_with(b">") {
            self.close(selector);
        }
        for (entry, piece) in examined.pieces {
            let (number, offset) = (self.lines + entry.line as u64 + 1, chunk.offset + entry.text.start as u64);
            match piece {
                Piece::Whole(matches) => {
                    let sequence = Sequence { header: entry.header(text), text: &text[entry.text], number, offset };
                    sequence.offer(selector, &matches, false);
                }
                Piece::Part(part) => {
                    if entry.has_header {
                        self.open = Some(Open::new(entry.header(text), number, offset, self.stitching));
                    }
                    self.extend(selector, &text[entry.text], *part);
                    if !entry.is_open {
                        self.close(selector);
                    }
                }
            }
        }
        if let Some(Flaw { line, message }) = examined.flaw
            && selector.room() > 0
        {
            selector.report.error(self.lines + line as u64 + 1, message);
            self.has_failed = true;
        }
        self.lines += examined.lines as u64;
        let owes_spans = self.open.as_ref().is_some_and(|open| open.is_admitted) && selector.wants_more_spans();
        !self.has_failed && (selector.room() > 0 || owes_spans)
    }

    fn gather(&self, mut batch: Batch<Vec<u8>>, matches: &mut Matches) {
        filter_spans(&self.search.settings.rules.filter, self.search.matcher.query(), &mut batch.matches);
        matches.append(batch.matches, batch.start.symbols);
    }

    fn extend(&mut self, selector: &mut Selector, text: &[u8], part: Part<Vec<u8>>) {
        let Some(mut open) = self.open.take() else { return };
        let layout = self.search.output.style.layout;
        if layout == Layout::Records {
            open.text.extend_from_slice(text);
        }
        self.search.narrow(self.seams.searcher, selector.ceiling());
        for batch in open.stitcher.add(part, &mut self.seams) {
            self.gather(batch, &mut open.matches);
        }
        if layout.takes_spans_singly() && selector.admits_early() && !open.matches.is_undecided {
            let sequence = Sequence { header: &open.header, text: &[], number: open.number, offset: open.offset };
            open.is_admitted = sequence.offer(selector, &open.matches, open.is_admitted);
            open.matches.spans.clear();
        }
        self.open = Some(open);
    }

    fn close(&mut self, selector: &mut Selector) {
        let Some(Open { header, number, offset, text, stitcher, mut matches, is_admitted }) = self.open.take() else {
            return;
        };
        let last = stitcher.finish(&mut self.seams);
        self.gather(last, &mut matches);
        let searchers = &mut self.search.term_searchers();
        apply_terms(self.search, self.seams.strands, searchers, stitcher.carried(), &mut matches);
        Sequence { header: &header, text: &text, number, offset }.offer(selector, &matches, is_admitted);
    }
}

impl Open {
    fn new(header: &[u8], number: u64, offset: u64, stitching: Stitching) -> Self {
        let (stitcher, matches) = (Stitcher::new(stitching, Place::default()), Matches::default());
        Self { header: header.to_vec(), number, offset, text: Vec::new(), stitcher, matches, is_admitted: false }
    }
}

/// A record as it stands in the file.
struct Sequence<'a> {
    header: &'a [u8],
    text: &'a [u8],
    number: u64,
    offset: u64,
}

impl Sequence<'_> {
    /// Has the record printed with these matches if it is admitted, now or before. Tells whether it is.
    fn offer(&self, selector: &mut Selector, matches: &Matches, is_admitted: bool) -> bool {
        if matches.is_undecided {
            selector.report_undecided(Some(self.number));
            return false;
        }
        if !is_admitted && selector.admit(matches.lowest) == Admission::Refused {
            return false;
        }
        selector.print(&Record {
            text: self.text.strip_suffix(b"\n").unwrap_or(self.text),
            is_terminated: true,
            number: self.number,
            offset: self.offset,
            cost: matches.lowest.unwrap_or(0),
            kind: Kind::Sequence { header: self.header, spans: &matches.spans },
            ..Record::default()
        });
        true
    }
}
