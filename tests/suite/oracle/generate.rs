//! Random patterns, and lines that nearly match them.

use fastrand::Rng;

use super::model::{ANY, Look, Metric, Node, Query, Symbol};
use crate::support::pick;

/// The last two hold characters of every width, and pairs that share their low seven bits.
const ALPHABETS: [&str; 7] = ["ab", "abc ", "acgt", "abAB c", "etaoinshrdlu ,", "aé ÉũжЖ", "aöƶ語🦀 ж"];

pub struct Generator {
    pub random: Rng,
    pub alphabet: Vec<Symbol>,
}

impl Generator {
    pub fn new(mut random: Rng) -> Self {
        let letters = pick(&mut random, &ALPHABETS);
        Self::over(random, letters)
    }

    pub fn over(random: Rng, letters: &str) -> Self {
        Self { random, alphabet: letters.chars().map(|letter| letter as Symbol).collect() }
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.random.usize(..odds) == 0
    }

    fn symbol(&mut self) -> Symbol {
        pick(&mut self.random, &self.alphabet)
    }

    pub fn symbols(&mut self, count: usize) -> Vec<Symbol> {
        (0..count).map(|_| self.symbol()).collect()
    }

    fn class(&mut self) -> Node {
        match self.random.usize(..14) {
            0 => ANY,
            1 => Node::NoneOf(self.symbols(1)),
            2 | 3 => Node::OneOf(self.symbols(3)),
            _ => Node::OneOf(self.symbols(1)),
        }
    }

    pub fn literal(&mut self, lengths: std::ops::RangeInclusive<usize>) -> Node {
        Node::Row((0..self.random.usize(lengths)).map(|_| Node::OneOf(self.symbols(1))).collect())
    }

    pub fn classes(&mut self, lengths: std::ops::RangeInclusive<usize>) -> Node {
        Node::Row((0..self.random.usize(lengths)).map(|_| self.class()).collect())
    }

    pub fn gap(&mut self, least: i64) -> Node {
        let min = self.random.i64(least..4);
        Node::Gap(
            min,
            pick(&mut self.random, &[Some(0), Some(1), Some(2), Some(5), Some(40), Some(999), None])
                .map(|more| min + more),
        )
    }

    /// Pieces with gaps between them, whose lower bounds are at least `least`.
    pub fn gapped(&mut self, least: i64, piece: fn(&mut Self, std::ops::RangeInclusive<usize>) -> Node) -> Node {
        let mut parts = piece(self, 1..=5).parts().to_vec();
        for _ in 0..self.random.usize(1..4) {
            parts.push(self.gap(least));
            parts.extend_from_slice(piece(self, 1..=4).parts());
        }
        Node::Row(parts)
    }

    pub fn perhaps_anchored(&mut self, node: Node) -> Node {
        let before = self.one_in(6).then(|| Node::Look(pick(&mut self.random, &[Look::Start, Look::Boundary])));
        let after = self.one_in(6).then(|| Node::Look(pick(&mut self.random, &[Look::End, Look::Boundary])));
        Node::Row(before.into_iter().chain(node.parts().to_vec()).chain(after).collect())
    }

    /// `kinds` says how much of the syntax to use: 8 is regular, 12 adds references and look-around, 13 atomic groups.
    pub fn regex(&mut self, depth: usize, kinds: usize) -> Node {
        let part = |this: &mut Self| {
            let inner = |this: &mut Self| this.regex(depth - 1, kinds);
            match if depth == 0 { 0 } else { this.random.usize(..kinds) } {
                0..=2 => this.classes(1..=3),
                3 => Node::Either(vec![inner(this), inner(this)]),
                4 | 5 => {
                    // Dialects differ on loops whose body can match nothing, so each body has a symbol.
                    let body = if this.one_in(2) { this.class() } else { Node::Row(vec![this.class(), inner(this)]) };
                    let (min, max) =
                        pick(&mut this.random, &[(0, None), (1, None), (0, Some(1)), (1, Some(3)), (2, Some(2))]);
                    Node::Repeat { node: Box::new(body), min, max, greedy: !this.one_in(4) }
                }
                6 => this.gap(0),
                7 => Node::Look(pick(&mut this.random, &[Look::Start, Look::End, Look::Boundary, Look::NoBoundary])),
                8 => Node::Group(this.random.usize(..2), Box::new(inner(this))),
                9 => Node::Reference(0),
                10 | 11 => {
                    let node = Box::new(this.regex(depth - 1, 8));
                    Node::Around { behind: this.one_in(2), negated: this.one_in(2), node }
                }
                _ => Node::Atomic(Box::new(inner(this))),
            }
        };
        Node::Row((0..self.random.usize(1..=depth + 1)).map(|_| part(self)).collect())
    }

    /// A query under any kind of error, and now and then with `-i`, `-w` or `-x`.
    pub fn query(&mut self, patterns: Vec<Node>, largest_budget: i64) -> Query {
        let budget = self.random.i64(largest_budget.min(1)..=largest_budget);
        let metric = match self.random.usize(..8) {
            kind if kind == 0 || budget == 0 => Metric::Exact,
            1..=3 => Metric::Mismatches(budget),
            4..=6 => Metric::Edits(budget),
            _ => {
                let mut prices = [(); 4].map(|()| pick(&mut self.random, &[None, Some(1), Some(2)]));
                prices[self.random.usize(..4)].get_or_insert(1);
                Metric::Priced(budget, prices)
            }
        };
        let edges = self.random.usize(..10);
        let (swaps, ignore_case) = (metric != Metric::Exact && self.one_in(5), self.one_in(5));
        Query { patterns, metric, swaps, ignore_case, words: edges == 0, whole_lines: edges == 1, ..Query::default() }
    }

    fn instance(&mut self, node: &Node, out: &mut Vec<Symbol>, captures: &mut [Vec<Symbol>; 2]) {
        match node {
            Node::OneOf(members) => out.push(pick(&mut self.random, members)),
            Node::NoneOf(_) => out.push(self.symbol()),
            &Node::Gap(min, max) => match self.random.i64(min..=max.unwrap_or(i64::MAX).min(min + 8)) {
                width @ 0.. => out.extend(self.symbols(width as usize)),
                back => out.truncate(out.len().saturating_add_signed(back as isize)),
            },
            Node::Row(parts) => parts.iter().for_each(|part| self.instance(part, out, captures)),
            Node::Either(choices) => {
                let choice = pick(&mut self.random, choices);
                self.instance(&choice, out, captures);
            }
            Node::Repeat { node, min, max, .. } => {
                (0..self.random.usize(*min..=max.unwrap_or(min + 2))).for_each(|_| self.instance(node, out, captures))
            }
            Node::Group(name, node) => {
                let start = out.len();
                self.instance(node, out, captures);
                captures[*name] = out[start..].to_vec();
            }
            Node::Reference(name) => out.extend(&captures[*name]),
            Node::Atomic(node) => self.instance(node, out, captures),
            Node::Look(_) | Node::Around { .. } => {}
        }
    }

    /// A match of one of the patterns, with about as many errors as the budget allows.
    fn near_match(&mut self, query: &Query) -> Vec<Symbol> {
        let (pattern, mut text) = (pick(&mut self.random, &query.patterns), Vec::new());
        self.instance(&pattern, &mut text, &mut Default::default());
        let turn = if query.rotations { self.random.usize(..=text.len()) } else { 0 };
        text.rotate_left(turn);
        let shifts = query.prices()[..2] != [None, None] || query.alpha.is_some();
        for _ in 0..self.random.i64(0..=query.budget(&pattern).min(12) + 1) {
            let at = self.random.usize(..text.len().max(1));
            match self.random.usize(..if shifts { 4 } else { 2 }) {
                _ if text.is_empty() => {}
                0 if at > 0 => text.swap(at - 1, at),
                2 => text.insert(at, self.symbol()),
                3 => drop(text.remove(at)),
                _ => text[at] = self.symbol(),
            }
        }
        text
    }

    /// Noise with up to two near-matches in it.
    pub fn line(&mut self, query: &Query, longest_noise: usize) -> Vec<Symbol> {
        let noise = |this: &mut Self| {
            let length = if this.one_in(3) { 0 } else { this.random.usize(..=longest_noise) };
            this.symbols(length)
        };
        let mut line = noise(self);
        for _ in 0..pick(&mut self.random, &[0, 1, 1, 1, 2]) {
            line.extend(self.near_match(query));
            line.extend(noise(self));
        }
        line
    }
}
