//! Entries: records of several lines, each begun by a line that matches `--record-start`.
//!
//! The lines before the first such line are an entry too. Most entries hold no match, so a chunk is first searched as one
//! text, and only the entries which that touches are delimited and searched by themselves.

use std::ops::Range;

use anyhow::Result;

use crate::Matcher;
use crate::input::{Cutter, Lines};
use crate::meta::{Findings, Found, Haystack, Needs, Searcher, Want};
use crate::pattern::{Look, Node, Query};
use crate::text::{self, view::Reach};

/// The bytes that are first looked through for the edge of an entry. Each further look takes twice as many.
const FIRST_LOOK: usize = 128;

/// Finds the lines at which entries begin. Its texts are whole lines.
pub struct Starts<'a> {
    searcher: Searcher<'a>,
    terminator: u8,
}

impl<'a> Starts<'a> {
    pub fn new(start: &'a Matcher) -> Self {
        Self { searcher: start.searcher(Needs::of(Want::Records)), terminator: start.query().options.terminator }
    }

    /// Each line in the range that matches, or that the backtracker gave up on, with which it is.
    fn lines(&mut self, text: &[u8], range: Range<usize>) -> impl DoubleEndedIterator<Item = (usize, bool)> + use<> {
        let mut findings = Findings::default();
        self.searcher.find(Haystack::of(&text[range.clone()]), usize::MAX, &mut findings);
        findings.records.into_iter().map(move |line| (range.start + line.range.start, !line.is_undecided))
    }

    fn first_from(&mut self, text: &[u8], mut from: usize) -> Option<usize> {
        let mut size = FIRST_LOOK;
        while from < text.len() {
            let end = text.len().min(text::line_end(text, text.len().min(from + size), self.terminator) + 1);
            if let Some((start, _)) = self.lines(text, from..end).find(|&(_, is_start)| is_start) {
                return Some(start);
            }
            (from, size) = (end, 2 * size);
        }
        None
    }

    fn last_within(&mut self, text: &[u8], Range { start: floor, mut end }: Range<usize>) -> Option<usize> {
        let mut size = FIRST_LOOK;
        while end > floor {
            let from = text::line_start(text, end.saturating_sub(size).max(floor), self.terminator);
            if let Some((start, _)) = self.lines(text, from..end).rfind(|&(_, is_start)| is_start) {
                return Some(start);
            }
            (end, size) = (from, 2 * size);
        }
        None
    }

    /// The entries of a range that holds only whole ones. One with a line that may or may not be a start is undecided.
    fn entries(&mut self, text: &[u8], range: Range<usize>) -> Vec<Found> {
        let end = range.end - usize::from(text[range.clone()].last() == Some(&self.terminator));
        let from = |start| Found { range: start..end, cost: 0, spans: 0..0, is_undecided: false };
        let (mut entries, mut entry) = (Vec::new(), from(range.start));
        for (start, is_start) in self.lines(text, range) {
            entry.is_undecided |= !is_start;
            if is_start && start > entry.range.start {
                entry.range.end = start - 1;
                entries.push(std::mem::replace(&mut entry, from(start)));
            }
        }
        entries.push(entry);
        entries
    }

    /// The offset of each entry of a chunk.
    pub fn all(&mut self, text: &[u8]) -> Vec<usize> {
        self.entries(text, 0..text.len()).iter().map(|entry| entry.range.start).collect()
    }

    /// Widens runs of lines to whole entries. The ranges given back are in order and apart.
    fn widen(&mut self, text: &[u8], runs: &[Found]) -> Vec<Range<usize>> {
        let (mut ranges, mut passed) = (Vec::new(), 0);
        for Found { range: run, .. } in runs {
            if run.end >= passed && passed < text.len() {
                let first_line_end = text.len().min(text::line_end(text, run.start, self.terminator) + 1);
                let start = self.last_within(text, passed..first_line_end).unwrap_or(passed);
                passed = self.first_from(text, run.end + 1).unwrap_or(text.len());
                ranges.push(start..passed);
            }
        }
        ranges
    }

    /// The entries of a chunk that match.
    pub fn find(&mut self, searcher: &mut Searcher, needs: Needs, text: &[u8]) -> Findings {
        let query = &searcher.info().query;
        let mut ranges = Vec::from([Range { start: 0, end: text.len() }]);
        if needs.want != Want::Patterns && !sees_edges(query) {
            // A match within an entry is one in the chunk too. It is chosen there, or else overlaps a span that is.
            let mut touched = Findings::default();
            searcher.find(Haystack::of(text), usize::MAX, &mut touched);
            // Where many are touched, it is quicker to delimit them all in one pass.
            if touched.records.len() < text.len() / (4 * FIRST_LOOK) + 1 {
                ranges = self.widen(text, &touched.records);
            }
        }
        let drops_return = self.terminator == b'\n' && !query.branches.iter().any(|branch| branch.sees_carriage_return);
        let mut findings = Findings::default();
        for entry in ranges.into_iter().flat_map(|range| self.entries(text, range)) {
            if entry.is_undecided {
                findings.records.push(entry);
                continue;
            }
            let (mut content, mut own) = (&text[entry.range.clone()], Findings::default());
            if drops_return && entry.range.end < text.len() {
                content = content.strip_suffix(b"\r").unwrap_or(content);
            }
            searcher.find_in_text(content, &mut own);
            if let Some(found) = own.records.pop() {
                let spans = findings.spans.len()..findings.spans.len() + own.spans.len();
                findings.records.push(Found { range: entry.range, spans, ..found });
                findings.spans.append(&mut own.spans);
                findings.alignments.append(&mut own.alignments);
            }
        }
        findings
    }
}

/// Whether a match in an entry may cease to be one when the text around the entry is seen too.
fn sees_edges(query: &Query) -> bool {
    let is_edge = |node: &Node| matches!(node, Node::Look(Look::Start | Look::End));
    query.view.reach() == Reach::Anything
        || query.branches.iter().any(|branch| !branch.node.is_regular() || branch.node.contains(is_edge))
}

/// Cuts before the last line that starts an entry, since more may yet belong to that one.
impl Cutter for Starts<'_> {
    type Note = ();
    const SIZE: usize = Lines::SIZE;

    fn cut(&mut self, data: &[u8], seen: usize, is_last: bool) -> Result<Option<(usize, ())>> {
        let Some((whole_lines, ())) = Lines(Some(self.terminator)).cut(data, seen, is_last)? else { return Ok(None) };
        if is_last {
            return Ok(Some((whole_lines, ())));
        }
        let unseen = text::line_start(data, seen, self.terminator)..whole_lines;
        Ok(self.last_within(data, unseen).filter(|&start| start > 0).map(|start| (start, ())))
    }
}
