//! Resolves the flags that say which results to keep.

use super::arguments::Arguments;
use crate::output::{Layout, Style};
use crate::pattern::Query;
use crate::search::{Rules, SortKey, SpanFilter, TopRule, Which};

pub fn rules(args: &Arguments, style: &Style, query: &Query) -> Rules {
    let which = if args.invert_match { Which::Absent } else { Which::Present };
    let max_count = if args.which || args.files { None } else { args.max_count };
    Rules {
        filter: SpanFilter { min_cost: args.min_cost.map_or(0, |least| query.cost_from(least)) },
        invert: args.invert_match && !args.which,
        max_count: max_count.and_then(|most| most.try_into().ok()).unwrap_or(u64::MAX),
        stops_at_gap: args.stop_on_nonmatch,
        best: args.best && style.layout != Layout::Quiet,
        top: args.top.and_then(|count| top(count, args, style, query)),
        which: (style.layout == Layout::Patterns).then_some(which),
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
        ranks_spans: counts_spans || query.options.multiline || args.field.is_some(),
        earlier_wins_ties: !args.overlapping && args.group_by.is_none() && !ranks_by_sums,
        ranks_by_sums,
        before: context(args.context.before),
        after: context(args.context.after),
    })
}
