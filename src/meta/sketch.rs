//! Flattens any pattern tree to a row of byte sets and gaps that matches wherever the tree does.
//!
//! What positive look-around must see is required too, so it is drawn beside the rest, or after a break.

use super::ScanForm;
use crate::pattern::{Class, Node};
use crate::simd::ByteSet;

/// Of a repetition, no more than this many items are written out.
const LONGEST_REPETITION: usize = 256;

/// A gap of any greater width parts the items around it.
const WIDEST_GAP: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Set(ByteSet),
    /// Any one symbol, or none.
    Optional,
    /// Any number of these.
    Run(ByteSet),
    /// Nothing is known of how the items before and after lie to each other. They may even overlap.
    Break,
}

pub struct Sketch<'a> {
    pub items: Vec<Item>,
    /// Whether the items match nowhere else.
    pub is_exact: bool,
    /// Whether some items stand for text outside the span.
    pub has_look_around: bool,
    /// The positive look-around that was met: whether it looks behind, the count of items before it, and its items.
    looks: Vec<(bool, usize, Vec<Item>)>,
    form: ScanForm,
    /// How far a symbol may be from its class.
    delta: u64,
    /// Of a row, no more than this many symbols are kept.
    longest_row: usize,
    /// Whether repetition may become a run.
    has_runs: bool,
    /// An alternation for which one choice stands.
    chosen: &'a [(&'a Node, usize)],
}

impl<'a> Sketch<'a> {
    pub fn new(node: &Node, form: ScanForm, delta: u64, longest_row: usize, chosen: &'a [(&'a Node, usize)]) -> Self {
        Self {
            items: Vec::new(),
            is_exact: true,
            has_look_around: false,
            looks: Vec::new(),
            form,
            delta,
            longest_row,
            has_runs: false,
            chosen,
        }
        .redrawn(node, false)
    }

    pub fn redrawn(&self, node: &Node, has_runs: bool) -> Self {
        let mut sketch = self.without_look_around(node, has_runs);
        let (count, looks) = (sketch.items.len(), std::mem::take(&mut sketch.looks));
        let (mut before, mut after, mut apart) = (Vec::new(), Vec::new(), Vec::new());
        sketch.has_look_around = !looks.is_empty();
        for (behind, at, items) in looks {
            match behind {
                true if at == 0 && before.is_empty() => before = items,
                false if at == count && after.is_empty() => after = items,
                _ => apart.extend([Item::Break].into_iter().chain(items)),
            }
        }
        if sketch.has_look_around {
            sketch.items = [before, sketch.items, after, apart].concat();
        }
        sketch
    }

    fn without_look_around(&self, node: &Node, has_runs: bool) -> Self {
        let mut sketch = Self { items: Vec::new(), is_exact: true, looks: Vec::new(), has_runs, ..*self };
        sketch.node(node);
        sketch
    }

    fn of(&mut self, node: &Node) -> Vec<Item> {
        let inner = self.without_look_around(node, false);
        self.is_exact &= inner.is_exact;
        inner.items
    }

    fn node(&mut self, node: &Node) {
        match node {
            Node::Row(row) => {
                row.iter().take(self.longest_row).for_each(|class| self.class(class));
                if row.len() > self.longest_row {
                    self.part();
                }
            }
            Node::Gap(gap) => self.gap(usize::try_from(gap.min).ok(), gap.max.map(|max| max as usize)),
            Node::Concat(_) | Node::Group(..) => node.children().iter().for_each(|child| self.node(child)),
            Node::Atomic(inner) | Node::Part { node: inner, .. } => {
                self.node(inner);
                self.is_exact = false;
            }
            Node::Around { behind, negated: false, node } => {
                let items = self.of(node);
                self.looks.push((*behind, self.items.len(), items));
                self.is_exact = false;
            }
            Node::Look(_) | Node::Around { .. } => self.is_exact = false,
            Node::Backreference { .. } => self.part(),
            Node::Alternation(choices) => match self.chosen.iter().find(|entry| std::ptr::eq(entry.0, node)) {
                Some(&(_, index)) => self.node(&choices[index]),
                None => self.merge(node),
            },
            Node::Repeat(repeat) => {
                let once = self.of(&repeat.node);
                let count = (repeat.min as usize).min(LONGEST_REPETITION.div_ceil(once.len().max(1)));
                let required = once.repeat(count);
                self.items.extend(&required);
                let spare = repeat
                    .max
                    .zip(repeat.node.longest(None, false))
                    .map(|(max, length)| (max as usize - count).saturating_mul(length));
                self.is_exact &= spare == Some(0);
                if let (true, &[Item::Set(set)]) = (self.has_runs && spare != Some(0), &once[..])
                    && repeat.node.longest(None, false) == Some(1)
                {
                    return self.items.push(Item::Run(set));
                }
                self.gap(Some(0), spare);
                // The last rounds lead into what follows. Nested repetition must not double the items at each level.
                if self.items.last() == Some(&Item::Break) && required.len() <= LONGEST_REPETITION {
                    self.items.extend(required);
                }
            }
        }
    }

    fn class(&mut self, class: &Class) {
        self.is_exact &= self.form.is_faithful_to(class) && !(self.form.is_lossy() && self.delta > 0);
        let set = match (self.form, class) {
            (ScanForm::Raw, Class::Char(character)) => {
                return self
                    .items
                    .extend(character.encode_utf8(&mut [0; 4]).bytes().map(|byte| Item::Set(ByteSet::of(byte))));
            }
            (ScanForm::Numbers(digest), Class::Number(value)) => {
                digest.levels(**value - i128::from(self.delta), **value + i128::from(self.delta))
            }
            _ if self.delta > 0 => self.form.marked_bytes_of(&class.widened(self.delta)),
            _ => self.form.marked_bytes_of(class),
        };
        self.items.push(Item::Set(set));
    }

    fn part(&mut self) {
        self.items.push(Item::Break);
        self.is_exact = false;
    }

    fn gap(&mut self, min: Option<usize>, max: Option<usize>) {
        let Some((min, max)) = min.zip(max).filter(|&(_, max)| max <= WIDEST_GAP) else { return self.part() };
        self.items.extend((0..max).map(|index| if index < min { Item::Set(ByteSet::ALL) } else { Item::Optional }));
    }

    /// Lays the choices of an alternation over each other from the left.
    fn merge(&mut self, alternation: &Node) {
        let choices: Vec<Vec<Item>> = alternation.children().iter().map(|choice| self.of(choice)).collect();
        let column = |index: usize| {
            let set_at =
                |choice: &Vec<Item>| if let Some(Item::Set(set)) = choice.get(index) { Some(*set) } else { None };
            choices.iter().try_fold(ByteSet::default(), |all, choice| Some(all.union(set_at(choice)?)))
        };
        let earlier = self.items.len();
        self.items.extend((0..).map_while(column).map(Item::Set));
        let shared = self.items.len() - earlier;
        let rest = |choice: &Vec<Item>| (!choice.contains(&Item::Break)).then(|| choice.len() - shared);
        self.gap(Some(0), choices.iter().try_fold(0, |most, choice| Some(rest(choice)?.max(most))));
        self.is_exact = false;
    }
}
