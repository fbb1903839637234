//! The oracle: from every start, it follows every way in which a pattern can lie on a line.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::model::{ANY, Look, Metric, NOT_A_NUMBER, Node, Query, Symbol, character};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
    pub cost: i64,
    pub pattern: usize,
}

/// Every span within the budget. Those of one pattern and start come in the order that Perl would try them.
pub fn all_spans(query: &Query, line: &[Symbol]) -> Vec<Span> {
    let mut spans = Vec::new();
    for (pattern, node) in query.patterns.iter().enumerate() {
        if let Some(shape @ ("order" | "cartesian")) = query.shape {
            spans.extend(same_shape(shape, node, line).map(|(start, end)| Span { start, end, cost: 0, pattern }));
            continue;
        }
        let constants = if query.shape.is_some() { constants(node, line) } else { 0..=0 };
        for (variant, constant) in variants(query, node).iter().flat_map(|v| constants.clone().map(move |c| (v, c))) {
            let walk = Walk { query, line, constant, budget: query.budget(node), overlaps: node.has_negative_gap() };
            for at in 0..=line.len() {
                let ways = walk.node(variant, Way { at, start: at, end: at, ..Way::default() });
                for way in ways.into_iter().flat_map(|way| walk.with_extras(way)).filter(|way| !way.is_swapping) {
                    let is_sum = query.has_tolerance() && query.metric == Metric::Exact;
                    spans.push(Span {
                        start: way.start,
                        end: way.end,
                        cost: if is_sum { way.sum } else { way.cost },
                        pattern,
                    });
                }
            }
        }
    }
    spans.retain(|span| {
        let is_word = !is_word_at(line, span.start.wrapping_sub(1)) && !is_word_at(line, span.end);
        (!query.words || is_word) && (!query.whole_lines || span.end - span.start == line.len())
    });
    spans
}

/// Beyond these, every symbol only gets further from every value.
fn constants(node: &Node, line: &[Symbol]) -> RangeInclusive<Symbol> {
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

fn same_shape<'a>(shape: &str, node: &Node, line: &'a [Symbol]) -> impl Iterator<Item = (usize, usize)> + use<'a> {
    fn tree(values: &[Symbol]) -> Vec<i64> {
        let Some(root) = (0..values.len()).min_by_key(|&at| values[at]) else { return Vec::new() };
        [vec![root as i64], tree(&values[..root]), tree(&values[root + 1..])].concat()
    }
    fn order(values: &[Symbol]) -> Vec<i64> {
        values.iter().flat_map(|a| values.iter().map(move |b| (a - b).signum())).collect()
    }
    let describe = if shape == "order" { order } else { tree };
    let values: Vec<Symbol> =
        node.parts().iter().map(|part| if let Node::OneOf(one) = part { one[0] } else { 0 }).collect();
    let (wanted, length) = (describe(&values), values.len());
    let windows = line.windows(length).enumerate();
    windows
        .filter(move |(_, window)| !window.contains(&NOT_A_NUMBER) && describe(window) == wanted)
        .map(move |(start, _)| (start, start + length))
}

fn is_word_at(line: &[Symbol], at: usize) -> bool {
    line.get(at).and_then(|&symbol| char::from_u32(symbol as u32)).is_some_and(char::is_alphanumeric)
}

/// One way to match the pattern so far.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Way {
    at: usize,
    start: usize,
    end: usize,
    cost: i64,
    sum: i64,
    /// The last symbol was taken one place early, and the next has to be the one passed over.
    is_swapping: bool,
    captures: [Option<(usize, usize)>; 2],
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
    overlaps: bool,
}

fn distinct(ways: impl IntoIterator<Item = Way>) -> Vec<Way> {
    let mut seen = HashSet::new();
    ways.into_iter().filter(|way| seen.insert(*way)).collect()
}

impl Walk<'_> {
    fn paying(self, way: Way, price: Option<i64>) -> Option<Way> {
        Some(Way { cost: way.cost + price?, ..way }).filter(|way| way.cost <= self.budget && way.at <= self.line.len())
    }

    /// The way as it is, and after each count of inserted symbols.
    fn with_extras(self, way: Way) -> Vec<Way> {
        let insert = self.query.prices()[0].filter(|_| !way.is_swapping);
        std::iter::successors(Some(way), |way| self.paying(way.moved_to(way.at + 1), insert)).collect()
    }

    fn distance(self, class: &Node, at: usize) -> Option<i64> {
        let fold = |symbol: Symbol| match self.query.ignore_case {
            true => character(symbol).to_lowercase().next().unwrap() as Symbol,
            false => symbol,
        };
        let symbol = fold(*self.line.get(at)?) - self.constant;
        match class {
            Node::OneOf(members) => members.iter().map(|&member| (fold(member) - symbol).abs()).min(),
            Node::NoneOf(others) => Some(others.iter().any(|&other| fold(other) == symbol).into()),
            _ => unreachable!(),
        }
    }

    fn symbol(self, class: &Node, way: Way) -> Vec<Way> {
        let (next, fits) = (way.moved_to(way.at + 1), |at| self.distance(class, at) == Some(0));
        let [_, delete, substitute, swap] = self.query.prices();
        if way.is_swapping {
            return Vec::from_iter(fits(way.at - 1).then_some(Way { is_swapping: false, ..next }));
        }
        let Query { delta, gamma, .. } = *self.query;
        let (delta, gamma) = (delta.or(gamma).unwrap_or(0), gamma.unwrap_or(i64::MAX));
        let near = self.distance(class, way.at).filter(|&distance| distance <= delta && way.sum + distance <= gamma);
        let ways = [
            near.map(|distance| Way { sum: way.sum + distance, ..next }),
            self.paying(next, substitute),
            self.paying(way, delete),
            self.paying(Way { is_swapping: true, ..next }, swap.filter(|_| fits(way.at + 1))),
        ];
        ways.into_iter().flatten().collect()
    }

    fn node(self, node: &Node, way: Way) -> Vec<Way> {
        distinct(self.with_extras(way).into_iter().flat_map(|way| self.node_at_once(node, way)))
    }

    fn node_at_once(self, node: &Node, way: Way) -> Vec<Way> {
        let only_if = |holds: bool| Vec::from_iter(holds.then_some(way));
        match node {
            Node::OneOf(_) | Node::NoneOf(_) => self.symbol(node, way),
            // Where pieces may overlap, a swap stays within its piece.
            Node::Gap(..) if self.overlaps && way.is_swapping => Vec::new(),
            &Node::Gap(min @ ..0, max) => {
                let places = (0..=self.line.len())
                    .filter(|&at| (min..=max.unwrap_or(i64::MAX)).contains(&(at as i64 - way.at as i64)));
                places.map(|at| way.moved_to(at)).collect()
            }
            &Node::Gap(min, max) => {
                let ways = self.repeat(&ANY, (min as usize, max.map(|max| max as usize), true), way);
                ways.into_iter().filter(|way| !(self.overlaps && way.is_swapping)).collect()
            }
            Node::Look(look) => {
                let is_boundary = is_word_at(self.line, way.at.wrapping_sub(1)) != is_word_at(self.line, way.at);
                only_if(match look {
                    Look::Start => way.at == 0,
                    Look::End => way.at == self.line.len(),
                    _ => is_boundary == (*look == Look::Boundary),
                })
            }
            Node::Row(parts) => parts
                .iter()
                .fold(vec![way], |ways, part| distinct(ways.into_iter().flat_map(|way| self.node(part, way)))),
            Node::Either(choices) => choices.iter().flat_map(|choice| self.node(choice, way)).collect(),
            Node::Repeat { node, min, max, greedy } => self.repeat(node, (*min, *max, *greedy), way),
            Node::Group(name, node) => {
                let mut ways = Vec::from_iter(self.node(node, way).into_iter().flat_map(|way| self.with_extras(way)));
                ways.iter_mut().for_each(|later| later.captures[*name] = Some((way.at, later.at)));
                ways
            }
            Node::Reference(name) => match way.captures[*name] {
                Some((start, end)) => self
                    .node(&Node::Row(self.line[start..end].iter().map(|&one| Node::OneOf(vec![one])).collect()), way),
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
        let (mut stack, mut seen, mut ways) = (vec![(way, 0, false)], HashSet::new(), Vec::new());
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
