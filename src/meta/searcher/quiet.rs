//! Finds where a search across lines can be cut into parts that are searched apart: at a line that no span runs into.

use super::{Findings, Needs, Searcher, Want};
use crate::text::{self, Text};

/// Where spans run into so many lines in a row, the part is left to grow.
const MOST_TRIES: usize = 8;

impl Searcher<'_> {
    /// One of the last starts of a line in `bytes` at which the input can be cut, whatever follows them.
    pub fn last_quiet_line_start(&mut self, bytes: &[u8]) -> Option<usize> {
        let (extent, terminator) = (self.info.extent_across_cuts()?, self.info.query.options.terminator);
        // The last character may be incomplete, and assertions see one beyond a span.
        let (text, seen) = (Text { bytes, is_wide: true }, bytes.len().checked_sub(2 * char::MAX.len_utf8())?);
        let mut at = extent.before(text, seen, 0);
        for _ in 0..MOST_TRIES {
            at = text::line_start(bytes, at.checked_sub(1)?, terminator);
            let window = extent.widen(text, at..at, 0..bytes.len());
            let start = text.floor(window.start.saturating_sub(1));
            let end = text.ceiling(bytes.len().min(window.end + 1));
            // Cut there, the first part ends where the input does not, which may let `$` or `\b` hold.
            if at > 0 && [end, at].into_iter().all(|end| !self.has_span_into(&bytes[start..end], at - start)) {
                return Some(at);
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
