//! Asks a branch's verifiers about stretches of a record.

use std::ops::Range;

use super::symbols::{Decoder, Record};
use crate::meta::QueryInfo;
use crate::meta::chain::GaveUp;
use crate::meta::verifiers::Verifiers;
use crate::pattern::Cost;
use crate::span::{Alignment, Span};
use crate::verify::{Cache, Input, SearchKind};

pub struct Sweeper<'p> {
    pub info: &'p QueryInfo,
    pub verifiers: &'p Verifiers,
    pub cache: Box<SweepCache>,
}

#[derive(Default)]
pub struct SweepCache {
    verifiers: Cache,
    decoder: Decoder,
}

impl Sweeper<'_> {
    /// Turns to another record.
    #[inline]
    pub fn forget_record(&mut self) {
        self.cache.decoder.forget();
    }

    /// Has a stretch decoded once at most, for all the sweeps within it that follow.
    pub fn prepare(&mut self, record: Record, range: Range<usize>) {
        let end = record.len() - usize::from(record.has_carriage_return);
        let window = record.text.floor(range.start.min(end))..record.text.ceiling(range.end.min(end));
        self.cache.decoder.turn_to(self.info, record, end, window);
    }

    /// Adds the spans that `kind` asks for, of the characters that lie wholly within `range`.
    #[inline]
    pub fn sweep(
        &mut self,
        record: Record,
        branch: u32,
        range: Range<usize>,
        kind: SearchKind,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        let (end, earlier) = (record.end(self.info, branch), out.len());
        let window = record.text.ceiling(range.start)..record.text.floor(range.end.min(end));
        if window.start > window.end || window.len() < self.info.shortest(branch) {
            return Ok(());
        }
        let SweepCache { verifiers: cache, decoder } = &mut *self.cache;
        let chain = self.verifiers.chain(branch);
        if record.text.is_wide
            && chain.reads_utf8()
            && let Some(Range { start, end }) = decoder.utf8_around(self.info, record, end, window.clone())
            && let Some(found) =
                chain.find_in_utf8(&record.text.bytes[start..end], window.start - start..window.end - start, kind)
        {
            out.extend(found.map(|span| Span { branch, ..span.moved_to(start + span.start..start + span.end) }));
            return Ok(());
        }
        let excerpt = decoder.read(self.info, record, end, window.clone());
        let input = Input { line: excerpt.symbols, window: excerpt.indices(window), kind };
        chain.verify(&input, cache, out)?;
        out[earlier..].iter_mut().for_each(|span| span.branch = branch);
        if !excerpt.is_in_place() {
            out[earlier..].iter_mut().for_each(|span| *span = span.moved_to(excerpt.offsets(span.range())));
        }
        Ok(())
    }

    /// Whether anything in `range` is within the budget. `spare` is left empty.
    pub fn matches(
        &mut self,
        record: Record,
        branch: u32,
        range: Range<usize>,
        spare: &mut Vec<Span>,
    ) -> Result<bool, GaveUp> {
        spare.clear();
        self.sweep(record, branch, range, SearchKind::Any, spare)?;
        Ok(spare.drain(..).next().is_some())
    }

    /// One cheapest way in which a span matches, if an engine can tell.
    pub fn align(&mut self, record: Record, span: Span) -> Option<Alignment> {
        let (query, SweepCache { verifiers: cache, decoder }) = (&self.info.query, &mut *self.cache);
        let counts_errors = query.metric(&query.branches[span.branch as usize]).edits().is_some();
        let least: Cost = if counts_errors { span.cost } else { 0 };
        let aligner = self.verifiers.aligner(span.branch)?;
        let excerpt = decoder.read(self.info, record, record.end(self.info, span.branch), span.range());
        let mut alignment = aligner.align(excerpt.symbols, excerpt.indices(span.range()), least, cache)?;
        alignment.relocate(|range| excerpt.offsets(range));
        Some(alignment)
    }
}
