//! Finds where a search across lines can be cut into parts that are searched apart: at a line that no span runs into.

use std::ops::Range;

use super::{Findings, Needs, Searcher, Want};
use crate::meta::extent::Extent;
use crate::text::view::Viewed;
use crate::text::{self, Text};

/// Where spans run into so many lines in a row, the part is left to grow.
const MOST_TRIES: usize = 8;

/// Assertions see one character beyond a span, and what follows a text may join its last word to another.
const UNSETTLED: usize = 2 * char::MAX.len_utf8();

/// Cuts are sought in this many bytes at the end of a text, and some more for each symbol of a match.
const TAIL: usize = 1 << 12;
const TAIL_FOR_SYMBOL: usize = 32;

impl Searcher<'_> {
    /// One of the last starts of a line in `bytes` at which the input can be cut, whatever follows them.
    pub fn last_quiet_line_start(&mut self, bytes: &[u8]) -> Option<usize> {
        let (extent, terminator) = (self.info.extent_across_cuts()?, self.info.query.options.terminator);
        let size = extent.least_reach().saturating_mul(TAIL_FOR_SYMBOL).saturating_add(TAIL);
        let back = |at: usize| text::line_start(bytes, at.saturating_sub(size), terminator);
        // What a view makes of an incomplete line may yet change. Two steps back pass a line of any length.
        let end = text::line_start(bytes, bytes.len(), terminator);
        let start = back(back(end));
        let cut = self.with_view(&bytes[start..end], |searcher, tail| searcher.last_cut(extent, tail, start == 0));
        Some(start + cut?)
    }

    fn last_cut(&mut self, extent: &Extent, tail: Viewed, is_first: bool) -> Option<usize> {
        let (options, bytes) = (&self.info.query.options, tail.original());
        let text = Text { bytes: tail.text(), is_wide: true };
        let mut cut = tail.start(extent.before(text, text.bytes.len().checked_sub(UNSETTLED)?, 0));
        for _ in 0..MOST_TRIES {
            cut = text::line_start(bytes, cut.checked_sub(1)?, options.terminator);
            let ending = tail.offset_of(cut.checked_sub(1)?);
            // A view may have dropped the end of this line, and joined a word across it.
            let ends_line = |byte: u8| byte == options.terminator || options.leniency.prose && byte == b' ';
            if !text.bytes.get(ending).copied().is_some_and(ends_line) {
                continue;
            }
            let window = extent.widen(text, ending + 1..ending + 1, 0..text.bytes.len());
            let seen = text.floor(window.start.saturating_sub(1))..text.ceiling(text.bytes.len().min(window.end + 1));
            if seen.start == 0 && !is_first {
                return None;
            }
            let Range { start, end } = tail.span(seen);
            // Cut there, the first part ends where the input does not, which may let `$` or `\b` hold.
            if [end, cut].into_iter().all(|end| !self.has_span_into(&bytes[start..end], cut - start)) {
                return Some(cut);
            }
        }
        None
    }

    /// Whether a span that could be chosen holds the byte before `at`.
    fn has_span_into(&mut self, text: &[u8], at: usize) -> bool {
        let needs = std::mem::replace(&mut self.verifier.needs, Needs::of(Want::Overlapping));
        let mut findings = Findings::default();
        self.find_in_text(text, &mut findings);
        self.verifier.needs = needs;
        findings.spans.iter().any(|span| span.start < at && at <= span.end)
    }
}
