//! A pattern in the form that the backtracker runs.

use super::memo::Liveness;
use super::start_filter::first_test;
use crate::pattern::{Edges, Edits, Node, Prices, Slot};
use crate::verify::program::{Construction, Op, Program};

/// How a pattern is to be matched.
#[derive(Clone, Copy)]
pub struct MatchRules {
    pub edits: Edits,
    /// The kinds of error that are allowed outside any part with a budget of its own.
    pub outside_parts: Prices,
    pub edges: Edges,
    pub unset_groups_are_empty: bool,
    pub step_limit: usize,
    /// Whether a plain search wants the longest span at a start, and not the first that is found.
    pub longest: bool,
}

pub struct Compiled {
    pub program: Program,
    pub liveness: Liveness,
    pub rules: MatchRules,
    /// For each greedy run, whether what follows can never take a symbol that it gives back.
    pub never_gives_back: Vec<bool>,
    /// Whether only the memo ends a loop whose body matches nothing.
    pub needs_memo: bool,
    /// The groups whose text is kept, in the order of their registers.
    pub captures: Vec<Slot>,
}

impl Compiled {
    /// With `all_groups`, every capture is kept, and not only those that are referred to.
    pub fn new(node: &Node, mut rules: MatchRules, all_groups: bool) -> Self {
        let mut captures = node.referenced_slots();
        node.visit(&mut |node| match node {
            Node::Group(slot, _) if all_groups && !captures.contains(slot) => captures.push(*slot),
            _ => {}
        });
        let is_regular = node.is_regular();
        if is_regular && !all_groups {
            rules.step_limit = usize::MAX;
        }
        let has_empty_loop = |node: &Node| matches!(node, Node::Repeat(repeat) if repeat.max.is_none() && repeat.node.shortest(true) == 0);
        let needs_memo = is_regular && !all_groups && node.contains(has_empty_loop);
        let style = Construction {
            edits: rules.edits,
            reversed: false,
            unrolled: 0,
            captures: &captures,
            empty_round_exits: !needs_memo,
        };
        let program = Program::new(node, style);
        let is_exact = rules.edits.most_errors() == 0;
        let never_gives_back = |(pc, op): (usize, &Op)| {
            let follower = || first_test(&program.ops[pc + 1..]).1.squeezed_bytes();
            is_exact
                && matches!(op, Op::Run { class, .. } if class.squeezed_bytes().intersection(follower()).len() == 0)
        };
        let never_gives_back = Vec::from_iter(program.ops.iter().enumerate().map(never_gives_back));
        Self { liveness: Liveness::new(&program), program, rules, never_gives_back, needs_memo, captures }
    }
}
