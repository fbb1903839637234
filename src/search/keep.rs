//! `--keep`: cuts a record to the part that its spans mark out.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::input::sequences::SequenceFields;
use crate::output::StrandSpan;
use crate::pattern::{Group, Query};
use crate::simd::Isa;
use crate::span::Span;

#[derive(Clone, PartialEq, Eq)]
pub enum Keep {
    /// What lies before the leftmost span.
    Before,
    /// What lies after the rightmost span.
    After,
    /// The best span.
    Match,
    /// A group of the best span.
    Group(Group),
}

pub struct Keeper<'a> {
    pub keep: &'a Keep,
    /// Without the patterns of `--and`, whose spans mark nothing out.
    pub query: &'a Query,
    pub isa: Isa,
    pub is_rna_file: bool,
}

impl Keeper<'_> {
    /// Writes the record, turned to the strand of its best span and cut. It has at least one span.
    pub fn write(&self, text: &[u8], spans: &[StrandSpan], out: &mut Vec<u8>) {
        let mut fields = SequenceFields::of(text);
        let length = fields.len();
        let order =
            |stranded: &&StrandSpan| (stranded.rank(), stranded.is_reverse, stranded.on_own_strand(length).start);
        let spans = || spans.iter().filter(|stranded| (stranded.span.branch as usize) < self.query.branches.len());
        let Some(best) = spans().min_by_key(order) else { return fields.write(0..length, out) };
        if best.is_reverse {
            fields.turn(self.isa, self.is_rna_file);
        }
        let extent = || {
            if spans().nth(1).is_none() {
                return best.on_own_strand(length).range();
            }
            let mut ranked = Vec::from_iter(spans().filter(|stranded| stranded.is_reverse == best.is_reverse));
            ranked.sort_by_key(order);
            extent_of_chosen(ranked.iter().map(|stranded| stranded.on_own_strand(length)))
        };
        let kept = match self.keep {
            Keep::Before => {
                let Range { start, end } = extent();
                // On a circle, a span that passes the end takes the first letters too.
                end.saturating_sub(length).min(start)..start
            }
            Keep::After => extent().end.min(length)..length,
            Keep::Match => best.on_own_strand(length).range(),
            Keep::Group(group) => self.group(best, group, length).unwrap_or_default(),
        };
        fields.write(kept, out);
    }

    /// Where a group lies on its span's strand, if it took part.
    fn group(&self, stranded: &StrandSpan, group: &Group, length: usize) -> Option<Range<usize>> {
        let (excerpt, span) = (stranded.excerpt.as_ref()?, stranded.on_own_strand(length));
        let captured = excerpt.alignment.capture(group.slot(&self.query.branches[span.branch as usize])?)?;
        let place = |at: usize| (span.start + at).saturating_sub(excerpt.span.start);
        Some(place(captured.start)..place(captured.end))
    }
}

/// From the first to the last of the spans that no better one overlaps. They overlap where each pattern picked its own.
fn extent_of_chosen(best_first: impl Iterator<Item = Span>) -> Range<usize> {
    let mut ends_by_start = BTreeMap::new();
    for span in best_first {
        if ends_by_start.range(..span.end).next_back().is_none_or(|(_, &end)| end <= span.start) {
            ends_by_start.insert(span.start, span.end);
        }
    }
    *ends_by_start.keys().next().unwrap_or(&0)..*ends_by_start.values().next_back().unwrap_or(&0)
}
