//! Factor extraction: from a branch to flat rows, one of which every match must contain within some errors.

use std::ops::Range;

use super::sketch::{Item, Sketch};
use super::{QueryInfo, View, view};
use crate::pattern::{Class, Edges, Linear, Metric, Node, Prices};
use crate::prefilter::{Bitmaps, Factor, Needle, Part, Profile, Slack, Stretch, Target, WideNeedle};
use crate::simd::ByteSet;
use crate::text::Digest;
use crate::text::decimal::Value;

/// A row that tells this many bits, after its errors, rarely occurs by chance.
const ENOUGH_BITS: f64 = 26.0;
const BITS_PER_ERROR: f64 = 6.0;

/// The most work, in items, that splitting a branch by its alternations may take.
const SPLITTING_EFFORT: usize = 4_000_000;

/// Makes the factors of one branch.
struct Extractor<'a> {
    node: &'a Node,
    view: View,
    profile: &'a Profile,
    slack: Slack,
    delta: u64,
    swaps: Swaps,
    /// Whether there are so few branches that each may get a prefilter of its own.
    has_rivals: bool,
    target: Target,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Swaps {
    None,
    Counted,
    Free,
}

pub fn factors(info: &QueryInfo, index: u32, view: View, profile: &Profile) -> Vec<Factor> {
    let branch = &info.query.branches[index as usize];
    let proves = !info.config.engine.is_some_and(|engine| engine.is_verifier());
    let (slack, target) = (
        Slack { errors: 0, shifts: false, barrier: info.barrier() },
        Target { branch: index, proves, edges: info.query.options.edges, proves_between_edges: false },
    );
    let has_rivals = info.has_few_branches();
    let mut extractor =
        Extractor { has_rivals, node: &branch.node, view, profile, slack, delta: 0, swaps: Swaps::None, target };
    match (info.query.metric(branch), view) {
        (Metric::Edits(edits), _) => {
            let Prices { insert, delete, substitute, swap } = edits.prices;
            let only_swaps = swap.is_some() && substitute.or(insert).or(delete).is_none();
            let is_free = only_swaps && edits.most_errors() > 2 && Linear::of(&branch.node, true).is_some();
            extractor.swaps = swap.map_or(Swaps::None, |_| if is_free { Swaps::Free } else { Swaps::Counted });
            extractor.slack = Slack {
                errors: if is_free { 0 } else { edits.most_errors() },
                shifts: edits.changes_length(),
                ..slack
            };
            extractor.target.proves &= edits.counts_alike();
        }
        (Metric::Tolerance(tolerance), _) => {
            (extractor.delta, extractor.slack.errors) = (tolerance.delta, tolerance.excusable());
            extractor.target.proves &= tolerance.gamma.is_none();
        }
        (metric, View::Numbers(digest)) => {
            // A wrong number spoils the step to it and the step from it, and a swap the step between the two as well.
            let edits = metric.errors();
            extractor.slack.shifts = edits.changes_length();
            extractor.slack.errors = match metric {
                Metric::Transposed(tolerance) => 2 * tolerance.excusable(),
                _ => edits.most_errors().saturating_mul(2 + usize::from(edits.prices.swap.is_some())),
            };
            return vec![extractor.factor(&steps(&branch.node, metric, digest), false, false)];
        }
        _ => {}
    }
    extractor.extract(&mut Vec::new(), &mut SPLITTING_EFFORT.clone()).1
}

impl<'a> Extractor<'a> {
    /// The factors with the `chosen` alternations settled, and how many bits the weakest of them tells.
    fn extract(&self, chosen: &mut Vec<(&'a Node, usize)>, effort: &mut usize) -> (f64, Vec<Factor>) {
        let longest_row = self.slack.errors.saturating_mul(64).max(1 << 14);
        let sketch = Sketch::new(self.node, self.view, self.delta, longest_row, chosen);
        let with_runs = self.with_runs(&sketch);
        let Sketch { mut items, is_exact, has_look_around, .. } = sketch;
        self.allow_for_swaps(&mut items);
        *effort = effort.saturating_sub(items.len() + 1000 * chosen.len().saturating_sub(1));
        let whole =
            vec![Factor { with_runs, rival: self.rival(&items), ..self.factor(&items, !has_look_around, is_exact) }];
        let alternation = open_alternation(self.node, chosen);
        if alternation.is_none() && chosen.is_empty() {
            return (0.0, whole);
        }
        let bits =
            self.bits(&items[self.best_stretch(&items, usize::MAX, false)]) - BITS_PER_ERROR * self.slack.errors as f64;
        let (Some(alternation), true) = (alternation, bits < ENOUGH_BITS && chosen.len() < 8) else {
            return (bits, whole);
        };
        let (mut weakest, mut split) = (f64::INFINITY, Vec::new());
        for index in 0..alternation.children().len() {
            chosen.push((alternation, index));
            let (part_bits, factors) = self.extract(chosen, effort);
            chosen.pop();
            weakest = weakest.min(part_bits);
            split.extend(factors);
            if *effort == 0 {
                return (bits, whole);
            }
        }
        if weakest > bits + (split.len() as f64).log2() { (weakest, split) } else { (bits, whole) }
    }

    fn rival(&self, items: &[Item]) -> Option<Box<Factor>> {
        let best = self.best_stretch(items, usize::MAX, false);
        if !self.has_rivals || best.len() == items.len() {
            return None;
        }
        let rest = [&items[..best.start], &[Item::Break], &items[best.end..]].concat();
        let second = &rest[self.best_stretch(&rest, usize::MAX, false)];
        (self.bits(second) > 0.6 * self.bits(&items[best])).then(|| Box::new(self.factor(second, false, false)))
    }

    fn with_runs(&self, plain: &Sketch) -> Option<Vec<Part>> {
        let is_repeat = |node: &Node| matches!(node, Node::Repeat(_));
        if self.slack.errors > 0 || self.swaps != Swaps::None || !self.node.contains(is_repeat) {
            return None;
        }
        let items = plain.redrawn(self.node, true).items;
        let parts = Vec::from_iter(
            items[self.best_stretch(&items, Bitmaps::LONGEST / 2, true)].iter().map(|item| self.part(item)),
        );
        parts.iter().any(Part::is_run).then_some(parts)
    }

    /// Lets each position take its neighbour's symbols, so that a swap is one error at most, or none if they are free.
    fn allow_for_swaps(&self, items: &mut [Item]) {
        if self.swaps == Swaps::None {
            return;
        }
        let original = items.to_vec();
        let set = |item: &Item| if let Item::Set(set) = item { *set } else { ByteSet::ALL };
        for (index, item) in items.iter_mut().enumerate() {
            let Item::Set(own) = item else { continue };
            let mut before = original[..index].iter().rev();
            let neighbours = match self.swaps {
                Swaps::Free => [before.next(), original.get(index + 1)],
                _ => [before.find(|item| **item != Item::Optional).filter(|item| **item != Item::Break), None],
            };
            *own = neighbours.into_iter().flatten().map(set).fold(*own, ByteSet::union);
        }
    }

    fn bits(&self, items: &[Item]) -> f64 {
        items
            .iter()
            .map(|item| if let Item::Set(set) = item { self.profile.bits(&self.view.unmarked(*set)) } else { -0.7 })
            .sum()
    }

    /// The most telling stretch of at most `longest` items.
    fn best_stretch(&self, items: &[Item], longest: usize, with_optional: bool) -> Range<usize> {
        let fits = |item: &Item| matches!(item, Item::Set(_)) || with_optional && *item != Item::Break;
        if items.len() <= longest && items.iter().all(fits) {
            return 0..items.len();
        }
        let (mut best, mut start, mut bits) = ((0.0, 0..0), 0, 0.0);
        for (index, item) in items.iter().enumerate() {
            bits += self.bits(&items[index..=index]);
            if !fits(item) || bits < 0.0 {
                (start, bits) = (index + 1, 0.0);
            } else if index + 1 - start > longest {
                (start, bits) = (start + 1, bits - self.bits(&items[start..=start]));
            }
            if bits > best.0 {
                best = (bits, start..index + 1);
            }
        }
        best.1
    }

    /// `is_whole` says that the items cover the whole span, and `is_exact` that they match nowhere else.
    fn factor(&self, items: &[Item], is_whole: bool, is_exact: bool) -> Factor {
        let target = |stretch: &Range<usize>| {
            let proves = self.target.proves && is_exact && stretch.len() == items.len();
            Target {
                proves: proves && self.target.edges == Edges::Any,
                edges: if is_whole && stretch.len() == items.len() { self.target.edges } else { Edges::Any },
                proves_between_edges: proves,
                ..self.target
            }
        };
        let set = |item: &Item| if let Item::Set(set) = item { Some(*set) } else { None };
        let row = self.best_stretch(items, usize::MAX, false);
        let mut sets: Vec<ByteSet> = items[row.clone()].iter().filter_map(set).collect();
        let is_narrow = self.view == View::Ascii && sets.iter().all(ByteSet::is_ascii);
        let wide = (self.view == View::Ascii && !is_narrow && self.has_rivals && sets.len() > self.slack.errors)
            .then(|| self.wide(&sets, target(&row)));
        sets.iter_mut().for_each(|set| *set = self.view.unmarked(*set));
        let room = Bitmaps::LONGEST.saturating_sub(if self.slack.shifts { self.slack.errors } else { 0 });
        // A longer window leaves a shorter stride, which is worth it only to hold the whole pattern.
        let window = self.best_stretch(
            items,
            if items.len() <= room { room } else { room.min(18 + 3 * self.slack.errors) },
            true,
        );
        let window = (window != row).then(|| Stretch {
            target: target(&window),
            parts: items[window].iter().map(|item| self.part(item)).collect(),
        });
        Factor {
            needle: Needle::new(&sets, self.slack, target(&row)),
            is_narrow,
            wide,
            window,
            with_runs: None,
            rival: None,
        }
    }

    fn wide(&self, sets: &[ByteSet], target: Target) -> Box<WideNeedle> {
        let common = if self.delta == 0 { view::common_width(self.node).unwrap_or(0) } else { 0 };
        let width = |set: &ByteSet| match set.intersection(ByteSet::ASCII).len() {
            0 => common,
            _ => usize::from(set.is_ascii()),
        };
        Box::new(WideNeedle { needle: Needle::new(sets, self.slack, target), widths: sets.iter().map(width).collect() })
    }

    fn part(&self, item: &Item) -> Part {
        match *item {
            Item::Set(set) => Part::Set(self.view.unmarked(set)),
            Item::Run(set) => Part::Run(self.view.unmarked(set)),
            Item::Optional | Item::Break => Part::Optional,
        }
    }
}

/// Of the alternations that every match passes through and that are not yet settled, the one with the longest choices.
fn open_alternation<'a>(node: &'a Node, chosen: &[(&'a Node, usize)]) -> Option<&'a Node> {
    match node {
        Node::Alternation(choices) => match chosen.iter().find(|entry| std::ptr::eq(entry.0, node)) {
            Some(&(_, index)) => open_alternation(&choices[index], chosen),
            None => Some(node),
        },
        Node::Concat(_) | Node::Group(..) | Node::Atomic(_) | Node::Part { .. } => node
            .children()
            .iter()
            .filter_map(|child| open_alternation(child, chosen))
            .max_by_key(|found| found.shortest(false)),
        _ => None,
    }
}

/// The steps between neighbours that a shape fixes.
fn steps(node: &Node, metric: Metric, digest: Digest) -> Vec<Item> {
    if matches!(metric, Metric::Scaled(_)) {
        return vec![Item::Break];
    }
    let step = |pair: &[Value]| {
        let rise = pair[1] - pair[0];
        Item::Set(match metric {
            Metric::Transposed(tolerance) => {
                digest.levels(rise - 2 * Value::from(tolerance.delta), rise + 2 * Value::from(tolerance.delta))
            }
            Metric::Cartesian if rise >= 0 => digest.levels(0, 1),
            _ => digest.levels(rise, rise),
        })
    };
    let mut items = Vec::new();
    for piece in Linear::of(node, true).into_iter().flat_map(|linear| linear.pieces) {
        items.extend(piece.iter().filter_map(Class::number).collect::<Vec<_>>().windows(2).map(step));
        items.push(Item::Break);
    }
    items
}
