//! Searches FASTA and FASTQ.

use std::ops::Range;

use anyhow::Result;

use super::conditions::{apply_terms, filter_spans};
use super::keep::Keeper;
use super::mates::MateLink;
use super::offer::{Offerer, Sequence};
use super::pump::{Job, Outcome, Worker};
use super::selection::Selector;
use super::settings::{Binary, Reads, Search, Topology};
use super::stitch::{Batch, Part, Place, Stitcher, Stitching, Strip};
use super::strands::{Seeker, StrandMatches, Strands, Stretch};
use crate::input::sequences::{Molecule, SequenceCutter, SequenceEntry, SequenceNote};
use crate::input::{Chunk, Flaw};
use crate::output::{Excerpt, Layout};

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

enum Finding {
    Whole(StrandMatches),
    Part(Box<Part<Vec<u8>>>),
}

/// What a thread finds out about a chunk.
struct ExaminedSequences {
    /// The entries that may matter.
    pieces: Vec<(SequenceEntry, Finding)>,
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
    matches: StrandMatches,
    is_admitted: bool,
}

/// Takes the chunks of one file in order, and offers their records to the selector.
struct SequenceFeeder<'r, 'a> {
    search: Search<'a>,
    stitching: Stitching,
    seams: Seeker<'r, 'a>,
    offerer: Offerer<'a>,
    mate: Option<MateLink>,
    open: Option<Open>,
    lines: u64,
    has_failed: bool,
    /// Whether the end of the input was not waited for.
    has_stopped: bool,
}

pub fn search(job: &mut Job, reads: &Reads, binary: Binary, selector: &mut Selector) -> Result<Outcome> {
    let (Search { settings, matcher, output, .. }, mate) = (job.search, job.worker.mate.take());
    if binary == Binary::Skip && job.early_nul().0.is_some() {
        return Ok(Outcome::Skipped);
    }
    let Reads { letters, both_strands: both, ref topology, ref keep, .. } = *reads;
    let is_rna = both && Molecule::in_records(job.source.head().0) == Some(Molecule::Rna);
    let strands = Strands { is_rna, ..Strands::new(job.search) };
    let (search, rules) = (job.search, &settings.rules);
    // --and and --not are applied to all of a record at once, and a circle is searched whole.
    let is_searched_whole = !rules.terms.is_empty() || matches!(topology, Topology::Circular);
    let context = if is_searched_whole { None } else { matcher.context().map(|context| context + Excerpt::FLANK) };
    let (stitching, passes_through) = (Stitching { context, keeps_strip: false }, output.style.passes_through);
    let needs_unmatched = selector.needs_unmatched() || passes_through || mate.is_some();
    let is_searched = mate.as_ref().is_none_or(MateLink::is_searched);
    let examine = |Worker { searcher, term_searchers, sequences, scratch, .. }: &mut Worker,
                   chunk: &Chunk<SequenceNote>| {
        let flaw = sequences.read(chunk.bytes(), chunk.note, letters, matcher.isa());
        let (entries, seeker) = (&sequences.entries, &mut Seeker { strands, searcher, scratch });
        let whole = usize::from(entries.first().is_some_and(|first| !first.is_whole()))
            ..entries.iter().rposition(SequenceEntry::is_whole).map_or(0, |last| last + 1);
        let searched = if is_searched { entries.get(whole.clone()).unwrap_or_default() } else { &[] };
        let found = seeker.in_records(&sequences.letters, searched);
        let (mut found, mut pieces) = (found.into_iter().peekable(), Vec::new());
        for (index, entry) in entries.iter().enumerate() {
            let piece = if !entry.is_whole() {
                Finding::Part(Box::new(stitching.part(&sequences.letters[entry.letters.clone()], seeker)))
            } else if let Some((_, mut matches)) = found.next_if(|found| whole.start + found.0 == index) {
                filter_spans(&rules.filter, matcher.query(), &mut matches);
                apply_terms(search, strands, term_searchers, &sequences.letters[entry.letters.clone()], &mut matches);
                Finding::Whole(matches)
            } else if needs_unmatched {
                Finding::Whole(StrandMatches::default())
            } else {
                continue;
            };
            pieces.push((entry.clone(), piece));
        }
        ExaminedSequences { pieces, lines: sequences.lines, flaw }
    };
    let seams = Seeker { strands, searcher: &mut matcher.searcher(settings.needs), scratch: &mut Vec::new() };
    let trimmer =
        keep.as_ref().map(|keep| Keeper { keep, query: matcher.query(), isa: matcher.isa(), is_rna_file: is_rna });
    let second_path = if let Some(MateLink::First(incoming)) = &mate { Some(incoming.name.clone()) } else { None };
    let (offerer, open, has_failed, has_stopped) =
        (Offerer::new(trimmer, passes_through, second_path), None, false, false);
    let mut feeder =
        SequenceFeeder { search: job.search, stitching, seams, offerer, mate, open, lines: 0, has_failed, has_stopped };
    // A part needs room for two quiet places, each with its context on both sides.
    let cutter = SequenceCutter::new(context.map_or(0, |context| (16 * context).min(LONGEST_PART)));
    let outcome = job.pump(cutter, selector, examine, |selector, chunk, found| feeder.absorb(selector, chunk, found));
    if outcome.is_ok() && !feeder.has_failed {
        feeder.finish(selector);
    }
    outcome.map(|()| Outcome::Searched)
}

impl SequenceFeeder<'_, '_> {
    /// Tells whether more of the input is needed.
    fn absorb(&mut self, selector: &mut Selector, chunk: &Chunk<SequenceNote>, examined: ExaminedSequences) -> bool {
        let text = chunk.bytes();
        if text.starts_with(b">") {
            self.close(selector);
        }
        for (entry, piece) in examined.pieces {
            if self.has_failed {
                return false;
            }
            let (number, offset) = (self.lines + entry.line as u64 + 1, chunk.offset + entry.text.start as u64);
            match piece {
                Finding::Whole(matches) => {
                    let sequence = Sequence { header: entry.header(text), text: &text[entry.text], number, offset };
                    self.take(selector, sequence, matches, false);
                }
                Finding::Part(part) => {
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
            && self.wants_records(selector)
        {
            selector.report.error(self.lines + line as u64 + 1, message);
            self.has_failed = true;
        }
        self.lines += examined.lines as u64;
        let owes_spans = self.open.as_ref().is_some_and(|open| open.is_admitted) && selector.wants_more_spans();
        let is_wanted = if let Some(MateLink::Second(outgoing)) = &mut self.mate { outgoing.send(false) } else { true };
        self.has_stopped = !(is_wanted && (self.wants_records(selector) || owes_spans));
        !self.has_failed && !self.has_stopped
    }

    fn wants_records(&self, selector: &Selector) -> bool {
        selector.room() > 0 || self.search.output.style.passes_through
    }

    /// Takes a record that has ended.
    #[inline]
    fn take(&mut self, selector: &mut Selector, sequence: Sequence, mut matches: StrandMatches, is_admitted: bool) {
        let (is_wanted, is_searched) =
            (self.mate.is_none() || self.wants_records(selector), self.mate.as_ref().is_none_or(MateLink::is_searched));
        if !is_searched {
            matches = StrandMatches::default();
        }
        match &mut self.mate {
            None => drop(self.offerer.offer(selector, &[(sequence, &matches)], matches.lowest, is_admitted)),
            Some(_) if !is_wanted => self.has_stopped = true,
            Some(MateLink::Second(outgoing)) => outgoing.push(sequence, matches),
            Some(MateLink::First(incoming)) => {
                let pairing = incoming.pairing;
                match incoming.mate_of(sequence) {
                    Ok(Some(second)) => {
                        let cost = pairing.cost(matches.lowest, second.1.lowest);
                        self.offerer.offer(selector, &[(sequence, &matches), second], cost, false);
                    }
                    Ok(None) => self.has_failed = true,
                    Err(error) => {
                        selector.report.error(sequence.number, error);
                        self.has_failed = true;
                    }
                }
            }
        }
    }

    /// Ends the last record, and if the whole input was wanted, checks that its mate ends too.
    fn finish(&mut self, selector: &mut Selector) {
        let is_complete = !self.has_stopped && !self.search.selection.is_done();
        if is_complete || self.mate.is_none() {
            self.close(selector);
        }
        match &mut self.mate {
            _ if !is_complete || self.has_failed || self.has_stopped => {}
            Some(MateLink::Second(outgoing)) => drop(outgoing.send(true)),
            Some(MateLink::First(incoming)) => {
                incoming.finish().unwrap_or_else(|error| selector.report.error(None, error))
            }
            None => {}
        }
    }

    fn gather(&self, mut batch: Batch<Vec<u8>>, matches: &mut StrandMatches) {
        filter_spans(&self.search.settings.rules.filter, self.search.matcher.query(), &mut batch.matches);
        matches.append(batch.matches, batch.start.symbols);
    }

    fn extend(&mut self, selector: &mut Selector, text: &[u8], part: Part<Vec<u8>>) {
        let Some(mut open) = self.open.take() else { return };
        let layout = self.search.output.style.layout;
        if layout == Layout::Records || self.mate.is_some() {
            open.text.extend_from_slice(text);
        }
        self.search.narrow(self.seams.searcher, selector.ceiling());
        for batch in open.stitcher.add(part, &mut self.seams) {
            self.gather(batch, &mut open.matches);
        }
        if layout.takes_spans_singly() && selector.admits_early() && self.mate.is_none() && !open.matches.is_undecided {
            let sequence = Sequence { header: &open.header, text: &[], number: open.number, offset: open.offset };
            open.is_admitted =
                self.offerer.offer(selector, &[(sequence, &open.matches)], open.matches.lowest, open.is_admitted);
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
        self.take(selector, Sequence { header: &header, text: &text, number, offset }, matches, is_admitted);
    }
}

impl Open {
    fn new(header: &[u8], number: u64, offset: u64, stitching: Stitching) -> Self {
        let (stitcher, matches) = (Stitcher::new(stitching, Place::default()), StrandMatches::default());
        Self { header: header.to_vec(), number, offset, text: Vec::new(), stitcher, matches, is_admitted: false }
    }
}
