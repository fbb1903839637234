//! Random patterns, and lines that nearly match them.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::corpus::Case;
use super::model::{ANY, LINE_FEED, Look, Metric, NOT_A_NUMBER, Node, Query, Shape, Symbol, Syntax};
use super::seeds::{assert_common, pick, seeds};

/// The last two hold characters of every width, and pairs that share their low seven bits.
const ALPHABETS: [&str; 7] = ["ab", "abc ", "acgt", "abAB c", "etaoinshrdlu ,", "aé ÉũжЖ", "aöƶ語🦀 ж"];

/// On a text of so many bytes, the planner tries its prefilters before it chooses.
pub const SAMPLE: usize = 2500;

/// Runs `count` seeded cases of a property. Each tells whether it had a match, and enough of them must.
pub fn for_all(count: u64, mut case: impl FnMut(&mut Generator) -> bool) {
    let (mut matched, mut ran) = (0, 0);
    for random in seeds(count) {
        matched += u64::from(case(&mut Generator::new(random)));
        ran += 1;
    }
    assert_common("something matched", matched, ran, count);
}

pub struct Generator {
    pub random: Rng,
    pub alphabet: Vec<Symbol>,
}

impl Generator {
    fn new(random: Rng) -> Self {
        let mut generator = Self { random, alphabet: Vec::new() };
        generator.use_one_of(&ALPHABETS);
        generator
    }

    pub fn use_letters(&mut self, letters: &str) {
        self.alphabet = letters.chars().map(|letter| letter as Symbol).collect();
    }

    pub fn use_one_of(&mut self, alphabets: &[&str]) {
        let letters = self.pick(alphabets);
        self.use_letters(letters);
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        pick(&mut self.random, choices)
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

    pub fn literal(&mut self, lengths: RangeInclusive<usize>) -> Node {
        Node::Row((0..self.random.usize(lengths)).map(|_| Node::OneOf(self.symbols(1))).collect())
    }

    pub fn classes(&mut self, lengths: RangeInclusive<usize>) -> Node {
        Node::Row((0..self.random.usize(lengths)).map(|_| self.class()).collect())
    }

    pub fn gap(&mut self, least: i64) -> Node {
        let min = self.random.i64(least..4);
        let more = self.pick(&[Some(0), Some(1), Some(2), Some(5), Some(40), Some(999), None]);
        Node::Gap(min, more.map(|more| min + more))
    }

    /// Pieces with gaps between them, whose lower bounds are at least `least`.
    pub fn gapped(&mut self, least: i64, piece: fn(&mut Self, RangeInclusive<usize>) -> Node) -> Node {
        let mut parts = piece(self, 1..=5).parts().to_vec();
        for _ in 0..self.random.usize(1..4) {
            parts.push(self.gap(least));
            parts.extend_from_slice(piece(self, 1..=4).parts());
        }
        Node::Row(parts)
    }

    /// Literal pieces around these gaps.
    pub fn around(&mut self, gaps: impl IntoIterator<Item = Node>, lengths: RangeInclusive<usize>) -> Node {
        let first = self.literal(lengths.clone());
        Node::joined([first].into_iter().chain(gaps.into_iter().flat_map(|gap| [gap, self.literal(lengths.clone())])))
    }

    pub fn perhaps_anchored(&mut self, node: Node) -> Node {
        let before = self.one_in(6).then(|| Node::Look(self.pick(&[Look::Start, Look::Boundary])));
        let after = self.one_in(6).then(|| Node::Look(self.pick(&[Look::End, Look::Boundary])));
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
                    let (min, max) = this.pick(&[(0, None), (1, None), (0, Some(1)), (1, Some(3)), (2, Some(2))]);
                    Node::Repeat { node: Box::new(body), min, max, greedy: !this.one_in(4) }
                }
                6 => this.gap(0),
                7 => Node::Look(this.pick(&[Look::Start, Look::End, Look::Boundary, Look::NoBoundary])),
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

    /// A literal, a row of classes, a gapped pattern or a regular expression.
    pub fn any_pattern(&mut self) -> Node {
        let pattern = match self.random.usize(..5) {
            0 | 1 => self.literal(3..=10),
            2 => self.classes(3..=10),
            3 => self.gapped(0, Self::classes),
            _ => self.regex(2, 8),
        };
        self.perhaps_anchored(pattern)
    }

    /// No budget, or up to `most` mismatches.
    pub fn mismatches(&mut self, most: i64) -> Metric {
        match self.random.i64(-1..=most) {
            ..=0 => Metric::Exact,
            budget => Metric::Mismatches(budget),
        }
    }

    /// A query under any kind of error, and now and then with `-i`, `-w` or `-x`.
    pub fn query(&mut self, patterns: Vec<Node>, largest_budget: i64) -> Query {
        let budget = self.random.i64(largest_budget.min(1)..=largest_budget);
        let metric = match self.random.usize(..8) {
            kind if kind == 0 || budget == 0 => Metric::Exact,
            1..=3 => Metric::Mismatches(budget),
            4..=6 => Metric::Edits(budget),
            _ => {
                let mut prices = [(); 4].map(|()| self.pick(&[None, Some(1), Some(2)]));
                prices[self.random.usize(..4)].get_or_insert(1);
                Metric::Priced(budget, prices)
            }
        };
        let edges = self.random.usize(..10);
        let (swaps, ignore_case) = (metric != Metric::Exact && self.one_in(5), self.one_in(5));
        Query { patterns, metric, swaps, ignore_case, words: edges == 0, whole_lines: edges == 1, ..Query::default() }
    }

    /// A query for sequences, to which case and words mean nothing.
    pub fn sequence_query(&mut self, patterns: Vec<Node>) -> Query {
        Query { sequences: true, words: false, ignore_case: false, ..self.query(patterns, 2) }
    }

    /// A query for numbers, with any bounds and gaps that the shape allows. It sets the alphabet to numbers.
    pub fn number_query(&mut self, shape: Option<Shape>) -> Query {
        self.alphabet = vec![-3, -1, 0, 1, 2, 4, 10];
        let mut query = Query { syntax: Syntax::Numbers, shape, ..Query::of(self.literal(1..=6)) };
        if matches!(shape, None | Some(Shape::Transposed)) {
            (query.delta, query.gamma) =
                self.pick(&[(None, None), (Some(1), None), (None, Some(4)), (Some(2), Some(3))]);
            query.metric = self.mismatches(2);
            match self.random.usize(..5) {
                0 => query.patterns = vec![self.gapped(-1, Self::literal)],
                1 => query.alpha = Some(1),
                2 => query.patterns.push(self.literal(3..=5)),
                3 if !query.has_tolerance() => query.metric = Metric::Edits(1),
                _ => {}
            }
        }
        query
    }

    fn instance(&mut self, node: &Node, out: &mut Vec<Symbol>, captures: &mut [Vec<Symbol>; 2]) {
        match node {
            Node::OneOf(members) => out.push(self.pick(members)),
            Node::NoneOf(_) => out.push(self.symbol()),
            &Node::Gap(min, max) => match self.random.i64(min..=max.unwrap_or(i64::MAX).min(min + 8)) {
                width @ 0.. => out.extend(self.symbols(width as usize)),
                back => out.truncate(out.len().saturating_add_signed(back as isize)),
            },
            Node::Row(parts) => parts.iter().for_each(|part| self.instance(part, out, captures)),
            Node::Either(choices) => {
                let choice = self.pick(choices);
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
            Node::Atomic(node) | Node::Part { node, .. } => self.instance(node, out, captures),
            Node::Look(_) | Node::Around { .. } => {}
        }
    }

    /// A match of one of the patterns, with about as many errors as the budget allows.
    fn near_match(&mut self, query: &Query) -> Vec<Symbol> {
        let (pattern, mut text) = (self.pick(&query.patterns), Vec::new());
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
        for _ in 0..self.pick(&[0, 1, 1, 1, 2]) {
            line.extend(self.near_match(query));
            line.extend(noise(self));
        }
        line
    }

    /// A line of numbers, with some that are a little off and some that are missing. Under a shape, all are shifted.
    pub fn series(&mut self, query: &Query) -> Vec<Symbol> {
        let constant = if query.shape.is_some() { self.random.i64(-9..9) } else { 0 };
        let line = self.line(query, 7);
        let disturb = |value| match self.random.usize(..30) {
            0 => NOT_A_NUMBER,
            1..=3 => value + constant + self.random.i64(-2..=2),
            _ => value + constant,
        };
        line.into_iter().map(disturb).collect()
    }

    pub fn lines(&mut self, query: &Query, count: usize, longest_noise: usize) -> Vec<Vec<Symbol>> {
        let line =
            |_| if query.syntax == Syntax::Numbers { self.series(query) } else { self.line(query, longest_noise) };
        (0..count).map(line).collect()
    }

    /// Lines that nearly match. One text in three is a [`SAMPLE`].
    pub fn case(&mut self, query: Query, longest_noise: usize) -> Case {
        let lines = self.lines(&query, 12, longest_noise);
        Case::new(query, lines).repeated_to(self.pick(&[0, 0, SAMPLE]))
    }

    /// Any patterns under `--multiline`, where a line break is one more symbol of the alphabet.
    pub fn multiline_case(&mut self) -> Case {
        self.alphabet.push(LINE_FEED);
        let patterns = (0..self.pick(&[1, 1, 2])).map(|_| self.any_pattern()).collect();
        let largest_budget = self.pick(&[0, 1, 2]);
        let query = Query { multiline: true, dot_takes_all: self.one_in(3), ..self.query(patterns, largest_budget) };
        let text = self.lines(&query, 5, 5).join(&LINE_FEED);
        Case::new(query, [text])
    }
}
