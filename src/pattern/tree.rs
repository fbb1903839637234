//! The tree that every syntax parses to.

use super::{Class, Look};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    /// One symbol for each class. An empty row matches the empty string.
    Row(Vec<Class>),
    Gap(Gap),
    Look(Look),
    Concat(Vec<Node>),
    /// The first choice that leads to a match is preferred.
    Alternation(Vec<Node>),
    Repeat(Box<Repeat>),
    Group(Slot, Box<Node>),
    Backreference {
        slot: Slot,
        ignore_case: bool,
    },
    Around {
        behind: bool,
        negated: bool,
        node: Box<Node>,
    },
    Atomic(Box<Node>),
    /// It may hold up to `limit` errors of its kind, whatever is allowed outside. It is never repeated or nested.
    Part {
        kind: PartKind,
        limit: u16,
        node: Box<Node>,
    },
}

/// The errors that a part allows, from the fewest kinds to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PartKind {
    Substitutions,
    Edits,
}

/// Between `min` and `max` symbols of any kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gap {
    pub min: i64,
    pub max: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repeat {
    pub node: Node,
    pub min: u32,
    pub max: Option<u32>,
    pub greedy: bool,
}

/// Where a capture is kept. A named group fills its number's slot, and one shared by all groups of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Number(u32),
    Name(u32),
    /// The empty group that stands for `\K`: the span that is shown starts there.
    Keep,
}

impl Gap {
    /// The most symbols that it can go back.
    pub fn lag(self) -> i64 {
        (-self.min).max(0)
    }

    pub fn then(self, next: Self) -> Self {
        Self { min: self.min + next.min, max: self.max.zip(next.max).map(|(a, b)| a + b) }
    }
}

impl Node {
    pub const EMPTY: Self = Self::Row(Vec::new());

    pub fn symbol(class: Class) -> Self {
        Self::Row(vec![class])
    }

    pub fn concat(nodes: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::new();
        nodes.into_iter().for_each(|node| node.append_to(&mut parts));
        if parts.len() > 1 { Self::Concat(parts) } else { parts.pop().unwrap_or(Self::EMPTY) }
    }

    pub fn append_to(self, parts: &mut Vec<Self>) {
        match (self, parts.last_mut()) {
            (Self::Row(classes), Some(Self::Row(row))) => row.extend(classes),
            (Self::Row(classes), _) if classes.is_empty() => {}
            (Self::Concat(nodes), _) => nodes.into_iter().for_each(|node| node.append_to(parts)),
            (node, _) => parts.push(node),
        }
    }

    pub fn alternation(mut choices: Vec<Self>) -> Self {
        if choices.len() == 1 { choices.swap_remove(0) } else { Self::Alternation(choices) }
    }

    pub fn repeat(self, min: u32, max: Option<u32>, greedy: bool) -> Self {
        if greedy && max != Some(min) && self.as_class() == Some(&Class::Any) {
            return Self::Gap(Gap { min: min.into(), max: max.map(i64::from) });
        }
        Self::Repeat(Box::new(Repeat { node: self, min, max, greedy }))
    }

    pub fn as_class(&self) -> Option<&Class> {
        match self {
            Self::Row(row) if row.len() == 1 => row.first(),
            _ => None,
        }
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::Concat(nodes) | Self::Alternation(nodes) => nodes,
            Self::Repeat(repeat) => std::slice::from_ref(&repeat.node),
            Self::Group(_, node) | Self::Around { node, .. } | Self::Atomic(node) | Self::Part { node, .. } => {
                std::slice::from_ref(node)
            }
            Self::Row(_) | Self::Gap(_) | Self::Look(_) | Self::Backreference { .. } => &[],
        }
    }

    /// This node with each child rewritten.
    pub fn try_map_children<E>(self, mut rewrite: impl FnMut(Self) -> Result<Self, E>) -> Result<Self, E> {
        Ok(match self {
            Self::Concat(nodes) => Self::concat(nodes.into_iter().map(rewrite).collect::<Result<Vec<_>, E>>()?),
            Self::Alternation(nodes) => Self::Alternation(nodes.into_iter().map(rewrite).collect::<Result<_, E>>()?),
            Self::Repeat(repeat) => Self::Repeat(Box::new(Repeat { node: rewrite(repeat.node)?, ..*repeat })),
            Self::Group(slot, node) => Self::Group(slot, Box::new(rewrite(*node)?)),
            Self::Around { behind, negated, node } => Self::Around { behind, negated, node: Box::new(rewrite(*node)?) },
            Self::Atomic(node) => Self::Atomic(Box::new(rewrite(*node)?)),
            Self::Part { kind, limit, node } => Self::Part { kind, limit, node: Box::new(rewrite(*node)?) },
            Self::Row(_) | Self::Gap(_) | Self::Look(_) | Self::Backreference { .. } => self,
        })
    }

    pub fn map_children(self, mut rewrite: impl FnMut(Self) -> Self) -> Self {
        let Ok(node) = self.try_map_children(|child| Ok::<_, std::convert::Infallible>(rewrite(child)));
        node
    }

    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Self)) {
        visitor(self);
        self.children().iter().for_each(|child| child.visit(visitor));
    }

    pub fn contains(&self, test: fn(&Self) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.contains(test))
    }

    /// Whether it has none of the constructs that can take more than linear time.
    pub fn is_regular(&self) -> bool {
        !self.contains(|node| matches!(node, Self::Backreference { .. } | Self::Around { .. } | Self::Atomic(_)))
    }

    pub fn has_parts(&self) -> bool {
        self.contains(|node| matches!(node, Self::Part { .. }))
    }

    /// Whether it has a `\K`.
    pub fn has_keep(&self) -> bool {
        self.contains(|node| matches!(node, Self::Group(Slot::Keep, _)))
    }

    pub fn has_lazy_repetition(&self) -> bool {
        self.contains(|node| matches!(node, Self::Repeat(repeat) if !repeat.greedy && repeat.max != Some(repeat.min)))
    }

    pub fn has_negative_gap(&self) -> bool {
        self.contains(|node| matches!(node, Self::Gap(gap) if gap.min < 0))
    }

    /// The fewest symbols that an exact match has.
    pub fn shortest(&self, counting_gaps: bool) -> usize {
        let children = self.children().iter().map(|child| child.shortest(counting_gaps));
        match self {
            Self::Row(row) => row.len(),
            Self::Gap(gap) if counting_gaps => gap.min.max(0) as usize,
            Self::Gap(_) | Self::Around { .. } => 0,
            Self::Alternation(_) => children.min().unwrap_or(0),
            Self::Repeat(repeat) => children.sum::<usize>().saturating_mul(repeat.min as usize),
            _ => children.fold(0, usize::saturating_add),
        }
    }

    /// The most symbols that an exact match has, if there is a bound. `captured` bounds a backreference.
    /// With `looking`, what look-around may inspect is counted too.
    pub fn longest(&self, captured: Option<usize>, looking: bool) -> Option<usize> {
        let mut children = self.children().iter().map(|child| child.longest(captured, looking));
        match self {
            Self::Row(row) => Some(row.len()),
            Self::Gap(gap) => Some(gap.max?.max(-gap.min) as usize),
            Self::Backreference { .. } => captured,
            Self::Around { .. } if !looking => Some(0),
            Self::Alternation(_) => children.try_fold(0, |most, length| Some(length?.max(most))),
            Self::Repeat(repeat) => children.next()??.checked_mul(repeat.max? as usize),
            _ => children.try_fold(0_usize, |sum, length| sum.checked_add(length?)),
        }
    }

    /// The most symbols that any referenced group can capture exactly, if there is a bound.
    pub fn longest_capture(&self) -> Option<usize> {
        let referenced = self.referenced_slots();
        let mut most = Some(0);
        self.visit(&mut |node| {
            if matches!(node, Self::Group(slot, _) if referenced.contains(slot)) {
                most = most.zip(node.longest(None, false)).map(|(a, b)| a.max(b));
            }
        });
        most
    }

    pub fn referenced_slots(&self) -> Vec<Slot> {
        let mut slots = Vec::new();
        self.visit(&mut |node| match node {
            Self::Backreference { slot, .. } if !slots.contains(slot) => slots.push(*slot),
            _ => {}
        });
        slots
    }

    /// The size once counted repetition is written out. A gap is written out only as far as `deletions` reach.
    pub fn expanded_size(&self, deletions: usize) -> usize {
        let children =
            self.children().iter().map(|child| child.expanded_size(deletions)).fold(0, usize::saturating_add);
        match self {
            Self::Row(row) => row.len().max(1),
            Self::Repeat(repeat) if repeat.node.as_class() == Some(&Class::Any) => {
                1 + deletions.min(repeat.min as usize)
            }
            Self::Gap(gap) => 1 + deletions.min(gap.min.max(0) as usize),
            Self::Repeat(repeat) => children.saturating_mul(repeat.max.unwrap_or(repeat.min).max(1) as usize),
            Self::Concat(_) => children,
            _ => children.saturating_add(1),
        }
    }

    pub fn depth(&self) -> usize {
        1 + self.children().iter().map(Self::depth).max().unwrap_or(0)
    }
}
