//! The oracle: from every start, it follows every way in which a pattern can lie on a line.

use std::hash::{Hash, Hasher};
use std::ops::{Range, RangeInclusive};

use rustc_hash::FxHashSet;

use super::model::{ANY, LINE_FEED, Look, Metric, NOT_A_NUMBER, Node, Query, Shape, Symbol, character};
use super::nucleotide;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
    pub cost: i64,
    pub pattern: usize,
}

/// One way in which a span matches.
#[derive(Debug)]
pub struct Alignment {
    /// The symbols that are substituted, inserted or swapped.
    pub wrong: Vec<usize>,
    pub captures: [Option<Range<usize>>; 2],
}

/// Every span within the budget. Those of one pattern and start come in the order that Perl would try them.
pub fn all_spans(query: &Query, line: &[Symbol]) -> Vec<Span> {
    let mut spans = Vec::new();
    let is_sum = query.has_tolerance() && query.metric == Metric::Exact;
    for (pattern, node) in query.patterns.iter().enumerate() {
        if let Some(shape @ (Shape::Order | Shape::Cartesian)) = query.shape {
            spans.extend(same_shape(shape, node, line).map(|(start, end)| Span { start, end, cost: 0, pattern }));
            continue;
        }
        if query.shape == Some(Shape::Scaled) {
            let near = variants(query, node).into_iter().flat_map(|variant| scaled_distances(&variant, line));
            let within = near.filter(|&(_, _, cost)| query.gamma.is_none_or(|tenths| cost <= tenths * 100_000_000));
            spans.extend(within.map(|(start, end, cost)| Span { start, end, cost, pattern }));
            continue;
        }
        let constants = constants(query, node, line);
        for (variant, constant) in variants(query, node).iter().flat_map(|v| constants.clone().map(move |c| (v, c))) {
            let walk = Walk { constant, ..Walk::new(query, node, line) };
            for way in (0..=line.len()).flat_map(|start| walk.ways_from(start, variant)) {
                let cost = if is_sum { way.sum } else { way.cost };
                spans.push(Span { start: way.start, end: way.end, cost, pattern });
            }
        }
    }
    spans.retain(|span| {
        let is_word = !is_word_at(line, span.start.wrapping_sub(1)) && !is_word_at(line, span.end);
        let is_line = holds(Look::Start, query, line, span.start) && holds(Look::End, query, line, span.end);
        (!query.words || is_word) && (!query.whole_lines || is_line)
    });
    spans
}

/// Of the ways in which a span matches at its cost, the least sum of the differences that are not excused.
pub fn unexcused_sum(query: &Query, line: &[Symbol], span: &Span) -> i64 {
    let node = &query.patterns[span.pattern];
    let walks = constants(query, node, line).map(|constant| Walk {
        constant,
        budget: span.cost,
        ..Walk::new(query, node, line)
    });
    let ways = walks.flat_map(|walk| {
        let from_each =
            |variant: Node| Vec::from_iter((span.start..span.end).flat_map(|at| walk.ways_from(at, &variant)));
        Vec::from_iter(variants(query, node).into_iter().flat_map(from_each))
    });
    ways.filter(|way| (way.start, way.end) == (span.start, span.end)).map(|way| way.sum).min().unwrap()
}

/// The ways in which a span matches at its cost, in the order that Perl would try them. Its line has up to 128 symbols.
pub fn alignments(query: &Query, line: &[Symbol], span: &Span) -> Vec<Alignment> {
    let node = &query.patterns[span.pattern];
    let walk = Walk { budget: span.cost, notes_wrong: true, ..Walk::new(query, node, line) };
    let ways = variants(query, node).into_iter().flat_map(|variant| walk.ways_from(span.start, &variant));
    let alignment = |way: Way| Alignment {
        wrong: (span.start..span.end).filter(|at| way.wrong >> at & 1 == 1).collect(),
        captures: way.captures.map(|capture| capture.map(|(start, end)| start..end)),
    };
    ways.filter(|way| way.end == span.end).map(alignment).collect()
}

/// Beyond these, every symbol only gets further from every value.
fn constants(query: &Query, node: &Node, line: &[Symbol]) -> RangeInclusive<Symbol> {
    if query.shape.is_none() {
        return 0..=0;
    }
    let wanted = node.parts().iter().flat_map(|part| if let Node::OneOf(values) = part { &values[..] } else { &[] });
    let seen = line.iter().filter(|&&value| value != NOT_A_NUMBER);
    let differences = wanted.flat_map(|wanted| seen.clone().map(move |value| value - wanted));
    differences.clone().min().unwrap_or(0)..=differences.max().unwrap_or(0)
}

fn variants(query: &Query, node: &Node) -> Vec<Node> {
    let is_symbol = |part: &Node| matches!(part, Node::OneOf(_) | Node::NoneOf(_));
    let first = node.parts().iter().position(is_symbol).unwrap_or(0);
    let symbols = node.parts().iter().filter(|part| is_symbol(part)).count();
    let variant = |shift: usize| {
        let mut parts = node.parts().to_vec();
        if shift > 0 {
            parts[first..first + symbols].rotate_left(shift);
        }
        for at in (1..parts.len()).rev() {
            if query.alpha.is_some() && is_symbol(&parts[at - 1]) && is_symbol(&parts[at]) {
                parts.insert(at, Node::Gap(0, query.alpha));
            }
        }
        Node::Row(parts)
    };
    (0..if query.rotations { symbols } else { 1 }).map(variant).collect()
}

fn same_shape<'a>(shape: Shape, node: &Node, line: &'a [Symbol]) -> impl Iterator<Item = (usize, usize)> + use<'a> {
    fn tree(values: &[Symbol]) -> Vec<i64> {
        let Some(root) = (0..values.len()).min_by_key(|&at| values[at]) else { return Vec::new() };
        [vec![root as i64], tree(&values[..root]), tree(&values[root + 1..])].concat()
    }
    fn order(values: &[Symbol]) -> Vec<i64> {
        values.iter().flat_map(|a| values.iter().map(move |b| (a - b).signum())).collect()
    }
    let describe = if shape == Shape::Order { order } else { tree };
    let values = numbers_of(node);
    let (wanted, length) = (describe(&values), values.len());
    let windows = line.windows(length).enumerate();
    windows
        .filter(move |(_, window)| !window.contains(&NOT_A_NUMBER) && describe(window) == wanted)
        .map(move |(start, _)| (start, start + length))
}

fn numbers_of(node: &Node) -> Vec<Symbol> {
    node.parts().iter().map(|part| if let Node::OneOf(one) = part { one[0] } else { 0 }).collect()
}

/// The start, the end and the z-normalised distance, in billionths, of each window of numbers.
fn scaled_distances(node: &Node, line: &[Symbol]) -> Vec<(usize, usize, i64)> {
    fn z_scores(values: &[Symbol]) -> Vec<f64> {
        let (count, sum) = (values.len() as i64, values.iter().sum::<i64>());
        let deviations = Vec::from_iter(values.iter().map(|value| (count * value - sum) as f64));
        let spread = (deviations.iter().map(|own| own * own).sum::<f64>() / count as f64).sqrt();
        deviations.iter().map(|own| if spread == 0.0 { 0.0 } else { own / spread }).collect()
    }
    let wanted = z_scores(&numbers_of(node));
    let windows = line.windows(wanted.len()).enumerate().filter(|(_, window)| !window.contains(&NOT_A_NUMBER));
    let distance = |(start, window): (usize, &[Symbol])| {
        let square: f64 = z_scores(window).iter().zip(&wanted).map(|(own, wanted)| (own - wanted).powi(2)).sum();
        (start, start + window.len(), (square.sqrt() * 1e9).round() as i64)
    };
    windows.map(distance).collect()
}

pub fn is_word_at(line: &[Symbol], at: usize) -> bool {
    let is_word = |one: char| one.is_alphanumeric() || matches!(one, '_' | '\u{301}');
    line.get(at).and_then(|&symbol| char::from_u32(symbol as u32)).is_some_and(is_word)
}

fn holds(look: Look, query: &Query, line: &[Symbol], at: usize) -> bool {
    let is_break = |at: usize| line.get(at).is_none_or(|&symbol| query.multiline && symbol == LINE_FEED);
    match look {
        Look::Start => is_break(at.wrapping_sub(1)),
        Look::End => is_break(at),
        Look::Boundary => is_word_at(line, at.wrapping_sub(1)) != is_word_at(line, at),
        Look::NoBoundary => !holds(Look::Boundary, query, line, at),
    }
}

/// One way to match the pattern so far.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Way {
    at: usize,
    start: usize,
    end: usize,
    cost: i64,
    sum: i64,
    /// The last symbol was taken one place early, and the next has to be the one passed over.
    is_swapping: bool,
    /// Within a part, the errors that it still has room for.
    room: Option<i64>,
    captures: [Option<(usize, usize)>; 2],
    /// A bit for each wrong symbol of the line, if the walk notes them.
    wrong: u128,
}

/// One word, because a derived hash takes much of the tests' time.
impl Hash for Way {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let (first, last) = self.captures[0].unwrap_or_default();
        let (places, paid) = (self.at ^ (self.start << 8) ^ (self.end << 16), (self.cost ^ (self.sum << 4)) as usize);
        hasher.write_usize(places ^ (paid << 24) ^ (first << 12) ^ (last << 20));
    }
}

impl Way {
    fn moved_to(self, at: usize) -> Self {
        Self { at, start: self.start.min(at), end: self.end.max(at), ..self }
    }
}

#[derive(Clone, Copy)]
struct Walk<'a> {
    query: &'a Query,
    line: &'a [Symbol],
    constant: Symbol,
    budget: i64,
    prices: [Option<i64>; 4],
    overlaps: bool,
    notes_wrong: bool,
}

/// Where `step` leads from each of the ways, in order and without repeats.
fn follow(ways: Vec<Way>, step: impl Fn(Way) -> Vec<Way>) -> Vec<Way> {
    if let [only] = ways[..] {
        return step(only);
    }
    let mut later = Vec::new();
    for way in ways {
        later.append(&mut step(way));
    }
    let mut seen = FxHashSet::with_capacity_and_hasher(later.len(), Default::default());
    later.retain(|way| seen.insert(*way));
    later
}

impl<'a> Walk<'a> {
    fn new(query: &'a Query, node: &Node, line: &'a [Symbol]) -> Self {
        let (budget, prices) = (query.budget(node), query.prices());
        Self { query, line, constant: 0, budget, prices, overlaps: node.has_negative_gap(), notes_wrong: false }
    }

    fn ways_from(self, at: usize, node: &Node) -> Vec<Way> {
        let ways = self.node(node, Way { at, start: at, end: at, ..Way::default() });
        let mut ways = follow(ways, |way| self.with_extras(way));
        ways.retain(|way| !way.is_swapping);
        ways
    }

    /// The way after an error that takes `taken` symbols of the line and leaves `wrong` of them wrong, if it can pay.
    fn erring(self, way: Way, price: Option<i64>, taken: usize, wrong: usize) -> Option<Way> {
        let cost = way.cost + price?;
        if cost > self.budget || way.room == Some(0) || way.at + taken > self.line.len() {
            return None;
        }
        let marks = if self.notes_wrong { ((1 << wrong) - 1) << way.at } else { 0 };
        Some(Way {
            cost,
            room: way.room.map(|room| room - 1),
            wrong: way.wrong | marks,
            ..way.moved_to(way.at + taken)
        })
    }

    /// The way as it is, and after each count of inserted symbols.
    fn with_extras(self, way: Way) -> Vec<Way> {
        let insert = if way.is_swapping { None } else { self.prices[0] };
        let mut ways = vec![way];
        while let Some(longer) = self.erring(ways[ways.len() - 1], insert, 1, 1) {
            ways.push(longer);
        }
        ways
    }

    fn distance(self, class: &Node, at: usize) -> Option<i64> {
        let fold = |symbol: Symbol| match self.query.ignore_case {
            true => character(symbol).to_lowercase().next().unwrap() as Symbol,
            false => symbol,
        };
        let symbol = fold(*self.line.get(at)?) - self.constant;
        let stops_dot = self.query.multiline && !self.query.dot_takes_all && symbol == LINE_FEED;
        match class {
            Node::OneOf(codes) if self.query.iupac => Some((!nucleotide::allows(codes, symbol)).into()),
            Node::NoneOf(others) if others.is_empty() => Some(stops_dot.into()),
            Node::OneOf(members) => members.iter().map(|&member| (fold(member) - symbol).abs()).min(),
            Node::NoneOf(others) => Some(others.iter().any(|&other| fold(other) == symbol).into()),
            _ => unreachable!(),
        }
    }

    fn symbol(self, class: &Node, way: Way) -> Vec<Way> {
        let (next, fits) = (way.moved_to(way.at + 1), |at| self.distance(class, at) == Some(0));
        let [_, delete, substitute, swap] = self.prices;
        if way.is_swapping {
            return Vec::from_iter(fits(way.at - 1).then_some(Way { is_swapping: false, ..next }));
        }
        let Query { delta, gamma, .. } = *self.query;
        let (delta, gamma) = (delta.or(gamma).unwrap_or(0), gamma.unwrap_or(i64::MAX));
        let mut ways = Vec::new();
        if let Some(distance) = self.distance(class, way.at)
            && distance <= delta
            && way.sum + distance <= gamma
        {
            ways.push(Way { sum: way.sum + distance, ..next });
        }
        if way.cost < self.budget {
            ways.extend(self.erring(way, substitute, 1, 1));
            ways.extend(self.erring(way, delete, 0, 0));
            if swap.is_some() && fits(way.at + 1) {
                ways.extend(self.erring(Way { is_swapping: true, ..way }, swap, 1, 2));
            }
        }
        ways
    }

    fn node(self, node: &Node, way: Way) -> Vec<Way> {
        follow(self.with_extras(way), |way| self.node_at_once(node, way))
    }

    fn node_at_once(self, node: &Node, way: Way) -> Vec<Way> {
        let only_if = |holds: bool| Vec::from_iter(holds.then_some(way));
        match node {
            Node::OneOf(_) | Node::NoneOf(_) => self.symbol(node, way),
            // Where pieces may overlap, a swap stays within its piece.
            Node::Gap(..) if self.overlaps && way.is_swapping => Vec::new(),
            &Node::Gap(min @ ..0, max) => {
                let (at, length) = (way.at as i64, self.line.len() as i64);
                let places = (at + min).max(0)..=max.map_or(length, |max| length.min(at + max));
                places.map(|at| way.moved_to(at as usize)).collect()
            }
            &Node::Gap(min, max) => {
                let ways = self.repeat(&ANY, (min as usize, max.map(|max| max as usize), true), way);
                ways.into_iter().filter(|way| !(self.overlaps && way.is_swapping)).collect()
            }
            &Node::Look(look) => only_if(holds(look, self.query, self.line, way.at)),
            Node::Row(parts) => {
                let mut ways = vec![way];
                for part in parts {
                    ways = follow(ways, |way| self.node(part, way));
                    if ways.is_empty() {
                        break;
                    }
                }
                ways
            }
            Node::Either(choices) => choices.iter().flat_map(|choice| self.node(choice, way)).collect(),
            Node::Repeat { node, min, max, greedy } => self.repeat(node, (*min, *max, *greedy), way),
            Node::Group(name, node) => {
                let mut ways = follow(self.node(node, way), |way| self.with_extras(way));
                ways.iter_mut().for_each(|later| later.captures[*name] = Some((way.at, later.at)));
                ways
            }
            Node::Part { .. } if way.is_swapping => Vec::new(),
            Node::Part { only_substitutes, most, node } => {
                let edits = if let Metric::Priced(..) = self.query.metric {
                    self.prices
                } else {
                    [Some(1), Some(1), Some(1), self.prices[3]]
                };
                let inside =
                    Self { prices: if *only_substitutes { [None, None, edits[2], None] } else { edits }, ..self };
                let ways = follow(inside.node(node, Way { room: Some(*most), ..way }), |way| inside.with_extras(way));
                ways.into_iter().filter(|way| !way.is_swapping).map(|way| Way { room: None, ..way }).collect()
            }
            Node::Reference(name) => match way.captures[*name] {
                Some((start, end)) => self.node(&Node::literal(&self.line[start..end]), way),
                None => only_if(self.query.unset_is_empty),
            },
            Node::Around { behind, negated, node } => {
                let from =
                    |at| Self { budget: 0, ..self }.node(node, Way { at, captures: way.captures, ..Way::default() });
                let found = match behind {
                    true => (0..=way.at).flat_map(from).any(|inner| inner.at == way.at),
                    false => !from(way.at).is_empty(),
                };
                only_if(found != *negated)
            }
            Node::Atomic(node) => self.node(node, way).into_iter().take(1).collect(),
        }
    }

    fn repeat(self, node: &Node, (min, max, greedy): (usize, Option<usize>, bool), way: Way) -> Vec<Way> {
        // Each entry has its count of rounds, and says whether it leaves the loop.
        let (mut stack, mut seen, mut ways) = (vec![(way, 0, false)], FxHashSet::default(), Vec::new());
        while let Some((way, rounds, leaves)) = stack.pop() {
            if leaves {
                ways.push(way);
            } else if seen.insert((way, if max.is_none() { rounds.min(min) } else { rounds })) {
                let exit = (rounds >= min).then_some((way, rounds, true));
                let more = if Some(rounds) == max { Vec::new() } else { self.node(node, way) };
                stack.extend(exit.filter(|_| greedy));
                stack.extend(more.into_iter().rev().map(|way| (way, rounds + 1, false)));
                stack.extend(exit.filter(|_| !greedy));
            }
        }
        ways
    }
}
