//! The matches that a matcher gives.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;
use std::vec;

use crate::meta::Findings;
use crate::pattern::{Branch, Node, Query, Slot};
use crate::span::{Alignment, Span};

/// A stretch of the text that is within the budget of a pattern. Offsets count bytes.
///
/// ```
/// let matcher = sgrep::Matcher::builder().edits(1).build([r"timeout after (?<seconds>\d+)"])?;
/// let text = "error: timout after 30 s";
/// let found = matcher.find(text).unwrap();
/// assert_eq!((&text[found.range()], found.cost()), ("timout after 30", 1));
/// assert_eq!(&text[found.named_group("seconds").unwrap()], "30");
/// # Ok::<(), sgrep::Error>(())
/// ```
#[derive(Clone)]
pub struct Match<'m> {
    range: Range<usize>,
    cost: u64,
    captures: Vec<(Slot, Range<usize>)>,
    branch: &'m Branch,
}

impl Match<'_> {
    /// Where the match lies. In valid UTF-8, it begins and ends between characters.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The distance from the pattern: the number of errors, unless they were given other prices.
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// The index of the pattern that matched, from 0.
    pub fn pattern(&self) -> usize {
        self.branch.pattern
    }

    /// What the group of this number captured, in one cheapest alignment. Group 0 is the whole match.
    pub fn group(&self, number: usize) -> Option<Range<usize>> {
        if number == 0 { Some(self.range()) } else { self.captured(Slot::Number(number.try_into().ok()?)) }
    }

    /// What a group of this name captured last.
    pub fn named_group(&self, name: &str) -> Option<Range<usize>> {
        self.captured(Slot::Name(self.branch.group_names.iter().position(|known| known == name)? as u32))
    }

    /// How many groups the pattern has, without group 0.
    pub fn group_count(&self) -> usize {
        let mut count = 0;
        self.branch.node.visit(&mut |node| {
            if let Node::Group(Slot::Number(number), _) = node {
                count = count.max(*number as usize);
            }
        });
        count
    }

    /// The names of the pattern's groups, each once.
    pub fn group_names(&self) -> impl Iterator<Item = &str> {
        self.branch.group_names.iter().map(String::as_str)
    }

    fn captured(&self, slot: Slot) -> Option<Range<usize>> {
        self.captures.iter().find(|capture| capture.0 == slot).map(|capture| capture.1.clone())
    }
}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Match");
        fields.field("range", &self.range).field("cost", &self.cost).field("pattern", &self.pattern()).finish()
    }
}

/// The matches in one text, from left to right.
///
/// ```
/// let matcher = sgrep::Matcher::builder().edits(1).build(["hello"])?;
/// let ranges: Vec<_> = matcher.find_iter("hellhello").map(|found| found.range()).collect();
/// assert_eq!(ranges, [0..4, 4..9]);
/// # Ok::<(), sgrep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matches<'m> {
    query: &'m Query,
    spans: vec::IntoIter<Span>,
    /// One for each span, or none at all.
    alignments: vec::IntoIter<Alignment>,
}

impl<'m> Matches<'m> {
    pub(super) fn new(query: &'m Query, findings: Findings) -> Self {
        Self { query, spans: findings.spans.into_iter(), alignments: findings.alignments.into_iter() }
    }
}

impl<'m> Iterator for Matches<'m> {
    type Item = Match<'m>;

    fn next(&mut self) -> Option<Match<'m>> {
        // A `\K` at the end of a match leaves nothing of it.
        let mut aligned = self.spans.by_ref().map(|span| (span, self.alignments.next().unwrap_or_default()));
        let (span, alignment) = aligned.find(|(span, _)| span.start < span.end)?;
        let branch = &self.query.branches[span.branch as usize];
        Some(Match { range: span.range(), cost: span.cost, captures: alignment.captures, branch })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.spans.len()))
    }
}

impl FusedIterator for Matches<'_> {}
