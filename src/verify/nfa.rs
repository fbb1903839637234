//! A Thompson automaton whose moves have prices, and its simulation, after Myers and Miller (1989). O(m) a symbol.
//!
//! Each state keeps the cheapest way to reach it, and among those the earliest origin. A wide gap is one state with a
//! queue.

use super::gap::GapQueue;
use super::peek::Peek;
use super::program::{Construction, Op, Program};
use super::traversal::Traversal;
use crate::pattern::{Cost, Edges, Edits, Node, holds};
use crate::text::Symbol;

/// A cost in the high half, and in the low half an origin: a number that grows with the place where reading began.
type CostCell = u64;

const DEAD: CostCell = CostCell::MAX;

pub struct Nfa {
    /// Forward and reversed.
    programs: [Program; 2],
    pub edits: Edits,
    pub edges: Edges,
}

impl Nfa {
    pub fn accepts(node: &Node, edits: Edits) -> bool {
        let needs_backtracking = |node: &Node| match node {
            Node::Around { .. } => Peek::of(node).is_none(),
            _ => matches!(node, Node::Backreference { .. } | Node::Atomic(_)),
        };
        !node.contains(needs_backtracking)
            && !node.has_negative_gap()
            && (edits.most_errors() == 0 || !node.has_parts())
    }

    /// Gaps are written out up to a width of `unrolled`.
    pub fn new(node: &Node, edits: Edits, edges: Edges, unrolled: usize) -> Self {
        let style = |reversed| Construction { edits, reversed, unrolled, captures: &[], empty_round_exits: false };
        let edits = Edits::new(edits.budget.min(i32::MAX as Cost), edits.prices);
        Self { programs: [false, true].map(|reversed| Program::new(node, style(reversed))), edits, edges }
    }

    #[inline]
    pub fn ops(&self, traversal: &Traversal) -> &[Op] {
        &self.programs[usize::from(traversal.backward)].ops
    }
}

/// The best way to one state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Thread {
    /// The place in the program. Its length is added if a swap lands there at the next position.
    slot: u32,
    pub cost: u32,
    pub origin: u32,
}

impl Thread {
    fn new(slot: usize, cell: CostCell) -> Self {
        Self { slot: slot as u32, cost: (cell >> 32) as u32, origin: cell as u32 }
    }
}

/// The live states at one position.
#[derive(Default)]
struct LiveStates {
    cells: Vec<CostCell>,
    live: Vec<usize>,
    /// A bit for each state whose successors have yet to see its cell, and the first word that may have one.
    changed: Vec<u64>,
    first_changed: usize,
    /// The least cell that is over the budget.
    limit: CostCell,
}

#[derive(Default)]
pub struct Simulation {
    states: LiveStates,
    next: LiveStates,
    swapping: LiveStates,
    /// Where swaps land, one position ahead.
    swapped: Vec<(usize, CostCell)>,
    /// One for each `Run`, with its place in the program.
    queues: Vec<(usize, GapQueue<CostCell>)>,
}

impl Simulation {
    /// Begins anew, with these threads.
    pub fn reset(&mut self, nfa: &Nfa, traversal: &Traversal, threads: &[Thread]) {
        let ops = nfa.ops(traversal);
        for states in [&mut self.states, &mut self.next, &mut self.swapping] {
            states.clear();
            states.cells.resize(ops.len(), DEAD);
            states.changed.clear();
            states.changed.resize(ops.len().div_ceil(64), 0);
            states.limit = (nfa.edits.budget + 1) << 32;
        }
        self.swapped.clear();
        self.queues.clear();
        let runs = ops.iter().enumerate().filter(|(_, op)| matches!(op, Op::Run { .. }));
        self.queues.extend(runs.map(|(pc, _)| (pc, GapQueue::default())));
        for thread in threads {
            let (slot, cell) =
                (thread.slot as usize, CostCell::from(thread.cost) << 32 | CostCell::from(thread.origin));
            match slot.checked_sub(ops.len()) {
                Some(pc) => self.swapped.push((pc, cell)),
                None => self.states.offer(slot, cell, Some(0)),
            }
        }
    }

    /// All that a step has left, but for what is in the queues of wide gaps.
    pub fn threads(&self) -> impl Iterator<Item = Thread> {
        let LiveStates { cells, live, .. } = &self.states;
        let swapped = self.swapped.iter().map(|&(pc, cell)| Thread::new(cells.len() + pc, cell));
        live.iter().map(|&pc| Thread::new(pc, cells[pc])).chain(swapped)
    }

    /// Makes the moves that read nothing at a position, and begins a thread of this origin there. Gives the best that
    /// accepts there, which is the new one only if `may_be_empty`.
    #[inline]
    pub fn arrive<S: Symbol>(
        &mut self,
        nfa: &Nfa,
        line: &[S],
        traversal: &Traversal,
        position: usize,
        origin: u32,
        may_be_empty: bool,
    ) -> Option<Thread> {
        let (ops, place, states) = (nfa.ops(traversal), traversal.place(position), &mut self.states);
        let accepting = ops.len() - 1;
        states.close(ops, line, place, nfa.edits.prices.delete);
        let mut cell = states.cells[accepting];
        if traversal.may_enter(nfa.edges, line, position) {
            states.offer(0, origin.into(), Some(0));
            states.close(ops, line, place, nfa.edits.prices.delete);
            if may_be_empty {
                cell = states.cells[accepting];
            }
        }
        (cell != DEAD && traversal.may_leave(nfa.edges, line, position)).then(|| Thread::new(accepting, cell))
    }

    /// Reads the symbol that follows a position.
    pub fn step<S: Symbol>(&mut self, nfa: &Nfa, line: &[S], traversal: &Traversal, position: usize) {
        let Self { states, next, swapping, swapped, queues } = self;
        let (ops, symbol, prices) = (nfa.ops(traversal), line[traversal.index(position)], nfa.edits.prices);
        let following = prices.swap.and_then(|_| traversal.symbol(line, position + 1));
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

impl LiveStates {
    fn clear(&mut self) {
        self.live.drain(..).for_each(|pc| self.cells[pc] = DEAD);
    }

    #[inline(always)]
    fn offer(&mut self, pc: usize, cell: CostCell, price: Option<Cost>) {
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
                Op::Peek(ref peek) if peek.holds(line, place) => self.offer(pc + 1, cell, Some(0)),
                Op::Run { min: 0, .. } => self.offer(pc + 1, cell, Some(0)),
                _ => {}
            }
        }
    }
}
