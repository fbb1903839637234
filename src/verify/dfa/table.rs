//! The states and transitions of a DFA that have been needed so far.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::alphabet::{Column, EquivalenceClasses, LookContext};
use crate::text::Symbol;
use crate::verify::nfa::{Nfa, Simulation, Thread};
use crate::verify::traversal::Traversal;
use crate::verify::verifier::Declined;

/// The most origins that a state can tell apart, with the one that begins there.
pub const REGISTERS: usize = u64::BITS as usize;

/// Working out a transition takes as long as simulating a few symbols. So many may be worked out at once, and then one
/// for each so many symbols, which keeps a table that never settles from adding much to the time of the simulation.
const FREE_TRANSITIONS: usize = 4096;
const SYMBOLS_PER_TRANSITION: usize = 12;

/// All that the rest of a simulation depends on.
#[derive(Default, PartialEq, Eq, Hash)]
struct State {
    /// In order. Each origin is the number of a register, and those of earlier places come first.
    threads: Vec<Thread>,
    /// The symbols that were read before the first position. It stops counting when that is reached.
    warmth: usize,
    behind: LookContext,
    /// Where a swap makes the table read one symbol ahead, the column of the symbol in hand.
    held: Column,
}

#[derive(Clone, Copy)]
pub struct Transition {
    /// A bit for each register that the next state still needs, and that moves down to close the gaps.
    pub kept: u64,
    /// Where the row of the next state starts.
    pub next: u32,
    /// The cost and the register of the best span that ends where the transition sets out.
    pub cost: u16,
    pub register: u8,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Plain,
    Accepting,
    Unknown,
}

const UNKNOWN: Transition = Transition { kept: 0, next: 0, cost: 0, register: 0, kind: Kind::Unknown };

pub struct Transitions {
    alphabet: EquivalenceClasses,
    /// Whether its states tell origins apart. If they do, no span is empty.
    is_tagged: bool,
    /// A row of `stride` for each state. The first is that of the state before anything is read.
    transitions: Vec<Transition>,
    stride: usize,
    /// The count of the pattern's look-arounds. A column has a transition for each set of their verdicts.
    peeks: usize,
    states: Vec<Arc<State>>,
    rows: FxHashMap<Arc<State>, u32>,
    /// Roughly the memory that the states take.
    pub bytes: usize,
    /// The symbols that it has been given, less those that have paid for transitions.
    credit: usize,
}

/// The symbols that are read before the transition of the first position: one for assertions, and one more for swaps.
pub fn lead(nfa: &Nfa) -> usize {
    1 + usize::from(nfa.edits.prices.swap.is_some())
}

impl Transitions {
    pub fn new(nfa: &Nfa, traversal: &Traversal, peeks: usize, is_tagged: bool) -> Self {
        let alphabet = EquivalenceClasses::new(nfa.ops(traversal), nfa.edges);
        let (stride, credit) = (alphabet.likely_columns() << peeks, FREE_TRANSITIONS * SYMBOLS_PER_TRANSITION);
        let (transitions, states, rows) = Default::default();
        let mut table = Self { alphabet, is_tagged, transitions, stride, peeks, states, rows, bytes: 0, credit };
        table.clear();
        table
    }

    /// Forgets all states, and frees their memory.
    pub fn clear(&mut self) {
        (self.transitions, self.states, self.rows, self.bytes) = Default::default();
        self.row(State::default());
    }

    /// Notes that it is about to read so many symbols.
    #[inline]
    pub fn earn(&mut self, symbols: usize) {
        self.credit = self.credit.saturating_add(symbols);
    }

    #[inline(always)]
    pub fn get<S: Symbol>(&self, row: u32, symbol: Option<S>, verdicts: usize) -> Transition {
        self.transitions[row as usize + self.offset(self.alphabet.column(symbol), verdicts)]
    }

    /// Follows the known transitions that accept nothing, in a table without look-around. Gives their count.
    #[inline(always)]
    pub fn skim<'a, S: Symbol + 'a>(&self, row: &mut u32, symbols: impl Iterator<Item = &'a S>) -> usize {
        let mut count = 0;
        for &symbol in symbols {
            let transition = &self.transitions[*row as usize + usize::from(self.alphabet.column(Some(symbol)))];
            if transition.kind != Kind::Plain {
                break;
            }
            (*row, count) = (transition.next, count + 1);
        }
        count
    }

    #[inline(always)]
    fn offset(&self, column: Column, verdicts: usize) -> usize {
        usize::from(column) << self.peeks | verdicts
    }

    /// The transition that reads a symbol after `count` others, by simulating that place of the text if it is unknown.
    #[cold]
    pub fn work_out<S: Symbol>(
        &mut self,
        (nfa, simulation): (&Nfa, &mut Simulation),
        (line, traversal): (&[S], &Traversal),
        (row, verdicts): (u32, usize),
        count: usize,
    ) -> Result<Transition, Declined> {
        let symbol = traversal.symbol(line, count.wrapping_sub(1));
        let column = self.alphabet.sort(symbol).ok_or(Declined)?;
        let offset = self.offset(column, verdicts);
        if offset >= self.stride {
            self.stride *= 2;
            self.clear();
            return Err(Declined);
        }
        let index = row as usize + offset;
        if self.transitions[index].kind != Kind::Unknown {
            return Ok(self.transitions[index]);
        }
        self.credit = self.credit.checked_sub(SYMBOLS_PER_TRANSITION).ok_or(Declined)?;
        let (state, position) = (&self.states[row as usize / self.stride], count.wrapping_sub(lead(nfa)));
        let (mut threads, mut accepted) = (Vec::new(), None);
        if state.warmth == lead(nfa) {
            let unused = state.threads.iter().map(|thread| thread.origin + 1).max().unwrap_or(0);
            let origin = if self.is_tagged { unused } else { 0 };
            if origin as usize == REGISTERS {
                return Err(Declined);
            }
            simulation.reset(nfa, traversal, &state.threads);
            accepted = simulation.arrive(nfa, line, traversal, position, origin, !self.is_tagged);
            if traversal.symbol(line, position).is_some() {
                simulation.step(nfa, line, traversal, position);
                threads = simulation.threads().collect();
            }
        }
        let kept = renumber(&mut threads);
        let warmth = lead(nfa).min(state.warmth + 1);
        let behind = if warmth == lead(nfa) { traversal.symbol(line, position) } else { None };
        let held = if lead(nfa) > 1 { column } else { 0 };
        let next = self.row(State { threads, warmth, behind: self.alphabet.context(behind), held });
        let (kind, cost, register) =
            accepted.map_or((Kind::Plain, 0, 0), |thread| (Kind::Accepting, thread.cost as u16, thread.origin as u8));
        let transition = Transition { kept, next, cost, register, kind };
        self.transitions[index] = transition;
        Ok(transition)
    }

    fn row(&mut self, state: State) -> u32 {
        if let Some(&row) = self.rows.get(&state) {
            return row;
        }
        let (row, state) = (self.transitions.len() as u32, Arc::new(state));
        self.bytes += 2 * size_of::<State>() + size_of_val(&state.threads[..]) + self.stride * size_of::<Transition>();
        self.transitions.resize(self.transitions.len() + self.stride, UNKNOWN);
        self.states.push(state.clone());
        self.rows.insert(state, row);
        row
    }
}

/// Puts threads in order, and closes the gaps between their origins. Gives a bit for each origin as it was.
fn renumber(threads: &mut [Thread]) -> u64 {
    let kept = threads.iter().fold(0_u64, |kept, thread| kept | 1 << thread.origin);
    threads.iter_mut().for_each(|thread| thread.origin = (kept & ((1 << thread.origin) - 1)).count_ones());
    threads.sort_unstable();
    kept
}
