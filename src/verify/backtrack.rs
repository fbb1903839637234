//! Memoised backtracking: backreferences, look-around and atomic groups, with or without edits.
//!
//! The meaning of repeated names and unset groups follows Berglund and van der Merwe (2017).

use std::ops::Range;

use super::machine::{Accepting, Frame, Machine};
use super::memo::{Liveness, UNSET};
use super::opening::{Opening, first_test};
use super::prelude::Prelude;
use super::program::{Op, Program, Style};
use super::{GaveUp, Picker, SearchKind, Verifier};
use crate::pattern::{Cost, Edges, Edits, Node, Slot};
use crate::span::{Alignment, Span};
use crate::text::{Symbol, Symbols, with_symbols};

/// The limit on steps holds for each this many symbols of a line, so that length alone never breaks it.
const SYMBOLS_PER_LIMIT: usize = 100_000;

/// How a pattern is to be matched.
#[derive(Clone, Copy)]
pub struct Rules {
    pub edits: Edits,
    pub edges: Edges,
    pub unset_groups_are_empty: bool,
    pub step_limit: usize,
    /// Whether a plain search wants the longest span at a start, and not the first that is found.
    pub longest: bool,
}

pub struct Backtrack {
    pub(super) program: Program,
    pub(super) liveness: Liveness,
    pub(super) rules: Rules,
    /// For each greedy run, whether what follows can never take a symbol that it gives back.
    pub(super) never_gives_back: Vec<bool>,
    /// Whether only the memo ends a loop whose body matches nothing.
    pub(super) needs_memo: bool,
    captures: Vec<Slot>,
    opening: Opening,
    prelude: Prelude,
}

#[derive(Default)]
pub struct Cache {
    pub(super) stack: Vec<Frame>,
    pub(super) registers: Vec<usize>,
    pub(super) ends: Vec<(usize, Cost)>,
}

impl Backtrack {
    /// With `all_groups`, every capture is kept, and not only those that are referred to.
    pub fn new(node: &Node, mut rules: Rules, all_groups: bool) -> Self {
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
        let style = Style {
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
        let certain = if is_exact { &program.ops[..] } else { &[] };
        Self {
            opening: Opening::new(certain, rules.edges),
            prelude: Prelude::new(certain, &never_gives_back),
            never_gives_back,
            liveness: Liveness::new(&program),
            program,
            rules,
            needs_memo,
            captures,
        }
    }

    fn machine<'a, S: Symbol>(&'a self, line: &'a [S], end: usize, cache: &'a mut Cache) -> Machine<'a, S> {
        let limit = self.rules.step_limit.saturating_mul(line.len() / SYMBOLS_PER_LIMIT + 1);
        Machine::new(self, line, end, limit, cache)
    }

    /// The positions at which a match that ends by `end` may start.
    #[inline]
    fn starts<'a, S: Symbol>(
        &'a self,
        line: &'a [S],
        positions: Range<usize>,
        end: usize,
    ) -> impl Iterator<Item = usize> {
        let may_match =
            move |&start: &usize| S::as_bytes(line).is_none_or(|bytes| self.prelude.may_match(&bytes[start..end]));
        self.opening.starts(line, positions).filter(may_match)
    }

    fn find<S: Symbol>(
        &self,
        line: &[S],
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut Cache,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        let mut machine = self.machine(line, window.end, cache);
        let earlier = out.len();
        for start in self.starts(line, window.start..window.end + 1, window.end) {
            if !goal.wants_extents() {
                while let Some((end, cost)) = machine.start(start, Accepting::First)? {
                    out.push(Span::new(start..end, cost));
                    if goal.is_met_by(cost) {
                        return Ok(());
                    }
                    machine.budget = cost - 1;
                }
                continue;
            }
            machine.start(start, Accepting::All)?;
            let (ends, from_here) = (machine.cache.ends.drain(..), out.len());
            out.extend(ends.filter(|&(end, _)| end > start).map(|(end, cost)| Span::new(start..end, cost)));
            if goal.is_by_start() {
                goal.reduce(out, from_here);
            } else if out.len() - earlier > 4 * window.len() {
                goal.reduce(out, earlier);
            }
        }
        goal.reduce(out, earlier);
        Ok(())
    }

    fn pick<S: Symbol>(
        &self,
        line: &[S],
        window: Range<usize>,
        cache: &mut Cache,
    ) -> Result<Option<Range<usize>>, GaveUp> {
        let mut machine = self.machine(line, window.end, cache);
        for start in self.starts(line, window.clone(), window.end) {
            let first = machine.start(start, if self.rules.longest { Accepting::All } else { Accepting::First })?;
            let end = first.into_iter().chain(machine.cache.ends.drain(..)).map(|(end, _)| end).max();
            if let Some(end) = end.filter(|&end| end > start) {
                return Ok(Some(start..end));
            }
        }
        Ok(None)
    }

    /// How `span` matches at the least cost from `least` up, unless that takes too many steps to find.
    pub fn align(&self, line: Symbols, span: Range<usize>, least: Cost, cache: &mut super::Cache) -> Option<Alignment> {
        let cache = &mut cache.backtrack;
        with_symbols!(line, line => {
            let mut machine = self.machine(line, span.end, cache);
            machine.notes_errors = true;
            for budget in least..=self.rules.edits.budget {
                machine.budget = budget;
                machine.forget();
                if machine.start(span.start, Accepting::At(span.end)).ok()?.is_some() {
                    let Cache { stack, registers, .. } = &*machine.cache;
                    let captured = self.captures.iter().zip(registers.as_chunks().0).filter(|(_, [start, _])| *start != UNSET);
                    let captures = captured.map(|(&slot, &[start, end])| (slot, start..end)).collect();
                    return Some(Alignment { wrong: stack.iter().filter_map(Frame::wrong_symbols).collect(), captures });
                }
            }
            None
        })
    }
}

impl Verifier for Backtrack {
    fn sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut super::Cache,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        with_symbols!(line, line => self.find(line, window, goal, &mut cache.backtrack, out))
    }
}

impl Picker for Backtrack {
    fn first(
        &self,
        line: Symbols,
        window: Range<usize>,
        cache: &mut super::Cache,
    ) -> Result<Option<Range<usize>>, GaveUp> {
        with_symbols!(line, line => self.pick(line, window, &mut cache.backtrack))
    }
}
