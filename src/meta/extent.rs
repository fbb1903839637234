//! How far a match can reach from a place in the text: the one way to widen a window.
//!
//! A pattern such as `the\s+end` has no maximum length, but only its spaces can be many. So an extent counts the
//! symbols that no unbounded repetition takes, and passes over the others for free.

use std::ops::Range;

use crate::pattern::{Branch, Class, Edits, Node, Query};
use crate::text::{self, Text};

/// A bound on a span together with all that its look-around sees.
#[derive(Clone, Debug, Default)]
pub struct Extent {
    /// The most symbols that are not `free`.
    counted: usize,
    free: Option<Class>,
}

impl Extent {
    const UNBOUNDED: Self = Self { counted: usize::MAX, free: None };

    pub fn of(query: &Query, branch: &Branch) -> Self {
        if let Some(counted) = query.max_len(branch, true) {
            return Self { counted, free: None };
        }
        let (node, mut ranges) = (&branch.node, Vec::new());
        // A backreference can repeat anything, since errors may have been captured.
        let is_opaque = node.has_negative_gap() || node.contains(|node| matches!(node, Node::Backreference { .. }));
        let Some(edits) = query.metric(branch).edits() else { return Self::UNBOUNDED };
        repeated_ranges(node, false, &mut ranges);
        let free = Class::from_ranges(ranges);
        if is_opaque || free == Class::Any {
            return Self::UNBOUNDED;
        }
        Self { counted: most_outside(node, &free).saturating_add(foreign_symbols(edits)), free: Some(free) }
    }

    /// Grows until it also bounds the spans of `other`.
    pub fn cover(&mut self, other: &Self) {
        self.counted = self.counted.max(other.counted);
        if let Some(class) = &other.free {
            self.set_free(class);
        }
    }

    /// Stops counting the members of a class.
    pub fn set_free(&mut self, class: &Class) {
        if !self.free.as_ref().is_some_and(|free| free.includes(class)) {
            self.free = Some(Class::from_ranges(self.free.iter().chain([class]).flat_map(Class::ranges)));
        }
    }

    /// Whether a span can cover any text at all.
    pub fn is_unbounded(&self) -> bool {
        self.counted == usize::MAX
    }

    /// The most symbols of any kind, if there is a bound.
    pub fn max_len(&self) -> Option<usize> {
        (self.free.is_none() && !self.is_unbounded()).then_some(self.counted)
    }

    /// The bytes that a span can reach in any text, though it may reach further.
    pub fn least_reach(&self) -> usize {
        self.counted
    }

    /// The window that holds whole every span that touches `range`, as far as `bounds` go.
    #[inline]
    pub fn widen(&self, text: Text, range: Range<usize>, bounds: Range<usize>) -> Range<usize> {
        self.before(text, range.start, bounds.start)..self.after(text, range.end, bounds.end)
    }

    /// The first place, from `floor` on, where a span that reaches `at` can start.
    #[inline]
    pub fn before(&self, text: Text, at: usize, floor: usize) -> usize {
        match at.saturating_sub(self.counted) {
            start if start <= floor => floor,
            start if self.free.is_none() && text.is_narrow_in(start..at) => start,
            _ => self.walk_back(text, text.floor(at), floor),
        }
    }

    /// The last place, up to `limit`, where a span that reaches `at` can end.
    #[inline]
    pub fn after(&self, text: Text, at: usize, limit: usize) -> usize {
        match at.saturating_add(self.counted) {
            end if end >= limit => limit,
            end if self.free.is_none() && text.is_narrow_in(at..end) => end,
            _ => self.walk_on(text, text.ceiling(at), limit),
        }
    }

    fn walk_back(&self, text: Text, mut at: usize, floor: usize) -> usize {
        let mut left = self.counted;
        while at > floor {
            let (character, length) = match text.bytes[at - 1] {
                0x80.. if text.is_wide => text::last_char(&text.bytes[..at]),
                byte => (byte.into(), 1),
            };
            let Some(rest) = left.checked_sub(self.count(character)) else { break };
            (left, at) = (rest, at - length);
        }
        at.max(floor)
    }

    fn walk_on(&self, text: Text, mut at: usize, limit: usize) -> usize {
        let mut left = self.counted;
        while at < limit {
            let (character, length) = match text.bytes[at] {
                0x80.. if text.is_wide => text::first_char(&text.bytes[at..]),
                byte => (byte.into(), 1),
            };
            let Some(rest) = left.checked_sub(self.count(character)) else { break };
            (left, at) = (rest, at + length);
        }
        at.min(limit)
    }

    #[inline]
    fn count(&self, character: char) -> usize {
        usize::from(!self.free.as_ref().is_some_and(|free| free.matches(character)))
    }
}

/// The most symbols that errors can bring into a span, which may be any.
fn foreign_symbols(edits: Edits) -> usize {
    edits.most(edits.prices.insert).max(edits.most(edits.prices.substitute))
}

/// Adds the characters that can be repeated without bound.
fn repeated_ranges(node: &Node, is_repeated: bool, ranges: &mut Vec<(char, char)>) {
    match node {
        Node::Row(row) if is_repeated => ranges.extend(row.iter().flat_map(Class::ranges)),
        Node::Gap(gap) if is_repeated || gap.max.is_none() => ranges.extend(Class::Any.ranges()),
        _ => {
            let is_repeated = is_repeated || matches!(node, Node::Repeat(repeat) if repeat.max.is_none());
            node.children().iter().for_each(|child| repeated_ranges(child, is_repeated, ranges));
        }
    }
}

/// The most symbols outside `free` that an exact match and its look-around can take.
fn most_outside(node: &Node, free: &Class) -> usize {
    let children = node.children().iter().map(|child| most_outside(child, free));
    match node {
        Node::Row(row) => row.iter().filter(|class| !free.includes(class)).count(),
        Node::Gap(gap) => gap.max.map_or(0, |max| max as usize),
        Node::Alternation(_) => children.max().unwrap_or(0),
        Node::Repeat(repeat) => children.sum::<usize>().saturating_mul(repeat.max.unwrap_or(0) as usize),
        _ => children.fold(0, usize::saturating_add),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::{Budget, Distance, Options, PatternText, Prices};

    /// The window around the `|` in a text.
    fn window<'a>(pattern: &str, edits: u32, text: &'a str) -> &'a str {
        let distance = Distance::of_errors(Some((Budget::Fixed(edits), Prices::EDITS)), None, false);
        let query = Query::new(vec![PatternText::new(pattern)], Options { distance, ..Options::default() }).unwrap();
        let (at, whole) = (text.find('|').unwrap(), Text { bytes: text.as_bytes(), is_wide: true });
        &text[Extent::of(&query, &query.branches[0]).widen(whole, at..at + 1, 0..text.len())]
    }

    #[test]
    fn counts_characters_and_passes_over_those_that_repeat() {
        assert_eq!(window("ab", 0, "wxyé|жzz€"), "yé|жz");
        assert_eq!(window("ab", 1, "wxyé|жzz€"), "xyé|жzz");
        assert_eq!(window(r"a\s+b", 0, "w  x y|z   é  w"), "  x y|z   é  ");
        assert_eq!(window(r"\d+", 1, "1a2b3|4c5d6"), "2b3|4c5");
        assert_eq!(window("a(?=bc)", 0, "12345|12345"), "345|123");
        assert_eq!(window("a.*", 0, "12345|12345"), "12345|12345");
    }
}
