//! The two refinements of the choice among spans of equal cost.
//!
//! Where spans must be whole words, one that begins and ends with a word character goes first. A pattern with a lazy
//! repetition takes its shortest span at a start. Verifiers know neither: they give the longest, and are asked again.

use std::ops::Range;

use super::sweeper::Sweeper;
use super::symbols::Record;
use crate::meta::chain::GaveUp;
use crate::pattern::{Cost, Query};
use crate::span::Span;
use crate::text::{self, Symbol, Text};
use crate::verify::SearchKind;

/// The shortest span is first sought in this many bytes, and then in twice as many each time.
const FIRST_TRY: usize = 32;

/// Whether spans are chosen by a rank that is twice their cost, and one more unless words are at both their ends.
pub fn ranks_words(query: &Query) -> bool {
    query.options.edges.are_words() && !query.is_exact
}

pub fn cost_of_rank(rank: Cost) -> Cost {
    rank / 2
}

fn starts_with_word(text: Text, at: usize) -> bool {
    if text.is_wide { text::first_char(&text.bytes[at..]).0.is_word() } else { text.bytes[at].is_word() }
}

fn ends_with_word(text: Text, at: usize) -> bool {
    if text.is_wide { text::last_char(&text.bytes[..at]).0.is_word() } else { text.bytes[at - 1].is_word() }
}

fn rank(text: Text, span: &Span) -> Cost {
    2 * span.cost + Cost::from(!starts_with_word(text, span.start) || !ends_with_word(text, span.end))
}

impl Sweeper<'_> {
    /// Adds the best span for each start in `range`, with its rank in place of its cost if [`ranks_words`].
    /// `is_alone` says that no span of another window competes with them.
    pub fn ranked_starts(
        &mut self,
        record: Record,
        branch: u32,
        range: Range<usize>,
        is_alone: bool,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        let (earlier, is_ranked) = (out.len(), ranks_words(&self.info.query));
        self.sweep(record, branch, range, SearchKind::Starts { unrivalled: is_alone && !is_ranked }, out)?;
        let (text, count) = (record.text, if is_ranked { out.len() } else { earlier });
        for index in earlier..count {
            let mut span = out[index];
            if starts_with_word(text, span.start) && !ends_with_word(text, span.end) {
                // A span that a cheaper one hides here contains that one, and so could never be chosen.
                self.sweep(record, branch, span.range(), SearchKind::Ends, out)?;
                let is_tied = |other: &Span| (other.start, other.cost) == (span.start, span.cost);
                let wordy = out.drain(count..).filter(|other| is_tied(other) && ends_with_word(text, other.end));
                span = wordy.max_by_key(|other| other.end).unwrap_or(span);
            }
            out[index] = Span { cost: rank(text, &span), ..span };
        }
        Ok(())
    }

    /// The shortest span with the start and the rank of one that no span within it beats.
    pub fn shortest_like(&mut self, record: Record, span: Span) -> Result<Span, GaveUp> {
        let (is_ranked, mut ends, mut length) = (ranks_words(&self.info.query), Vec::new(), FIRST_TRY);
        let is_tied = |other: &Span| {
            other.start == span.start && span.cost == if is_ranked { rank(record.text, other) } else { other.cost }
        };
        loop {
            let end = span.end.min(span.start + length);
            self.sweep(record, span.branch, span.start..end, SearchKind::Ends, &mut ends)?;
            match ends.drain(..).filter(is_tied).map(|other| other.end).min() {
                None if end < span.end => length *= 2,
                shortest => return Ok(span.moved_to(span.start..shortest.unwrap_or(span.end))),
            }
        }
    }
}
