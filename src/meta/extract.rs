//! Factor extraction: from a branch to flat rows, one of which every match must contain within some errors.

use std::ops::Range;

use super::sketch::{Item, Sketch};
use super::{QueryInfo, ScanForm, scan_form};
use crate::pattern::{Class, Edges, Gap, Linear, Metric, Node, Prices};
use crate::prefilter::{BitmapItem, BitmapNeedle, Bitmaps, Factor, Needle, Profile, Slack, Target, WideNeedle};
use crate::simd::ByteSet;
use crate::text::Digest;
use crate::text::decimal::Value;

/// A row that tells this many bits, after its errors, rarely occurs by chance.
const ENOUGH_BITS: f64 = 26.0;
const BITS_PER_ERROR: f64 = 6.0;

/// Of a row, no more symbols are kept, unless it has very many errors.
const LONGEST_ROW: usize = 1 << 14;

/// The most work, in items, that splitting a branch by its alternations may take.
const SPLITTING_EFFORT: usize = 4_000_000;

/// A branch is cut into exact parts only if its best stretch tells fewer bits than this after its errors, and each part
/// more than that. Candidates that come more often than every 2⁵ symbols save no verifying. See `bench/everyday`.
const WEAK_BITS: f64 = 12.0;
const USEFUL_BITS: f64 = 5.0;

/// Seeking the cuts takes time exponential in the errors, and grows with the size of the branch.
const MOST_CUTS: usize = 3;
const LARGEST_CUT: usize = 500;

/// Makes the factors of one branch.
#[derive(Clone, Copy)]
struct Extractor<'a> {
    node: &'a Node,
    form: ScanForm,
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

pub fn factors(info: &QueryInfo, index: u32, form: ScanForm, profile: &Profile) -> Vec<Factor> {
    let branch = &info.query.branches[index as usize];
    let proves = !info.config.engine.is_some_and(|engine| engine.is_verifier());
    let (slack, target) = (
        Slack { errors: 0, shifts: false, barrier: info.barrier() },
        Target { branch: index, proves, edges: info.query.options.edges, proves_between_edges: false },
    );
    let has_rivals = info.has_few_branches();
    let mut extractor =
        Extractor { has_rivals, node: &branch.node, form, profile, slack, delta: 0, swaps: Swaps::None, target };
    match (info.query.metric(branch), form) {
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
            if let Some(factors) = extractor.exact_parts() {
                return factors;
            }
        }
        (Metric::Tolerance(tolerance), _) => {
            (extractor.delta, extractor.slack.errors) = (tolerance.delta, tolerance.excusable());
            extractor.target.proves &= tolerance.gamma.is_none();
        }
        (metric, ScanForm::Numbers(digest)) => {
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
    /// Exact factors for a branch that has no stretch long enough to bear its errors, such as `\w+@\w+\.\w+`.
    /// By the pigeonhole principle, k errors leave one of k + 1 parts whole.
    fn exact_parts(&self) -> Option<Vec<Factor>> {
        let errors = self.slack.errors;
        // A swap could spoil the parts on both sides of a cut.
        if !self.has_rivals || !(1..=MOST_CUTS).contains(&errors) || self.swaps != Swaps::None {
            return None;
        }
        if self.node.has_negative_gap() || self.node.expanded_size(0) > LARGEST_CUT {
            return None;
        }
        let items = Sketch::new(self.node, self.form, self.delta, LONGEST_ROW, &[]).items;
        let whole = self.bits_after_errors(&items);
        if whole >= WEAK_BITS || !items.contains(&Item::Break) {
            return None;
        }
        let mut links = Vec::new();
        unchain(self.node, &mut links);
        let (weakest, factors) = self.cut(&links, errors, &mut SPLITTING_EFFORT.clone());
        (weakest >= USEFUL_BITS && weakest > whole + (factors.len() as f64).log2()).then_some(factors)
    }

    /// The exact factors of the parts between so many cuts, and the bits of the weakest, which the cuts make greatest.
    fn cut(&self, links: &[Node], cuts: usize, effort: &mut usize) -> (f64, Vec<Factor>) {
        if cuts == 0 {
            let node = &Node::concat(links.iter().cloned());
            let slack = Slack { errors: 0, shifts: false, ..self.slack };
            let target = Target { branch: self.target.branch, ..Target::default() };
            return Extractor { node, slack, target, ..*self }.extract(&mut Vec::new(), effort);
        }
        let (mut places, mut best) = (1..links.len(), (f64::NEG_INFINITY, Vec::new()));
        while !places.is_empty() && *effort > 0 {
            let at = places.start.midpoint(places.end);
            let (first, mut factors) = self.cut(&links[..at], 0, effort);
            let (rest, others) = self.cut(&links[at..], cuts - 1, effort);
            places = if first < rest { at + 1..places.end } else { places.start..at };
            if first.min(rest) > best.0 {
                factors.extend(others);
                best = (first.min(rest), factors);
            }
        }
        best
    }

    /// What the best stretch tells once errors have taken its rarest symbols.
    fn bits_after_errors(&self, items: &[Item]) -> f64 {
        let mut bits =
            Vec::from_iter(items[self.best_stretch(items, usize::MAX, true)].chunks(1).map(|item| self.bits(item)));
        bits.sort_by(|a, b| b.total_cmp(a));
        bits.iter().skip(self.slack.errors).sum::<f64>() - self.slack.errors as f64
    }

    /// The factors with the `chosen` alternations settled, and how many bits the weakest of them tells.
    fn extract(&self, chosen: &mut Vec<(&'a Node, usize)>, effort: &mut usize) -> (f64, Vec<Factor>) {
        let longest_row = self.slack.errors.saturating_mul(64).max(LONGEST_ROW);
        let sketch = Sketch::new(self.node, self.form, self.delta, longest_row, chosen);
        let with_runs = self.with_runs(&sketch);
        let Sketch { mut items, is_exact, has_look_around, .. } = sketch;
        self.allow_for_swaps(&mut items);
        *effort = effort.saturating_sub(items.len() + 1000 * chosen.len().saturating_sub(1));
        let whole =
            vec![Factor { with_runs, rival: self.rival(&items), ..self.factor(&items, !has_look_around, is_exact) }];
        let alternation = open_alternation(self.node, chosen);
        if alternation.is_none() && chosen.is_empty() && !self.has_rivals {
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

    fn with_runs(&self, plain: &Sketch) -> Option<Vec<BitmapItem>> {
        let is_repeat = |node: &Node| matches!(node, Node::Repeat(_));
        if self.slack.errors > 0 || self.swaps != Swaps::None || !self.node.contains(is_repeat) {
            return None;
        }
        let items = plain.redrawn(self.node, true).items;
        let parts = Vec::from_iter(
            items[self.best_stretch(&items, Bitmaps::LONGEST / 2, true)].iter().map(|item| self.part(item)),
        );
        parts.iter().any(BitmapItem::is_run).then_some(parts)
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
            .map(|item| if let Item::Set(set) = item { self.profile.bits(&self.form.unmarked(*set)) } else { -0.7 })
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
        let is_narrow = self.form == ScanForm::Ascii && sets.iter().all(ByteSet::is_ascii);
        let wide = (self.form == ScanForm::Ascii && !is_narrow && self.has_rivals && sets.len() > self.slack.errors)
            .then(|| self.wide(&sets, target(&row)));
        sets.iter_mut().for_each(|set| *set = self.form.unmarked(*set));
        let room = Bitmaps::LONGEST.saturating_sub(if self.slack.shifts { self.slack.errors } else { 0 });
        // A longer window leaves a shorter stride, which is worth it only to hold the whole pattern.
        let window = self.best_stretch(
            items,
            if items.len() <= room { room } else { room.min(18 + 3 * self.slack.errors) },
            true,
        );
        let window = (window != row).then(|| BitmapNeedle {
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
        let common = if self.delta == 0 { scan_form::common_width(self.node).unwrap_or(0) } else { 0 };
        let width = |set: &ByteSet| match set.intersection(ByteSet::ASCII).len() {
            0 => common,
            _ => usize::from(set.is_ascii()),
        };
        Box::new(WideNeedle { needle: Needle::new(sets, self.slack, target), widths: sets.iter().map(width).collect() })
    }

    fn part(&self, item: &Item) -> BitmapItem {
        match *item {
            Item::Set(set) => BitmapItem::Set(self.form.unmarked(set)),
            Item::Run(set) => BitmapItem::Run(self.form.unmarked(set)),
            Item::Optional | Item::Break => BitmapItem::Optional,
        }
    }
}

/// Adds the nodes that every match passes through one after another, as short as they can be made.
fn unchain(node: &Node, links: &mut Vec<Node>) {
    match node {
        Node::Row(row) => links.extend(row.iter().cloned().map(Node::symbol)),
        Node::Concat(_) | Node::Group(..) => node.children().iter().for_each(|child| unchain(child, links)),
        Node::Repeat(repeat) if repeat.min > 0 && repeat.node.as_class().is_none() => {
            // Rounds that are not written out follow, and the gap stands for them.
            let written = repeat.min.min(MOST_CUTS as u32 + 1);
            (0..written).for_each(|_| unchain(&repeat.node, links));
            links.extend((repeat.max != Some(written)).then_some(Node::Gap(Gap { min: 0, max: None })));
        }
        _ => links.push(node.clone()),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meta::Config;
    use crate::pattern::{Budget, Distance, Options, PatternText, Query};
    use crate::prefilter::Prior;

    /// The length of each factor, and its errors.
    fn outline(pattern: &str, edits: u32) -> Vec<(usize, usize)> {
        let distance = Distance::of_errors(Some((Budget::Fixed(edits), Prices::EDITS)), None, false);
        let query = Query::new(vec![PatternText::new(pattern)], Options { distance, ..Options::default() }).unwrap();
        let (info, profile) = (QueryInfo::new(query, Config::default()), Profile::new(Prior::English, b""));
        let factors = factors(&info, 0, ScanForm::Ascii, &profile);
        factors.iter().map(|factor| (factor.needle.len(), factor.needle.slack.errors)).collect()
    }

    #[test]
    fn cuts_a_branch_only_if_no_stretch_bears_its_errors() {
        assert_eq!(outline(r"<.*>", 1), [(1, 0); 2]);
        assert_eq!(outline(r"(<=.*){3,}", 2), [(2, 0); 3]);
        assert_eq!(outline(r"<.*>", 2), [(1, 2)]);
        assert_eq!(outline(r"<.*>keyword", 1), [(8, 1)]);
    }
}
