//! Searches FASTA and FASTQ.

use std::ops::Range;

use anyhow::Result;

use super::lines::GAVE_UP;
use super::pump::{Job, Outcome, Worker};
use super::stitch::{Batch, Part, Place, Stitcher, Strip};
use super::strands::{StrandSeeker, Strands, UNDECIDED};
use super::{Binary, Search};
use crate::input::sequences::{Cut, Entry, Letters, SequenceCutter};
use crate::input::{Chunk, Flaw};
use crate::output::{Admission, Excerpt, Layout, Record, Report, SequenceHit};

const LONGEST_PART: usize = 1 << 22;

impl<T: AsRef<[u8]> + ?Sized> Strip for T {
    type Owned = Vec<u8>;

    fn symbols(&self) -> usize {
        self.as_ref().len()
    }

    fn place(&self, index: usize) -> Place {
        Place { symbols: index as u64, ..Place::default() }
    }

    fn copy(&self, range: Range<usize>, onto: &mut Vec<u8>) {
        onto.extend_from_slice(&self.as_ref()[range]);
    }
}

enum Piece {
    Whole(Vec<SequenceHit>),
    Part(Part<Vec<u8>, SequenceHit>),
}

/// What a thread finds out about a chunk.
struct Examined {
    /// The entries that may matter.
    pieces: Vec<(Entry, Piece)>,
    lines: usize,
    flaw: Option<Flaw>,
}

/// A record whose end has not come yet.
#[derive(Default)]
struct Open {
    header: Vec<u8>,
    number: u64,
    offset: u64,
    /// Kept only if the record may have to be printed.
    text: Vec<u8>,
    stitcher: Stitcher<Vec<u8>>,
    hits: Vec<SequenceHit>,
    /// Whether BED rows of it have been printed already.
    is_admitted: bool,
}

/// Takes the chunks of one file in order.
struct Selector<'r, 'a> {
    search: Search<'a>,
    context: Option<usize>,
    seams: StrandSeeker<'r, 'a>,
    open: Option<Open>,
    lines: u64,
    has_failed: bool,
}

pub fn search(job: &mut Job, letters: Letters, both: bool, binary: Binary, report: &mut Report) -> Result<Outcome> {
    let Search { settings, matcher, output } = job.search;
    if binary == Binary::Skip && job.early_nul().0.is_some() {
        return Ok(Outcome::Skipped);
    }
    let keeps_letters = matches!(output.style.layout, Layout::OnlyMatching | Layout::Json | Layout::Excerpts);
    let strands = Strands { both, want: settings.needs.want, keeps_letters };
    let context = matcher.context().map(|context| context + Excerpt::FLANK);
    let examine = |worker: &mut Worker, chunk: &Chunk<Cut>| {
        let (text, Worker { searcher, sequences, reverse_strand, .. }) = (chunk.bytes(), worker);
        let flaw = sequences.read(text, chunk.note, letters, matcher.isa());
        let (entries, seeker) = (&sequences.entries, &mut StrandSeeker { strands, searcher, reverse: reverse_strand });
        let whole = usize::from(entries.first().is_some_and(|first| !first.is_whole()))
            ..entries.iter().rposition(Entry::is_whole).map_or(0, |last| last + 1);
        let mut hits = seeker
            .in_records(&sequences.letters, entries.get(whole.clone()).unwrap_or_default())
            .into_iter()
            .peekable();
        let mut pieces = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            let piece = if entry.is_whole() {
                let is_own = |hit: &(usize, SequenceHit)| whole.start + hit.0 == index;
                // A chunk's first entry is always passed on, since it ends any record that is open.
                if !hits.peek().is_some_and(is_own) && !settings.invert && index > 0 {
                    continue;
                }
                Piece::Whole(std::iter::from_fn(|| hits.next_if(is_own)).map(|hit| hit.1).collect())
            } else {
                Piece::Part(Part::new(&sequences.letters[entry.letters.clone()], context, seeker))
            };
            pieces.push((entry.clone(), piece));
        }
        Examined { pieces, lines: sequences.lines, flaw }
    };
    let seams = StrandSeeker { strands, searcher: &mut matcher.searcher(settings.needs), reverse: &mut Vec::new() };
    let mut selector = Selector { search: job.search, context, seams, open: None, lines: 0, has_failed: false };
    // A part needs room for two quiet places, each with its context on both sides.
    let cutter = SequenceCutter::new(context.map_or(0, |context| (16 * context).min(LONGEST_PART)));
    let outcome = job.pump(cutter, report, examine, |report, chunk, examined| selector.absorb(report, chunk, examined));
    if outcome.is_ok() && !selector.has_failed {
        selector.close(report);
    }
    outcome.map(|()| Outcome::Searched)
}

impl Selector<'_, '_> {
    fn absorb(&mut self, report: &mut Report, chunk: &Chunk<Cut>, examined: Examined) -> bool {
        let text = chunk.bytes();
        if text.starts_with(b">") {
            self.close(report);
        }
        for (entry, piece) in examined.pieces {
            let (number, offset) = (self.lines + entry.line as u64 + 1, chunk.offset + entry.text.start as u64);
            match piece {
                Piece::Whole(hits) => {
                    let header =
                        Record { text: entry.header(text), number, offset, is_terminated: true, ..Record::default() };
                    self.decide(report, &header, &text[entry.text], &hits, false);
                }
                Piece::Part(part) => {
                    if entry.has_header {
                        self.open =
                            Some(Open { header: entry.header(text).to_vec(), number, offset, ..Open::default() });
                    }
                    self.extend(report, &text[entry.text], part);
                    if !entry.is_open {
                        self.close(report);
                    }
                }
            }
        }
        if let Some(Flaw { line, message }) = examined.flaw.filter(|_| report.room() > 0) {
            report.error(self.lines + line as u64 + 1, message);
            self.has_failed = true;
        }
        self.lines += examined.lines as u64;
        !self.has_failed && (report.room() > 0 || self.open.as_ref().is_some_and(|open| open.is_admitted))
    }

    fn extend(&mut self, report: &mut Report, text: &[u8], part: Part<Vec<u8>, SequenceHit>) {
        let (Some(open), style) = (&mut self.open, self.search.output.style) else { return };
        open.text.extend_from_slice(if style.layout == Layout::Records { text } else { &[] });
        open.stitcher.add(part, self.context, &mut self.seams).into_iter().for_each(|batch| open.take(batch));
        let streams = matches!(style.layout, Layout::Bed | Layout::Which { .. })
            && !style.best
            && open.hits.iter().all(|hit| hit.cost != UNDECIDED);
        if streams && !open.hits.is_empty() {
            open.is_admitted = open.is_admitted || report.admit(0) != Admission::Refused;
            open.is_admitted.then(|| report.sequence(&open.header(), &open.hits));
            open.hits.clear();
        }
    }

    fn close(&mut self, report: &mut Report) {
        let Some(mut open) = self.open.take() else { return };
        let last = std::mem::take(&mut open.stitcher).finish(&mut self.seams);
        open.take(last);
        self.decide(report, &open.header(), &open.text, &open.hits, open.is_admitted);
    }

    fn decide(&self, report: &mut Report, header: &Record, text: &[u8], hits: &[SequenceHit], is_admitted: bool) {
        if hits.iter().any(|hit| hit.cost == UNDECIDED) {
            return report.error(header.number, GAVE_UP);
        }
        let cost = hits.iter().map(|hit| hit.cost).min();
        if !is_admitted
            && (cost.is_some() == self.search.settings.invert || report.admit(cost.unwrap_or(0)) == Admission::Refused)
        {
            return;
        }
        if self.search.output.style.layout == Layout::Records {
            report.admit_spans(hits.iter().filter(|hit| hit.start < hit.end).count());
            report.record(&Record {
                text: text.strip_suffix(b"\n").unwrap_or(text),
                cost: cost.unwrap_or(0),
                ..*header
            });
        } else {
            report.sequence(header, hits);
        }
    }
}

impl Open {
    fn header(&self) -> Record<'_> {
        Record {
            text: &self.header,
            number: self.number,
            offset: self.offset,
            is_terminated: true,
            ..Record::default()
        }
    }

    fn take(&mut self, (start, hits): Batch<SequenceHit>) {
        self.hits.extend(hits.into_iter().map(|hit| SequenceHit {
            start: start.symbols + hit.start,
            end: start.symbols + hit.end,
            ..hit
        }));
    }
}
