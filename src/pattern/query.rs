//! Turns written patterns and the options that shape them into a [`Query`].

use rustc_hash::FxHashSet;

use super::alike::Alike;
use super::classes::{Classes, Named};
use super::fault::{Fault, Parsed};
use super::linear::check_negative_gaps;
use super::numbers::{self, NumberItem};
use super::viewed::Viewer;
use super::{
    Budget, Case, Cost, DISTANCE_PLACES, Distance, Edges, Edits, Leniency, Linear, Metric, Node, Options, PartKind,
    PatternText, Shape, Syntax, Tolerance, limits, parts, perl, posix, prosite, view_choice,
};
use crate::error::{Error, Message, Setting};
use crate::text::decimal::{Decimal, Padded};
use crate::text::view::View;
use crate::text::{self, Scale};

/// The decimal places to which a distance between shapes is shown.
const SHOWN_PLACES: u32 = 4;

/// No bound on a sum of differences is higher, so that a few sums can be added.
const HIGHEST_SUM: Cost = 1 << 60;

/// One tree to search for. A pattern has several when its rotations count.
#[derive(Clone, Debug)]
pub struct Branch {
    pub pattern: usize,
    /// Its number among the rotations of its pattern, if that has several.
    pub rotation: Option<u16>,
    pub node: Node,
    pub budget: Cost,
    /// The widest kind among its parts, if it has any.
    pub parts: Option<PartKind>,
    /// Whether the pattern names a CR, which makes one before a line feed an ordinary character.
    pub sees_carriage_return: bool,
    pub group_names: Box<[String]>,
}

#[derive(Clone, Debug)]
pub struct Query {
    pub sources: Vec<PatternText>,
    pub branches: Vec<Branch>,
    pub options: Options,
    pub scale: Scale,
    /// The bound on the sum of differences, or on the distance between shapes.
    gamma: Option<Cost>,
    /// Whether no branch allows any error.
    pub is_exact: bool,
    /// Whether case is ignored, which under [`Case::Smart`] the patterns decide.
    pub ignores_case: bool,
    /// What the text is searched as. The branches have been rewritten to suit it.
    pub view: View,
}

impl Query {
    pub fn new(sources: Vec<PatternText>, mut options: Options) -> Result<Self, Error> {
        limits::check_count(sources.len())?;
        view_choice::check(&options)?;
        if options.edges == Edges::Word && !options.leniency.ignored_chars.is_empty() {
            options.edges = Edges::OriginalWord;
        }
        let scale = if options.syntax == Syntax::Numbers { scale_for(&sources, &options)? } else { Scale::Fixed(0) };
        let (branches, view, ignores_case) = (Vec::new(), View::default(), options.case == Case::Ignored);
        let mut query = Self { sources, branches, options, scale, gamma: None, is_exact: false, ignores_case, view };
        let Distance { gamma, has_unlimited_gamma, .. } = query.options.distance;
        query.gamma =
            if has_unlimited_gamma { Some(HIGHEST_SUM) } else { gamma.map(|gamma| query.cost_of(gamma, true)) };
        let Options { multiline, terminator, leniency: Leniency { prose, .. }, .. } = query.options;
        let named = query.parse_all(terminator != b'\n')?;
        let is_smart = query.options.case == Case::Smart && named.any && !named.upper_case;
        query.ignores_case |= is_smart;
        // CRLF is made one LF, unless a pattern names a CR. The others in its list then have to know both.
        let seeing = query.branches.iter().filter(|branch| branch.sees_carriage_return).count();
        let is_mixed = multiline && (1..query.branches.len()).contains(&seeing);
        let meets_crlf = is_mixed || terminator != b'\n';
        if is_smart || is_mixed {
            query.parse_all(meets_crlf)?;
        }
        if meets_crlf && query.options.edges == Edges::Line {
            query.options.edges = Edges::CrlfLine;
        }
        if multiline && !meets_crlf && seeing == 0 && !prose {
            query.view.join_crlf();
        }
        let is_exact = |branch| query.metric(branch).edits().is_some_and(|edits| edits.most_errors() == 0);
        query.is_exact = query.branches.iter().all(is_exact);
        Ok(query)
    }

    /// Leaves out each pattern that repeats an earlier one, and so would lose every span to it.
    pub fn drop_repeats(&mut self) {
        let mut seen = FxHashSet::with_capacity_and_hasher(self.sources.len(), Default::default());
        let is_new = Vec::from_iter(self.sources.iter().map(|source| seen.insert(&source.text)));
        self.branches.retain(|branch| is_new[branch.pattern]);
    }

    /// The query whose matches are those of this one that cost at most so much, if that leaves any out. It is not exact
    /// even under a budget of zero, so that it picks its spans by the same rule.
    pub fn within(&self, budget: Cost) -> Option<Self> {
        if self.costs_are_sums() {
            let is_lower = self.gamma.is_none_or(|gamma| budget < gamma);
            return is_lower.then(|| Self { gamma: Some(budget), ..self.clone() });
        }
        if self.branches.iter().all(|branch| branch.budget <= budget) {
            return None;
        }
        let mut narrower = self.clone();
        narrower.branches.iter_mut().for_each(|branch| branch.budget = branch.budget.min(budget));
        Some(narrower)
    }

    /// Adds the patterns of another query after its own. The result serves to name spans, and not to search.
    pub fn append_for_show(&mut self, other: &Self) {
        let renumbered = |branch: &Branch| Branch { pattern: self.sources.len() + branch.pattern, ..branch.clone() };
        self.branches.extend(Vec::from_iter(other.branches.iter().map(renumbered)));
        self.sources.extend_from_slice(&other.sources);
        self.is_exact &= other.is_exact;
    }

    /// A text in the view, and in one case if case is ignored. Texts that this query cannot tell apart become equal.
    pub fn comparable(&self, text: &[u8]) -> Vec<u8> {
        let shown = self.view.show(text);
        let first_case = |one: char| if one.is_ascii() { one.to_ascii_uppercase() } else { text::cases_of(one)[0] };
        if self.ignores_case { String::from_iter(shown.chars().map(first_case)).into() } else { shown.into() }
    }

    /// Fills in the view and the branches, and tells what characters the patterns name.
    fn parse_all(&mut self, meets_crlf: bool) -> Result<Named, Error> {
        let (ignore_case, composes) = (self.ignores_case, view_choice::composes(&self.sources, &self.options));
        self.view = view_choice::view_for(&self.options, composes, ignore_case);
        let mut viewer = Viewer::new(&self.view, self.options.leniency.prose, ignore_case);
        let alike = Alike::parse(&self.options.leniency.alike, &self.view)?;
        let mut classes = Classes::new(&self.options, meets_crlf);
        let (mut branches, mut room) = (Vec::with_capacity(self.sources.len()), limits::TOTAL_EXPANSION);
        for (pattern, source) in self.sources.iter().enumerate() {
            classes.named = Named { carriage_return: false, ..classes.named };
            let parse = |text: &str| self.parse(text, &mut classes, ignore_case);
            let (node, names) = view_choice::parse_composed(&source.text, composes, parse)
                .map_err(|fault| source.error(pattern, fault))?;
            let whole = |message| source.error(pattern, Fault::new(0..source.text.len(), message));
            // The characters that rewrites bring in are not named by the pattern.
            let named = classes.named;
            let node = viewer.rewrite(node, &mut classes).map_err(whole)?;
            let (parts, of_parts) = parts::total(&node).unzip();
            let budget = self
                .options
                .distance
                .budget
                .map_or(of_parts.unwrap_or(0), |budget| budget.for_length(node.shortest(false)));
            let needs_linear = self.need_for_linearity().is_some();
            let node = alike.rewrite(node, &mut classes, ignore_case, needs_linear).map_err(whole)?;
            let nodes = self.rewrite(node, source.text.len(), &mut room).map_err(whole)?;
            classes.named = named;
            let (rotates, sees_carriage_return) = (nodes.len() > 1, named.carriage_return);
            for (index, node) in nodes.into_iter().enumerate() {
                let rotation = if rotates { u16::try_from(index).ok() } else { None };
                branches.push(Branch {
                    pattern,
                    rotation,
                    node,
                    budget,
                    parts,
                    sees_carriage_return,
                    group_names: names[..].into(),
                });
            }
        }
        self.branches = branches;
        Ok(classes.named)
    }

    fn parse(&self, text: &str, classes: &mut Classes, ignore_case: bool) -> Parsed<(Node, Vec<String>)> {
        if text.len() > limits::PATTERN_BYTES {
            return Err(Fault::new(
                0..1,
                format!("the limit on a pattern's length is {} bytes", limits::PATTERN_BYTES),
            ));
        }
        let approximate = self.options.distance.budget.is_some_and(|budget| budget.for_length(1 << 30) > 0);
        let is_plain = || !text.contains(['\\', '.', '+', '*', '?', '(', ')', '|', '[', '{', '^', '$', '<']);
        let node = match self.options.syntax {
            Syntax::Fixed => literal(text, classes, ignore_case)?,
            Syntax::Perl | Syntax::Basic | Syntax::Extended if is_plain() => literal(text, classes, ignore_case)?,
            Syntax::Perl => return perl::parse(text, classes, ignore_case, approximate),
            Syntax::Basic => posix::parse(text, classes, false, ignore_case)?,
            Syntax::Extended => posix::parse(text, classes, true, ignore_case)?,
            Syntax::Prosite => prosite::parse(text, classes)?,
            Syntax::Numbers => {
                let node = numbers::to_node(&numbers::parse(text)?, self.scale);
                check_negative_gaps(&node, 0..text.len())?;
                node
            }
        };
        Ok((node, Vec::new()))
    }

    /// Applies the options that change a tree, and checks that the metric can take it.
    fn rewrite(&self, node: Node, written: usize, room: &mut usize) -> Result<Vec<Node>, Message> {
        let mut grow = |size: usize, limit: usize, cause: &str| {
            let added = size.saturating_sub(written);
            if added > limit.min(*room) {
                let limit = if added > limit { limit } else { limits::TOTAL_EXPANSION };
                return Err(format!(
                    "written out, {cause} would pass the limit of {limit} symbols; a gap <a,b> has no such limit"
                ));
            }
            *room -= added;
            Ok(())
        };
        grow(node.expanded_size(0), limits::EXPANSION, "the repetitions")?;
        let Some((setting, allows_gaps)) = self.need_for_linearity() else { return Ok(vec![node]) };
        let shape = if allows_gaps { "characters, classes, fixed counts and gaps" } else { "symbols without gaps" };
        if node.has_keep() && (self.options.rotations || self.options.alpha.is_some()) {
            return Err(Message::naming("\\K cannot be used with ", setting, "; leave one of them out"));
        }
        let linear = Linear::of(&node, true).filter(|linear| allows_gaps || linear.gaps.is_empty());
        let linear =
            linear.ok_or_else(|| Message::naming("", setting, format!(" needs a linear pattern: a row of {shape}")))?;
        let spread =
            |linear: &Linear| self.options.alpha.map_or_else(|| linear.to_node(), |width| linear.spread(width));
        if self.options.overhang.is_some() {
            grow(linear.symbols().pow(2), limits::TOTAL_EXPANSION, "the overhangs")?;
        }
        if !self.options.rotations {
            return Ok(vec![if self.options.alpha.is_some() { spread(&linear) } else { node }]);
        }
        grow(linear.symbols().pow(2), limits::TOTAL_EXPANSION, "the rotations")?;
        Ok(linear.rotations().iter().map(spread).collect())
    }

    /// The option that asks for linear patterns, if any, and whether they may have gaps.
    fn need_for_linearity(&self) -> Option<(Setting, bool)> {
        let Options { distance, rotations, alpha, overhang, .. } = &self.options;
        let needs = [
            (*rotations, Setting::Rotations, false),
            (overhang.is_some(), Setting::Overhang, false),
            (!matches!(self.scale, Scale::Fixed(_)), Setting::RigidShape, false),
            (distance.transposes_edits(), Setting::TransposedEdits, false),
            (alpha.is_some(), Setting::Alpha, true),
            (distance.delta.is_some(), Setting::Delta, true),
            (distance.gamma.is_some(), Setting::Gamma, true),
            (distance.budget == Some(Budget::Unlimited), Setting::UnlimitedSwaps, true),
        ];
        needs.into_iter().find(|need| need.0).map(|(_, setting, allows_gaps)| (setting, allows_gaps))
    }

    pub fn metric(&self, branch: &Branch) -> Metric {
        let distance = &self.options.distance;
        let tolerance = || {
            let (delta, gamma) = (distance.delta.map(|delta| self.cost_of(delta, true)), self.gamma);
            let excused = (!self.costs_are_sums()).then_some(branch.budget);
            Tolerance { delta: delta.into_iter().chain(gamma).min().unwrap_or(0), gamma, excused }
        };
        match distance.shape {
            Some(Shape::Order) => Metric::Order,
            Some(Shape::Cartesian) => Metric::Cartesian,
            Some(Shape::Scaled) => Metric::Scaled(self.gamma.unwrap_or(HIGHEST_SUM)),
            _ if distance.transposes_edits() => Metric::TransposedEdits(Edits::new(branch.budget, distance.prices)),
            Some(Shape::Transposed) => Metric::Transposed(tolerance()),
            None if distance.has_tolerance() => Metric::Tolerance(tolerance()),
            None => Metric::Edits(Edits::new(
                branch.budget,
                branch.parts.map_or(distance.prices, |kind| distance.prices_with(kind)),
            )),
        }
    }

    /// The power of ten by which a sum of differences or a distance, or else a count of errors, is scaled.
    fn cost_scale(&self, is_sum: bool) -> i32 {
        match self.scale {
            Scale::Fixed(scale) if is_sum => scale,
            Scale::Floating => DISTANCE_PLACES as i32,
            Scale::Fixed(_) | Scale::Order => 0,
        }
    }

    fn cost_of(&self, number: Decimal, is_sum: bool) -> Cost {
        number.floor(self.cost_scale(is_sum)).clamp(0, HIGHEST_SUM.into()) as Cost
    }

    /// Whether costs are sums of differences, or distances between shapes, rather than counts of errors.
    pub fn costs_are_sums(&self) -> bool {
        let distance = &self.options.distance;
        distance.has_tolerance() && distance.budget.is_none_or(|budget| budget == Budget::Fixed(0))
    }

    /// A cost of another query with the same measure, whose numbers may have another scale.
    pub fn convert_cost(&self, cost: Cost, from: &Self) -> Cost {
        if self.scale == from.scale {
            return cost;
        }
        self.cost_from(Decimal::from_fixed(cost.into(), from.cost_scale(from.costs_are_sums())))
    }

    /// The least cost that is at least `number`.
    pub fn cost_from(&self, number: Decimal) -> Cost {
        let below = self.cost_of(number, self.costs_are_sums());
        below + Cost::from(number.places().is_some_and(|places| places > self.cost_scale(self.costs_are_sums())))
    }

    pub fn show_cost(&self, cost: Cost) -> Padded {
        if self.scale != Scale::Floating {
            return Padded {
                number: Decimal::from_fixed(cost.into(), self.cost_scale(self.costs_are_sums())),
                places: 0,
            };
        }
        let last_place = Cost::pow(10, DISTANCE_PLACES - SHOWN_PLACES);
        let rounded = cost.saturating_add(last_place / 2) / last_place;
        Padded { number: Decimal::from_fixed(rounded.into(), SHOWN_PLACES as i32), places: SHOWN_PLACES as usize }
    }

    /// Whether a plain search prefers the first alternative, as Perl does, to the longest span.
    pub fn prefers_first(&self) -> bool {
        self.is_exact && matches!(self.options.syntax, Syntax::Perl | Syntax::Prosite)
    }

    /// The most symbols that a span can have, if there is a bound. With `looking`, what look-around sees counts too.
    pub fn max_len(&self, branch: &Branch, looking: bool) -> Option<usize> {
        let insertions = self.metric(branch).insertions();
        let captured = branch.node.longest_capture().map(|length| length.saturating_add(insertions));
        branch.node.longest(captured, looking)?.checked_add(insertions).filter(|&len| len < 1 << 31)
    }

    /// No span has fewer symbols.
    pub fn shortest(&self, branch: &Branch) -> usize {
        let deletions = self.metric(branch).deletions();
        let overlapping = branch.node.has_negative_gap().then(|| Linear::of(&branch.node, true)).flatten();
        overlapping.map_or_else(|| branch.node.shortest(true), |linear| linear.shortest()).saturating_sub(deletions)
    }

    /// A pattern that is to be scaled, though all its numbers are the same.
    pub fn constant_pattern(&self) -> Option<&PatternText> {
        let is_constant = |source: &&PatternText| {
            let keys = Vec::from_iter(source.numbers().into_iter().flatten().map(Decimal::order_key));
            keys.len() > 1 && keys.iter().all(|&key| key == keys[0])
        };
        if self.scale == Scale::Floating { self.sources.iter().find(is_constant) } else { None }
    }

    /// A pattern whose budget is so large that every long enough line matches.
    pub fn pattern_that_always_matches(&self) -> Option<&PatternText> {
        let always = |branch: &&Branch| {
            let forgiven = match self.metric(branch) {
                Metric::Edits(edits) => edits.most(edits.prices.substitute).max(edits.deletions()),
                // The constant makes one more symbol right.
                Metric::TransposedEdits(edits) if edits.most_errors() > 0 => {
                    edits.most(edits.prices.substitute).max(edits.deletions()) + 1
                }
                Metric::Tolerance(tolerance) => tolerance.excusable(),
                Metric::Transposed(tolerance) if tolerance.excusable() > 0 => tolerance.excusable() + 1,
                _ => 0,
            };
            let is_pinned = |node: &Node| {
                matches!(node, Node::Look(_) | Node::Around { .. } | Node::Backreference { .. } | Node::Part { .. })
            };
            forgiven > 0 && forgiven >= branch.node.shortest(false) && !branch.node.contains(is_pinned)
        };
        if self.options.edges != Edges::Any {
            return None;
        }
        self.branches.iter().find(always).map(|branch| &self.sources[branch.pattern])
    }
}

fn literal(text: &str, classes: &mut Classes, ignore_case: bool) -> Parsed<Node> {
    let mut row = Vec::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        row.push(classes.literal(character, ignore_case).map_err(|message| Fault::new(at..at + 1, message))?);
    }
    Ok(Node::Row(row))
}

fn scale_for(sources: &[PatternText], options: &Options) -> Result<Scale, Error> {
    let Distance { delta, gamma, has_unlimited_gamma, shape, .. } = options.distance;
    match shape {
        Some(Shape::Order | Shape::Cartesian) => return Ok(Scale::Order),
        Some(Shape::Scaled) => return Ok(Scale::Floating),
        Some(Shape::Transposed) | None => {}
    }
    let (mut all, mut longest): (Vec<Decimal>, usize) = (delta.into_iter().chain(gamma).collect(), 1);
    for (pattern, source) in sources.iter().enumerate() {
        let items = numbers::parse(&source.text).map_err(|fault| source.error(pattern, fault))?;
        all.extend(items.iter().filter_map(NumberItem::number));
        longest = longest.max(items.len());
    }
    if has_unlimited_gamma {
        return Ok(Scale::for_any_sum(&all));
    }
    let summed_deltas = delta.and_then(Decimal::magnitude).map(|digits| digits + longest.ilog10() as i32 + 1);
    Scale::fitting(&all, gamma.map_or(summed_deltas, Decimal::magnitude))
}
