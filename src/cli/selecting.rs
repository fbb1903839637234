//! Resolves the flags that say which results to keep.

use anyhow::{Result, bail};

use super::arguments::Arguments;
use crate::output::{Layout, Style};
use crate::pattern::{Budget, Query};
use crate::search::{Pairing, Rules, SortKey, SpanFilter, TopRule, Unit, Which};

/// Across lines, a pattern's count is taken from its spans, and an empty match has none.
pub fn refuse_uncountable(args: &Arguments, query: &Query) -> Result<()> {
    let counts_by_spans = args.which && args.count.is_some() && args.crosses_lines() && args.record_start.is_none();
    match query.branches.iter().find(|branch| counts_by_spans && query.shortest(branch) == 0) {
        Some(branch) => bail!(
            "'{:.60}' may match an empty text, which --which -c cannot count across lines; count it alone, with -c",
            query.sources[branch.pattern].label()
        ),
        None => Ok(()),
    }
}

pub fn rules(args: &Arguments, style: &Style, query: &Query, filter: SpanFilter) -> Rules {
    let which = match args.count {
        None if args.invert_match => Which::Absent,
        None => Which::Present,
        Some(_) if args.counts_matches() => Which::Counts(Unit::Span),
        Some(_) if args.multiline && args.record_start.is_none() => Which::Counts(Unit::Run),
        Some(_) => Which::Counts(Unit::Record),
    };
    let max_count = if args.which || args.files { None } else { args.max_count };
    Rules {
        filter,
        terms: Vec::new(),
        invert: args.invert_match && !args.which,
        max_count: max_count.and_then(|most| most.try_into().ok()).unwrap_or(u64::MAX),
        stops_at_gap: args.stop_on_nonmatch,
        best: args.best && style.layout != Layout::Quiet,
        top: args.top.and_then(|count| top(count, args, style, query)),
        which: (style.layout == Layout::Patterns).then_some(which),
        needs_both_mates: args.paired == Some(Pairing::Both),
        keeps_file_order: args.sort.key != SortKey::None,
    }
}

/// Under `-q`, any result will do.
fn top(count: usize, args: &Arguments, style: &Style, query: &Query) -> Option<TopRule> {
    let layout = style.layout;
    let counts_spans = layout.has_row_for_each_span() || layout == Layout::CountMatches;
    let context = |own: Option<usize>| if layout.shows_records() { own.or(args.context.both).unwrap_or(0) } else { 0 };
    let ranks_by_sums = args.reads_numbers() && args.delta.or(args.gamma).is_some() && !query.costs_are_sums();
    (layout != Layout::Quiet).then(|| TopRule {
        count,
        ranks_spans: counts_spans || query.options.multiline && args.record_start.is_none() || args.field.is_some(),
        earlier_wins_ties: !args.overlapping && args.group_by.is_none() && !ranks_by_sums,
        ranks_by_sums,
        before: context(args.context.before),
        after: context(args.context.after),
        context_counts_records: args.record_start.is_some(),
    })
}

/// Whether a search that finds nothing may have missed its aim only because `-k` allows no insertions or deletions.
pub fn may_need_edits(args: &Arguments) -> bool {
    let has_mismatches = args.mismatches.is_some_and(|budget| budget != Budget::Fixed(0)) && args.edits.is_none();
    let has_other_measure = args.reads_numbers() || args.delta.or(args.gamma).is_some();
    let wants_none = args.invert_match || args.quiet || args.no_messages || args.allow_no_match;
    has_mismatches && !has_other_measure && !wants_none && args.top.is_none()
}
