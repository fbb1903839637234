//! Memoised backtracking: backreferences, look-around and atomic groups, with or without edits.
//!
//! No state is tried twice at the same cost, so selecting a line by a regular pattern takes O(kmn). Each group that is
//! referred to can multiply the states by n², which is why steps are limited. The meaning of repeated names and unset
//! groups follows Berglund and van der Merwe (2017).

mod compiled;
mod machine;
mod memo;
mod prefix_test;
mod start_filter;

use std::ops::Range;

use compiled::Compiled;
pub use compiled::MatchRules;
use machine::{Accepting, Buffers, Machine, StackFrame};
use memo::UNSET;
use prefix_test::PrefixTest;
use start_filter::StartFilter;

use super::verifier::{Cache, Declined, Input, SearchKind, Verifier};
use crate::pattern::{Cost, Node};
use crate::span::{Alignment, Span};
use crate::text::{Symbol, Symbols, with_symbols};

/// The limit on steps holds for each this many symbols of a line, so that length alone never breaks it.
const SYMBOLS_PER_LIMIT: usize = 100_000;

pub struct Backtracker {
    compiled: Compiled,
    start_filter: StartFilter,
    prefix_test: PrefixTest,
}

impl Backtracker {
    /// With `all_groups`, every capture is kept, and not only those that are referred to.
    pub fn new(node: &Node, rules: MatchRules, all_groups: bool) -> Self {
        let compiled = Compiled::new(node, rules, all_groups);
        let certain = if rules.edits.most_errors() == 0 { &compiled.program.ops[..] } else { &[] };
        Self {
            start_filter: StartFilter::new(certain, rules.edges),
            prefix_test: PrefixTest::new(certain, &compiled.never_gives_back),
            compiled,
        }
    }

    fn machine<'a, S: Symbol>(&'a self, line: &'a [S], end: usize, buffers: &'a mut Buffers) -> Machine<'a, S> {
        let limit = self.compiled.rules.step_limit.saturating_mul(line.len() / SYMBOLS_PER_LIMIT + 1);
        Machine::new(&self.compiled, line, end, limit, buffers)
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
            move |&start: &usize| S::as_bytes(line).is_none_or(|bytes| self.prefix_test.may_match(&bytes[start..end]));
        self.start_filter.starts(line, positions).filter(may_match)
    }

    fn find<S: Symbol>(
        &self,
        line: &[S],
        window: Range<usize>,
        kind: SearchKind,
        buffers: &mut Buffers,
        out: &mut Vec<Span>,
    ) -> Result<(), Declined> {
        let mut machine = self.machine(line, window.end, buffers);
        let earlier = out.len();
        for start in self.starts(line, window.start..window.end + 1, window.end) {
            if !kind.wants_extents() {
                while let Some((end, cost)) = machine.start(start, Accepting::First)? {
                    out.push(Span::new(start..end, cost));
                    if kind.is_met_by(cost) {
                        return Ok(());
                    }
                    machine.budget = cost - 1;
                }
                continue;
            }
            machine.start(start, Accepting::All)?;
            let (ends, from_here) = (machine.buffers.ends.drain(..), out.len());
            out.extend(ends.filter(|&(end, _)| end > start).map(|(end, cost)| Span::new(start..end, cost)));
            if kind.is_by_start() {
                kind.reduce(out, from_here);
            } else if out.len() - earlier > 4 * window.len() {
                kind.reduce(out, earlier);
            }
        }
        kind.reduce(out, earlier);
        Ok(())
    }

    fn first<S: Symbol>(
        &self,
        line: &[S],
        window: Range<usize>,
        buffers: &mut Buffers,
    ) -> Result<Option<Range<usize>>, Declined> {
        let mut machine = self.machine(line, window.end, buffers);
        for start in self.starts(line, window.clone(), window.end) {
            let first =
                machine.start(start, if self.compiled.rules.longest { Accepting::All } else { Accepting::First })?;
            let end = first.into_iter().chain(machine.buffers.ends.drain(..)).map(|(end, _)| end).max();
            if let Some(end) = end.filter(|&end| end > start) {
                return Ok(Some(start..end));
            }
        }
        Ok(None)
    }

    /// How `span` matches at the least cost from `least` up, unless that takes too many steps to find.
    pub fn align(&self, line: Symbols, span: Range<usize>, least: Cost, cache: &mut Cache) -> Option<Alignment> {
        with_symbols!(line, line => {
            let mut machine = self.machine(line, span.end, cache.get());
            machine.notes_errors = true;
            for budget in least..=self.compiled.rules.edits.budget {
                machine.budget = budget;
                machine.forget();
                if machine.start(span.start, Accepting::At(span.end)).ok()?.is_some() {
                    let Buffers { stack, registers, .. } = &*machine.buffers;
                    let captured = self.compiled.captures.iter().zip(registers.as_chunks().0).filter(|(_, [start, _])| *start != UNSET);
                    let captures = captured.map(|(&slot, &[start, end])| (slot, start..end)).collect();
                    return Some(Alignment { errors: stack.iter().filter_map(StackFrame::error).collect(), captures });
                }
            }
            None
        })
    }
}

/// It declines only when it runs out of steps, which it never does for a regular pattern.
impl Verifier for Backtracker {
    fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        let (window, buffers) = (input.window.clone(), cache.get());
        if input.kind == SearchKind::First {
            let first = with_symbols!(input.line, line => self.first(line, window, buffers))?;
            out.extend(first.map(|range| Span::new(range, 0)));
            return Ok(());
        }
        with_symbols!(input.line, line => self.find(line, window, input.kind, buffers, out))
    }
}
