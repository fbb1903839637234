//! Works out the least that has to be found out about each record for an output. The less, the faster.

use super::arguments::Arguments;
use crate::meta::{Needs, Want};
use crate::output::{Layout, Routes, Style, Template};
use crate::pattern::Query;
use crate::search::{Keep, Rules, SpanFilter};

/// `filter` is that of the patterns in question, which may be those of `--and`.
pub fn of(args: &Arguments, style: &Style, rules: &Rules, filter: &SpanFilter, query: &Query) -> Needs {
    let want = want(args, style, rules, filter, query);
    let template_needs = |needs: fn(&Template) -> bool| style.template.as_ref().is_some_and(needs);
    let marks_errors = style.palette.is_coloured() || style.layout == Layout::Excerpts;
    Needs {
        patterns_apart: matches!(style.layout, Layout::Bed | Layout::Template | Layout::Patterns)
            || sorts_by_pattern(style),
        repeats_patterns: judges_each_record(args),
        wrong_symbols: !query.is_exact
            && (shows_spans(args, style) && marks_errors || template_needs(Template::needs_errors)),
        replaces: style.replacement.is_some(),
        empty_spans: (style.columns || style.replacement.is_some())
            && matches!(style.layout, Layout::Records | Layout::Vimgrep)
            && want == Want::Spans
            && query.is_exact
            && !(query.options.multiline || args.reads_numbers() || args.reads_sequences()),
        captures: style.replacement.as_ref().is_some_and(|replacement| replacement.contains(&b'$'))
            || template_needs(Template::needs_captures)
            || !filter.comparisons.is_empty()
            || matches!(args.keep, Some(Keep::Group(_))),
        ..Needs::of(want)
    }
}

/// Whether `--which` has to know of every record in which a pattern occurs, and not only of the first.
fn judges_each_record(args: &Arguments) -> bool {
    args.count.is_some() || args.has_terms() || args.paired.is_some()
}

fn sorts_by_pattern(style: &Style) -> bool {
    style.routes.as_ref().is_some_and(Routes::has_pattern)
}

fn shows_spans(args: &Arguments, style: &Style) -> bool {
    let marks_lines = style.palette.is_coloured()
        || style.columns
        || style.replacement.is_some()
        || style.is_terminal && args.reads_numbers();
    match style.layout {
        Layout::Records => marks_lines && !args.reads_sequences(),
        layout => layout.shows_records() || layout == Layout::CountMatches,
    }
}

fn want(args: &Arguments, style: &Style, rules: &Rules, filter: &SpanFilter, query: &Query) -> Want {
    let spans_make_records = query.options.multiline || args.field.is_some();
    let counts_by_spans = spans_make_records && args.record_start.is_none() && judges_each_record(args);
    // A match at an edge of a sequence is judged by the spans beside it.
    let minds_edges = args.overhang.is_some() || args.circular;
    let acts_on_spans = minds_edges || args.keep.is_some() || sorts_by_pattern(style);
    let needs_spans = shows_spans(args, style)
        || acts_on_spans
        || spans_make_records
        || filter.is_active()
        || rules.ranks_by_sums()
        || style.stats;
    let ranks = rules.best || rules.top.is_some();
    let stops_early = rules.stops_at_gap || rules.max_count < u64::MAX;
    match style.layout {
        Layout::Patterns if filter.is_active() || minds_edges || counts_by_spans => Want::Spans,
        Layout::Patterns => Want::Patterns,
        _ if needs_spans && args.overlapping => Want::Overlapping,
        _ if needs_spans => Want::Spans,
        _ if (style.costs || ranks) && !query.is_exact => Want::Costs,
        layout if layout.shows_records() || ranks || stops_early || args.has_terms() => Want::Records,
        _ => Want::Count,
    }
}
