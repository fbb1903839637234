//! Glushkov's automaton for a pattern tree: a state for each symbol of the pattern, and no moves that read nothing.

use super::{Class, Node};

/// A set of states. The first is that before any symbol.
pub type States = u64;

pub const INITIAL: States = 1;

/// Counts above this are not written out, so the automaton accepts more than the pattern does.
const MOST_ROUNDS: u32 = 12;

pub struct Positions<'a> {
    /// For each state but the first, the class that leads to it.
    pub classes: Vec<&'a Class>,
    /// For each state, those that can come next.
    pub follow: Vec<States>,
    pub last: States,
    /// Whether the automaton accepts nothing that the pattern does not.
    pub is_exact: bool,
}

impl<'a> Positions<'a> {
    /// Fails for a backreference, a negative gap, or more states than a word has bits.
    pub fn new(choices: impl Iterator<Item = &'a Node>) -> Option<Self> {
        let mut positions = Self { classes: Vec::new(), follow: vec![0], last: 0, is_exact: true };
        positions.last = positions.either(choices, INITIAL)?;
        Some(positions)
    }

    /// Adds a node after some states, and gives those in which it can end.
    fn node(&mut self, node: &'a Node, before: States) -> Option<States> {
        match node {
            Node::Row(row) => row.iter().try_fold(before, |before, class| self.symbol(class, before)),
            Node::Concat(_) | Node::Group(..) | Node::Atomic(_) | Node::Part { .. } => {
                self.is_exact &= matches!(node, Node::Concat(_) | Node::Group(..));
                node.children().iter().try_fold(before, |before, child| self.node(child, before))
            }
            Node::Alternation(choices) => self.either(choices.iter(), before),
            Node::Gap(gap) => {
                let (min, max) = (u32::try_from(gap.min).ok()?, gap.max.and_then(|max| u32::try_from(max).ok()));
                self.repeat((min, max), before, &|this, before| this.symbol(&Class::Any, before))
            }
            Node::Repeat(repeat) => {
                self.repeat((repeat.min, repeat.max), before, &|this, before| this.node(&repeat.node, before))
            }
            Node::Look(_) | Node::Around { .. } => {
                self.is_exact = false;
                Some(before)
            }
            Node::Backreference { .. } => None,
        }
    }

    fn symbol(&mut self, class: &'a Class, before: States) -> Option<States> {
        let state = INITIAL.checked_shl(self.follow.len() as u32)?;
        self.classes.push(class);
        self.follow.push(0);
        self.link(before, state);
        Some(state)
    }

    fn link(&mut self, from: States, to: States) {
        for (state, follow) in self.follow.iter_mut().enumerate() {
            *follow |= to * (from >> state & 1);
        }
    }

    fn either(&mut self, mut choices: impl Iterator<Item = &'a Node>, before: States) -> Option<States> {
        choices.try_fold(0, |last, choice| Some(last | self.node(choice, before)?))
    }

    fn repeat(
        &mut self,
        (min, max): (u32, Option<u32>),
        before: States,
        body: &dyn Fn(&mut Self, States) -> Option<States>,
    ) -> Option<States> {
        let (written, bound) = (min.min(MOST_ROUNDS), max.filter(|&max| max <= MOST_ROUNDS));
        self.is_exact &= (written, bound) == (min, max);
        let (mut reached, mut last, rounds) = (before, 0, bound.unwrap_or(written.max(1)));
        for round in 0..rounds {
            last |= if round >= written { reached } else { 0 };
            let (entered, known) = (reached, self.follow.len() as u32);
            reached = body(self, entered)?;
            let own = States::MAX.unbounded_shl(known);
            if bound.is_none() && round + 1 == rounds {
                // Each state that the body was entered from now leads to those that can come first in it.
                self.link(reached & own, self.follow.get(entered.trailing_zeros() as usize)? & own);
            }
            // A body without symbols is the same in every round, and nested ones must not multiply.
            if reached & own == 0 {
                break;
            }
        }
        Some(last | reached)
    }
}
