//! What a sink is given to print.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;

use crate::pattern::Cost;
use crate::span::{Alignment, Span};
use crate::text::{self, decimal::Decimal};

/// A line, or whatever takes its place.
#[derive(Clone, Copy, Default)]
pub struct ShownRecord<'a> {
    /// Without its terminator.
    pub text: &'a [u8],
    pub is_terminated: bool,
    /// The line on which it starts, from 1. It is right only if something needs it.
    pub number: u64,
    pub offset: u64,
    pub cost: Cost,
    /// Ranges of `text`.
    pub spans: &'a [Span],
    /// One for each span, or none at all.
    pub alignments: &'a [Alignment],
    pub is_context: bool,
    pub kind: RecordKind<'a>,
}

#[derive(Clone, Copy, Default)]
pub enum RecordKind<'a> {
    /// One line, or several that spans hold together.
    #[default]
    Text,
    /// A line of numbers, with the function that reads those of a span.
    Numbers(fn(&[u8]) -> Vec<Option<Decimal>>),
    /// A FASTA or FASTQ record. Its spans count letters, so they are here and not among those of the text.
    Sequence { header: &'a [u8], spans: &'a [StrandSpan], mate: Mate<'a> },
    /// The rows of one match in a table. The record's one span covers them all.
    Rows(&'a dyn RowRun),
}

/// A sequence's place in its pair. One that has no mate is a first.
#[derive(Clone, Copy, Default)]
pub struct Mate<'a> {
    /// 0 for the first, and 1 for the second.
    pub index: usize,
    /// A second mate's file. It is printed in the report of the first's.
    pub path: Option<&'a [u8]>,
    pub spans_of_other: &'a [StrandSpan],
}

/// The rows of one match in a table. Reading cells is dear, so a sink asks for only what it prints.
pub trait RowRun {
    fn rows(&self) -> Vec<ShownRecord<'_>>;
    /// The searched cell of each row.
    fn cells(&self) -> Vec<Cow<'_, [u8]>>;
    /// A cell of the first or last row, by the index of its column among those that the template names.
    fn cell(&self, is_last: bool, column: usize) -> Cow<'_, [u8]>;
    fn values(&self) -> Vec<Option<Decimal>>;
}

/// A span of either strand, in the positions of the forward one.
#[derive(Clone)]
pub struct StrandSpan {
    pub span: Span,
    pub is_reverse: bool,
    /// Whether its pattern runs off an edge of the sequence.
    pub overhangs: bool,
    pub excerpt: Option<Box<Excerpt>>,
}

/// A span with its flanks and its groups, as its own strand reads.
#[derive(Clone)]
pub struct Excerpt {
    pub letters: Vec<u8>,
    /// Where the span lies in `letters`. The alignment counts from their start too.
    pub span: Range<usize>,
    pub alignment: Alignment,
}

impl Excerpt {
    pub const FLANK: usize = 10;
}

impl StrandSpan {
    /// The lowest is the best: the cheapest whole span, or else the longest that overhangs.
    pub fn rank(&self) -> (Option<Reverse<usize>>, Cost) {
        (self.overhangs.then(|| Reverse(self.span.range().len())), self.span.cost)
    }

    /// In the positions of its own strand of a sequence of this length.
    pub fn on_own_strand(&self, length: usize) -> Span {
        if self.is_reverse { self.span.mirrored(length) } else { self.span }
    }

    pub fn letters(&self) -> &[u8] {
        self.excerpt.as_ref().map_or(&[], |excerpt| &excerpt.letters[excerpt.span.clone()])
    }

    pub(super) fn strand(&self) -> char {
        if self.is_reverse { '-' } else { '+' }
    }
}

impl<'a> ShownRecord<'a> {
    /// The spans of any kind of record.
    pub fn all_spans(&self) -> impl Iterator<Item = &'a Span> {
        self.spans.iter().chain(self.strand_spans().iter().map(|stranded| &stranded.span))
    }

    /// Calls `visit` with this record as it would be if only one of [`Self::all_spans`] had been found. If it has several
    /// lines, which end in `terminator`, that leaves only those which the span touches.
    pub fn with_only_span(&self, index: usize, terminator: Option<u8>, visit: impl FnOnce(&ShownRecord)) {
        if let RecordKind::Sequence { header, spans, mate } = self.kind {
            let kind = RecordKind::Sequence { header, spans: &spans[index..=index], mate };
            return visit(&ShownRecord { kind, cost: spans[index].span.cost, ..*self });
        }
        let (span, mut lines, mut number) = (self.spans[index], 0..self.text.len(), self.number);
        if let Some(terminator) = terminator {
            let last = (span.end - 1).min(self.text.len());
            lines = text::line_start(self.text, span.start, terminator)..text::line_end(self.text, last, terminator);
            number += bytecount::count(&self.text[..lines.start], terminator) as u64;
        }
        let local =
            |range: Range<usize>| range.start.saturating_sub(lines.start)..range.end.saturating_sub(lines.start);
        let mut alignment = self.alignments.get(index).cloned();
        alignment.iter_mut().for_each(|alignment| alignment.relocate(local));
        visit(&ShownRecord {
            text: &self.text[lines.clone()],
            is_terminated: self.is_terminated || lines.end < self.text.len(),
            number,
            offset: self.offset + lines.start as u64,
            cost: span.cost,
            spans: &[span.moved_to(local(span.range()))],
            alignments: alignment.as_slice(),
            ..*self
        });
    }

    /// Calls `visit` with this record less its spans that cost more.
    pub fn with_spans_up_to(&self, cost: Cost, visit: impl FnOnce(&ShownRecord)) {
        if let RecordKind::Sequence { header, spans, mate } = self.kind {
            let spans = Vec::from_iter(spans.iter().filter(|stranded| stranded.span.cost <= cost).cloned());
            return visit(&ShownRecord { kind: RecordKind::Sequence { header, spans: &spans, mate }, ..*self });
        }
        let kept = || (0..self.spans.len()).filter(|&index| self.spans[index].cost <= cost);
        let spans = Vec::from_iter(kept().map(|index| self.spans[index]));
        let alignments = Vec::from_iter(kept().filter_map(|index| self.alignments.get(index).cloned()));
        visit(&ShownRecord { spans: &spans, alignments: &alignments, ..*self });
    }

    #[inline]
    pub(super) fn strand_spans(&self) -> &'a [StrandSpan] {
        if let RecordKind::Sequence { spans, .. } = self.kind { spans } else { &[] }
    }

    /// A sequence's header line, or else all the text.
    pub(super) fn header(&self) -> &'a [u8] {
        if let RecordKind::Sequence { header, .. } = self.kind { header } else { self.text }
    }

    /// The name of its file, if that is not the one being reported.
    #[inline]
    pub(super) fn path(&self) -> Option<&'a [u8]> {
        if let RecordKind::Sequence { mate, .. } = self.kind { mate.path } else { None }
    }

    /// The first word of a sequence's header.
    pub(super) fn id(&self) -> &'a [u8] {
        sequence_id(self.header())
    }

    /// The text of a range, less the record's terminator, into which a span across lines may go on.
    #[inline]
    pub(super) fn text_of(&self, range: Range<usize>) -> &'a [u8] {
        self.text.get(range.start..range.end.min(self.text.len())).unwrap_or_default()
    }
}

/// The first word of a header line, without the sign before it.
pub fn sequence_id(header: &[u8]) -> &[u8] {
    let mut words = header.get(1..).unwrap_or_default().split(u8::is_ascii_whitespace);
    words.find(|word| !word.is_empty()).unwrap_or(b"unnamed")
}
