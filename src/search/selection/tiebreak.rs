//! Under `--top` with `-k` and a tolerance, ranks equal counts by the sum of the differences that were not excused.

use rustc_hash::FxHashMap;

use crate::output::{RecordKind, ShownRecord};
use crate::pattern::{Cost, Linear, Query};
use crate::span::Span;
use crate::text::decimal::{Decimal, NOT_A_NUMBER};
use crate::verify::UnexcusedSum;

#[derive(Default)]
pub struct Tiebreak {
    /// For each branch that has been asked about.
    sums: FxHashMap<u32, Option<UnexcusedSum>>,
}

impl Tiebreak {
    /// The lowest sum among those of a record's spans that have its cost.
    pub fn of_record(&mut self, query: &Query, record: &ShownRecord) -> Cost {
        let cheapest = record.spans.iter().filter(|span| span.cost == record.cost);
        cheapest.map(|span| self.of_span(query, record, span)).min().unwrap_or(0)
    }

    pub fn of_span(&mut self, query: &Query, record: &ShownRecord, span: &Span) -> Cost {
        let branch = &query.branches[span.branch as usize];
        let build = || UnexcusedSum::new(Linear::of(&branch.node, true)?, query.metric(branch));
        let Some(sum) = self.sums.entry(span.branch).or_insert_with(build) else { return 0 };
        let scaled = |numbers: Vec<Option<Decimal>>| {
            Vec::from_iter(numbers.iter().map(|number| number.map_or(NOT_A_NUMBER, |number| query.scale.value(number))))
        };
        let values = match record.kind {
            RecordKind::Rows(run) => scaled(run.values()),
            RecordKind::Numbers(read) => scaled(read(&record.text[span.range()])),
            RecordKind::Text | RecordKind::Sequence { .. } => return 0,
        };
        sum.of(&values, span.cost)
    }
}
