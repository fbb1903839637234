//! Applies the conditions on spans and records to the matches of a sequence.

use super::selection::{SpanFilter, SpanText};
use super::settings::Search;
use super::strands::{Seeker, StrandMatches, Strands, Stretch};
use crate::meta::Searcher;
use crate::output::StrandSpan;
use crate::pattern::Query;

/// Drops the spans that the filter does not keep. The lowest cost becomes that of the rest.
pub fn filter_spans(filter: &SpanFilter, query: &Query, matches: &mut StrandMatches) {
    if !filter.is_active() {
        return;
    }
    matches.spans.retain(|StrandSpan { span, excerpt, .. }| {
        let text = excerpt.as_ref().map_or_else(SpanText::default, |excerpt| SpanText {
            source: &excerpt.letters,
            range: excerpt.span.clone(),
            alignment: Some(&excerpt.alignment),
        });
        filter.keeps(query, span, &text)
    });
    matches.lowest = matches.spans.iter().map(|stranded| stranded.span.cost).min();
}

/// Searches all the letters of a record that matches for each of `--and` and `--not`, with one of `searchers` for each.
pub fn apply_terms(
    search: Search,
    strands: Strands,
    searchers: &mut [Searcher],
    letters: &[u8],
    matches: &mut StrandMatches,
) {
    let (rules, main, scratch) = (&search.settings.rules, search.matcher.query(), &mut Vec::new());
    for (term, searcher) in rules.terms.iter().zip(searchers) {
        let Some(so_far) = matches.lowest else { return };
        let mut seeker = Seeker { strands: Strands { needs: term.needs, ..strands }, searcher, scratch };
        let mut own = seeker.within(Stretch::Letters(letters), 0..letters.len());
        if own.is_undecided {
            matches.is_undecided = true;
            continue;
        }
        filter_spans(&term.filter, term.matcher.query(), &mut own);
        matches.lowest = term.judge(main, so_far, own.lowest);
        if matches.lowest.is_none() {
            *matches = StrandMatches::default();
        } else if rules.which.is_none() {
            let adopted = |stranded: StrandSpan| StrandSpan { span: term.adopt(main, stranded.span), ..stranded };
            matches.spans.extend(own.spans.into_iter().map(adopted));
            strands.sort(&mut matches.spans);
        }
    }
}
