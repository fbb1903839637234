//! Myers and Miller's approximate matching of regular expressions (1989): a weighted Thompson automaton, for any
//! regular pattern under any edits. O(nm).
//!
//! Each state keeps the cheapest way to reach it, and among those the earliest start. A wide gap is one state with a
//! queue.

use super::gap::GapQueue;
use super::program::{Op, Program, Style};
use super::traversal::Traversal;
use super::verifier::{Cache, Declined, Input, SearchKind, Verifier};
use crate::pattern::{Cost, Edges, Edits, Node, holds};
use crate::span::Span;
use crate::text::{Symbol, with_symbols};

/// A cost in the high half, and the position where the match began in the low half.
type Cell = u64;

const DEAD: Cell = Cell::MAX;

pub struct Automaton {
    /// Forward and reversed.
    programs: [Program; 2],
    edits: Edits,
    edges: Edges,
}

/// The live states at one position.
#[derive(Default)]
struct States {
    cells: Vec<Cell>,
    live: Vec<usize>,
    /// A bit for each state whose successors have yet to see its cell, and the first word that may have one.
    changed: Vec<u64>,
    first_changed: usize,
    /// The least cell that is over the budget.
    limit: Cell,
}

#[derive(Default)]
struct Buffers {
    states: States,
    next: States,
    swapping: States,
    /// Where swaps land, one position ahead.
    swapped: Vec<(usize, Cell)>,
    /// One for each `Run`, with its place in the program.
    queues: Vec<(usize, GapQueue<Cell>)>,
}

impl Automaton {
    pub fn new(node: &Node, edits: Edits, edges: Edges) -> Self {
        let style = |reversed| Style { edits, reversed, unrolled: 8, captures: &[], empty_round_exits: false };
        let edits = Edits::new(edits.budget.min(i32::MAX as Cost), edits.prices);
        Self { programs: [false, true].map(|reversed| Program::new(node, style(reversed))), edits, edges }
    }

    fn find<S: Symbol>(
        &self,
        line: &[S],
        traversal: &Traversal,
        kind: SearchKind,
        buffers: &mut Buffers,
        out: &mut Vec<Span>,
    ) {
        let ops = &self.programs[usize::from(traversal.backward)].ops;
        buffers.reset(ops, (self.edits.budget + 1) << 32);
        for position in 0..=traversal.len() {
            let place = traversal.place(position);
            let states = &mut buffers.states;
            states.close(ops, line, place, self.edits.prices.delete);
            // Read before a match is begun here, this is never an empty span.
            let mut accepted = states.cells[ops.len() - 1];
            if traversal.may_enter(self.edges, line, position) {
                states.offer(0, position as Cell, Some(0));
                states.close(ops, line, place, self.edits.prices.delete);
                accepted = if kind.wants_extents() { accepted } else { states.cells[ops.len() - 1] };
            }
            if accepted != DEAD && traversal.may_leave(self.edges, line, position) {
                out.push(Span::new(traversal.range(accepted as u32 as usize, position), accepted >> 32));
                if kind.is_met_by(accepted >> 32) {
                    return;
                }
            }
            if position < traversal.len() {
                self.step(ops, line, traversal, position, buffers);
            }
        }
    }

    fn step<S: Symbol>(&self, ops: &[Op], line: &[S], traversal: &Traversal, position: usize, buffers: &mut Buffers) {
        let Buffers { states, next, swapping, swapped, queues } = buffers;
        let (symbol, prices) = (line[traversal.index(position)], self.edits.prices);
        let following =
            (prices.swap.is_some() && position + 1 < traversal.len()).then(|| line[traversal.index(position + 1)]);
        swapped.drain(..).for_each(|(pc, cell)| next.offer(pc, cell, Some(0)));
        for &pc in &states.live {
            let cell = states.cells[pc];
            if let Op::Symbol(class) = &ops[pc] {
                next.offer(pc + 1, cell, if class.matches(symbol) { Some(0) } else { prices.substitute });
                if following.is_some_and(|following| class.matches(following)) {
                    swapping.offer(pc + 1, cell, prices.swap);
                }
            }
            if !matches!(ops[pc], Op::Split(..) | Op::Jump(_)) {
                next.offer(pc, cell, prices.insert);
            }
        }
        if !swapping.live.is_empty() {
            swapping.close(ops, line, traversal.place(position + 1), None);
            let completes = |pc: &&usize| matches!(&ops[**pc], Op::Symbol(class) if class.matches(symbol));
            swapped.extend(swapping.live.iter().filter(completes).map(|&pc| (pc + 1, swapping.cells[pc])));
            swapping.clear();
        }
        for (pc, queue) in queues {
            let Op::Run { class, min, max, .. } = &ops[*pc] else { continue };
            if states.cells[*pc] != DEAD {
                queue.enter(position, states.cells[*pc]);
            }
            if !class.matches(symbol) {
                queue.clear();
            }
            queue.leaving(position + 1, &(*min..=*max)).into_iter().for_each(|cell| next.offer(*pc + 1, cell, Some(0)));
        }
        states.clear();
        std::mem::swap(states, next);
    }
}

impl Verifier for Automaton {
    fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        if input.kind == SearchKind::First {
            return Err(Declined);
        }
        let traversal = Traversal::new(input.window.clone(), input.kind);
        with_symbols!(input.line, line => self.find(line, &traversal, input.kind, cache.get(), out));
        Ok(())
    }
}

impl Buffers {
    fn reset(&mut self, ops: &[Op], limit: Cell) {
        for states in [&mut self.states, &mut self.next, &mut self.swapping] {
            states.clear();
            states.cells.resize(ops.len(), DEAD);
            states.changed.resize(ops.len().div_ceil(64), 0);
            states.limit = limit;
        }
        self.swapped.clear();
        self.queues.clear();
        let runs = ops.iter().enumerate().filter(|(_, op)| matches!(op, Op::Run { .. }));
        self.queues.extend(runs.map(|(pc, _)| (pc, GapQueue::default())));
    }
}

impl States {
    fn clear(&mut self) {
        self.live.drain(..).for_each(|pc| self.cells[pc] = DEAD);
    }

    #[inline(always)]
    fn offer(&mut self, pc: usize, cell: Cell, price: Option<Cost>) {
        let Some(cell) = price.map(|price| cell + (price << 32)) else { return };
        if cell < self.limit.min(self.cells[pc]) {
            if std::mem::replace(&mut self.cells[pc], cell) == DEAD {
                self.live.push(pc);
            }
            self.changed[pc / 64] |= 1 << (pc % 64);
            self.first_changed = self.first_changed.min(pc / 64);
        }
    }

    /// Follows every move that reads nothing. Most lead forward, so going in order visits most states once.
    fn close<S: Symbol>(&mut self, ops: &[Op], line: &[S], place: usize, delete: Option<Cost>) {
        while let Some(word) = self.changed.get_mut(self.first_changed) {
            if *word == 0 {
                self.first_changed += 1;
                continue;
            }
            let pc = self.first_changed * 64 + word.trailing_zeros() as usize;
            *word &= *word - 1;
            let cell = self.cells[pc];
            match ops[pc] {
                Op::Symbol(_) => self.offer(pc + 1, cell, delete),
                Op::Split(first, second) => [first, second].into_iter().for_each(|pc| self.offer(pc, cell, Some(0))),
                Op::Jump(target) => self.offer(target, cell, Some(0)),
                Op::Look(look) if holds(look, line, place) => self.offer(pc + 1, cell, Some(0)),
                Op::Run { min: 0, .. } => self.offer(pc + 1, cell, Some(0)),
                _ => {}
            }
        }
    }
}
