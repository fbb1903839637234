//! Offers sequences to the selector, alone or in pairs, and has them printed.

use super::keep::Keeper;
use super::selection::{Admission, Selector};
use super::strands::StrandMatches;
use crate::output::{Mate, RecordKind, ShownRecord};
use crate::pattern::Cost;

/// A record as it stands in the file.
#[derive(Clone, Copy)]
pub struct Sequence<'a> {
    pub header: &'a [u8],
    pub text: &'a [u8],
    pub number: u64,
    pub offset: u64,
}

pub struct Offerer<'a> {
    trimmer: Option<Keeper<'a>>,
    /// Whether what is not selected is printed too, unchanged.
    passes_through: bool,
    trimmed: Vec<u8>,
    /// The name of the file of the second mates.
    second_path: Option<Vec<u8>>,
}

impl<'a> Offerer<'a> {
    pub fn new(trimmer: Option<Keeper<'a>>, passes_through: bool, second_path: Option<Vec<u8>>) -> Self {
        Self { trimmer, passes_through, trimmed: Vec::new(), second_path }
    }

    /// Has one record, or two mates, printed if they are admitted at this cost, now or before. Tells whether they are.
    #[inline]
    pub fn offer(
        &mut self,
        selector: &mut Selector,
        mates: &[(Sequence, &StrandMatches)],
        cost: Option<Cost>,
        was_admitted: bool,
    ) -> bool {
        if mates.iter().any(|(_, matches)| matches.is_undecided) {
            selector.report_undecided(Some(mates[0].0.number));
            return false;
        }
        let is_admitted = was_admitted || selector.admit(cost) != Admission::Refused;
        if !is_admitted && !self.passes_through {
            return false;
        }
        let spans_of = |index: usize| match mates.get(index) {
            Some((_, matches)) if is_admitted => &matches.spans[..],
            _ => &[],
        };
        for (index, &(Sequence { header, mut text, number, offset }, _)) in mates.iter().enumerate() {
            let spans = spans_of(index);
            if let Some(trimmer) = &self.trimmer
                && !spans.is_empty()
            {
                self.trimmed.clear();
                trimmer.write(text, spans, &mut self.trimmed);
                text = &self.trimmed;
            }
            let path = if index == 0 { None } else { self.second_path.as_deref() };
            selector.print(&ShownRecord {
                text: text.strip_suffix(b"\n").unwrap_or(text),
                is_terminated: true,
                number,
                offset,
                cost: cost.unwrap_or(0),
                is_context: !is_admitted,
                kind: RecordKind::Sequence {
                    header,
                    spans,
                    mate: Mate { index, path, spans_of_other: spans_of(1 - index) },
                },
                ..ShownRecord::default()
            });
        }
        is_admitted
    }
}
