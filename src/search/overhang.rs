//! Finds patterns that run off an edge of a sequence.
//!
//! Each stub of a pattern is a branch of a matcher of its own. Scanning for so many short branches would be slow, so the
//! prefilter is one pass of Myers' bit-parallel algorithm (1999) towards the edge, in O(m + k). Its last column has the
//! Levenshtein distance of every stub at once.

use std::cmp::Reverse;
use std::ops::Range;

use crate::Matcher;
use crate::error::Error;
use crate::meta::{Config, Findings, Haystack, Needs, Searcher, Want};
use crate::pattern::{Branch, Class, Edge, Linear, Overhang, Query};
use crate::span::Span;

/// The prefilter sees so many symbols of a pattern.
const WORD: usize = u64::BITS as usize;

pub struct Overhangs {
    stubs: Matcher,
    families: Vec<Family>,
}

/// The stubs of one branch at one edge.
struct Family {
    whole: u32,
    edge: Edge,
    /// For each letter, a bit for each of the first symbols of a stub that it matches, counted towards the edge.
    masks: Box<[u64; 128]>,
    /// The length of the shortest stub, and its branch. Each longer one has the next.
    shortest: (usize, u32),
    /// For each stub, the most unit edits that its budget comes to.
    bounds: Vec<usize>,
}

impl Overhangs {
    pub fn new(query: &Query, overhang: Overhang, config: Config) -> Result<Self, Error> {
        let (mut branches, mut families) = (Vec::new(), Vec::new());
        for (whole, branch) in (0..).zip(&query.branches) {
            let Some(Linear { pieces, .. }) = Linear::of(&branch.node, true) else { continue };
            for (edge, least) in overhang.edges().filter(|&(_, least)| least < pieces[0].len()) {
                let stubs = Vec::from_iter((least..pieces[0].len()).map(|length| query.stub(branch, edge, length)));
                let bounds = stubs.iter().map(|stub| unit_edits(query, stub)).collect();
                let (masks, shortest) = (masks(&pieces[0], edge), (least, branches.len() as u32));
                families.push(Family { whole, edge, masks, shortest, bounds });
                branches.extend(stubs);
            }
        }
        let mut stubs = query.clone();
        stubs.branches = branches;
        Ok(Self { stubs: Matcher::from_query(stubs, config)?, families })
    }

    pub fn finder(&self, needs: Needs) -> Finder<'_> {
        let searcher = self.stubs.searcher(Needs { want: Want::Spans, ..needs });
        let (patterns_compete, offered) = (!needs.takes_each_pattern(), Findings::default());
        Finder { families: &self.families, searcher, patterns_compete, offered }
    }
}

fn unit_edits(query: &Query, stub: &Branch) -> usize {
    let edits = query.metric(stub).edits().unwrap_or_default();
    edits.most_errors().saturating_mul(if edits.prices.swap.is_some() { 2 } else { 1 })
}

fn masks(symbols: &[Class], edge: Edge) -> Box<[u64; 128]> {
    let symbol = |index: usize| &symbols[if edge == Edge::End { index } else { symbols.len() - 1 - index }];
    let bits = |letter: u8| (0..symbols.len().min(WORD)).filter(move |&index| symbol(index).matches(letter));
    Box::new(std::array::from_fn(|letter| bits(letter as u8).map(|index| 1 << index).sum()))
}

impl Family {
    /// The most letters that a stub can take.
    fn reach(&self) -> usize {
        self.bounds.last().map_or(0, |bound| bound.saturating_add(self.shortest.0 + self.bounds.len()))
    }

    /// Calls `found` with the branch of each stub that may match, given the letters that lead up to the edge.
    #[inline]
    fn candidates<'a>(&self, letters: impl Iterator<Item = &'a u8>, mut found: impl FnMut(u32)) {
        let (mut plus, mut minus, mut bottom, mut lowest_bottom) = (u64::MAX, 0_u64, WORD, WORD);
        for &letter in letters {
            let equal = self.masks[usize::from(letter & 127)] | minus;
            let diagonal = ((equal & plus).wrapping_add(plus) ^ plus) | equal;
            let (grows, shrinks) = (minus | !(diagonal | plus), diagonal & plus);
            bottom = bottom + (grows >> (WORD - 1)) as usize - (shrinks >> (WORD - 1)) as usize;
            lowest_bottom = lowest_bottom.min(bottom);
            (plus, minus) = ((shrinks << 1) | !(diagonal | (grows << 1)), diagonal & (grows << 1));
        }
        let (shortest, first_branch) = self.shortest;
        let mut distance = 0;
        for length in 1..shortest + self.bounds.len() {
            // A stub that is longer than a word needs at least its first word to have matched on the way.
            distance =
                if length <= WORD { distance + (plus & 1) as usize - (minus & 1) as usize } else { lowest_bottom };
            (plus, minus) = (plus >> 1, minus >> 1);
            if length >= shortest && distance <= self.bounds[length - shortest] {
                found(first_branch + (length - shortest) as u32);
            }
        }
    }
}

/// One thread's means of finding stubs.
pub struct Finder<'a> {
    families: &'a [Family],
    searcher: Searcher<'a>,
    patterns_compete: bool,
    offered: Findings,
}

impl Finder<'_> {
    /// Chooses among the stubs at those edges of `strand` that `range` reaches: the longer first, and none that overlaps a
    /// rival among the `whole` spans or the stubs already chosen. Each has the branch of its whole pattern.
    ///
    /// Gives the spans of all stubs that match, and the indices of those chosen.
    pub fn find(&mut self, strand: &[u8], range: Range<usize>, whole: &[Span]) -> (&Findings, Vec<usize>) {
        let offered = &mut self.offered;
        offered.clear();
        let are_rivals = |first: u32, second: u32| self.patterns_compete || first == second;
        for family in self.families {
            let rivals = whole.iter().filter(|span| are_rivals(span.branch, family.whole));
            let free = match family.edge {
                Edge::Start if range.start == 0 => {
                    0..rivals.fold(range.end.min(family.reach()), |end, span| end.min(span.start))
                }
                Edge::End if range.end == strand.len() => {
                    let start = range.end.saturating_sub(family.reach()).max(range.start);
                    rivals.fold(start, |start, span| start.max(span.end))..range.end
                }
                _ => continue,
            };
            let (letters, earlier) = (strand[free.clone()].iter(), offered.spans.len());
            let verify = |stub| self.searcher.verify_within(Haystack::of(strand), stub, free.clone(), offered);
            match family.edge {
                Edge::Start => family.candidates(letters.rev(), verify),
                Edge::End => family.candidates(letters, verify),
            }
            offered.spans[earlier..].iter_mut().for_each(|span| span.branch = family.whole);
        }
        let (spans, mut chosen) = (&offered.spans, Vec::<usize>::new());
        let mut ranked = Vec::from_iter(0..spans.len());
        ranked.sort_by_key(|&index| (Reverse(spans[index].range().len()), spans[index].cost, spans[index].start));
        for index in ranked {
            let span = spans[index];
            let is_clear_of = |other: Span| {
                !are_rivals(span.branch, other.branch) || other.end <= span.start || span.end <= other.start
            };
            if chosen.iter().all(|&other| is_clear_of(spans[other])) {
                chosen.push(index);
            }
        }
        (offered, chosen)
    }
}
