//! A lazy DFA for a regular pattern under edits: the steps of the weighted automaton, each worked out once.
//!
//! A state is the costs of all the automaton's states, as in Ukkonen's search for a string (1985). To give both ends of
//! spans, it also has the order in which its threads began, and the places themselves are kept in registers, as in
//! Laurikari's tagged automata (2000). O(n) once the text's states are known. It declines where they keep being new.

mod alphabet;
mod table;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::FxHashMap;
use table::{Kind, REGISTERS, Transitions};

use super::nfa::{Nfa, Simulation};
use super::peek::Peek;
use super::traversal::Traversal;
use super::verifier::{Cache, Declined, Input, SearchKind, Verifier};
use crate::pattern::{Cost, Edges, Edits, Node};
use crate::span::Span;
use crate::text::{Symbol, Symbols};

/// A state has no queues, so every gap is written out. Beyond these sizes, states would be large and seldom met again.
const LARGEST_COUNT: usize = 255;
const LARGEST_PATTERN: usize = 2000;

/// Each look-around doubles the transitions of a state.
const MOST_PEEKS: usize = 4;

/// The bytes that the tables of one thread may take, for all patterns together. At that, they are cleared.
const CAPACITY: usize = 16 << 20;

pub struct Dfa {
    nfa: Nfa,
    peeks: Vec<Peek>,
    /// Tells its tables from those of other patterns.
    id: usize,
}

#[derive(Default)]
struct Tables {
    /// By the pattern's id, by whether they read backward, and by whether they are tagged.
    tables: FxHashMap<(usize, bool, bool), Transitions>,
    bytes: usize,
    simulation: Simulation,
}

impl Dfa {
    pub fn accepts(node: &Node, edits: Edits, edges: Edges) -> bool {
        let counts_far = |node: &Node| match node {
            Node::Gap(gap) => gap.max.unwrap_or(gap.min) > LARGEST_COUNT as i64,
            Node::Repeat(repeat) => repeat.max.unwrap_or(repeat.min) as usize > LARGEST_COUNT,
            _ => false,
        };
        // A swap would need the verdicts of two places at once.
        let most_peeks = if edits.prices.swap.is_some() { 0 } else { MOST_PEEKS };
        Nfa::accepts(node, edits)
            && peeks(node).len() <= most_peeks
            && !node.contains(counts_far)
            && node.expanded_size(LARGEST_COUNT) <= LARGEST_PATTERN
            && edges.are_assertions()
            && edits.budget <= u16::MAX.into()
    }

    pub fn new(node: &Node, edits: Edits, edges: Edges) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        Self { nfa: Nfa::new(node, edits, edges, usize::MAX), peeks: peeks(node), id: COUNT.fetch_add(1, Relaxed) }
    }

    fn find<S: Symbol>(
        &self,
        line: &[S],
        input: &Input,
        tables: &mut Tables,
        out: &mut Vec<Span>,
    ) -> Result<(), Declined> {
        let (kind, traversal) = (input.kind, Traversal::new(input.window.clone(), input.kind));
        if !kind.wants_extents() {
            let mut lowest = None;
            self.scan::<S, false>(line, &traversal, tables, |_, _, cost| {
                lowest = Some(cost.min(lowest.unwrap_or(cost)));
                if kind.is_met_by(cost) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            out.extend(lowest.map(|cost| Span::new(input.window.clone(), cost)));
            return Ok(());
        }
        // A scan without registers is quicker and has fewer states. From the other side, it tells where to set out.
        let (opposite, mut furthest) = (Traversal { backward: !traversal.backward, ..traversal.clone() }, 0);
        self.scan::<S, false>(line, &opposite, tables, |_, position, _| {
            furthest = position;
            ControlFlow::Continue(())
        })?;
        if furthest == 0 {
            return Ok(());
        }
        let narrowed = Traversal { window: opposite.range(0, furthest), ..traversal };
        self.scan::<S, true>(line, &narrowed, tables, |origin, position, cost| {
            out.push(Span::new(narrowed.range(origin, position), cost));
            ControlFlow::Continue(())
        })
    }

    /// Reports the origin, the last position and the cost of the best span for each position that has one. The origin
    /// means nothing unless the scan is `TAGGED`.
    #[inline]
    fn scan<S: Symbol, const TAGGED: bool>(
        &self,
        line: &[S],
        traversal: &Traversal,
        Tables { tables, bytes, simulation }: &mut Tables,
        mut report: impl FnMut(usize, usize, Cost) -> ControlFlow<()>,
    ) -> Result<(), Declined> {
        if *bytes > CAPACITY {
            tables.values_mut().for_each(Transitions::clear);
            *bytes = 0;
        }
        let key = (self.id, traversal.backward, TAGGED);
        let table =
            tables.entry(key).or_insert_with(|| Transitions::new(&self.nfa, traversal, self.peeks.len(), TAGGED));
        table.earn(traversal.len());
        let (lead, mut row, mut registers) = (table::lead(&self.nfa), 0, Registers { places: [0; REGISTERS], used: 0 });
        let mut count = 0;
        while count <= traversal.len() + lead {
            if !TAGGED && self.peeks.is_empty() && (1..=traversal.len()).contains(&count) {
                let rest = line[traversal.range(count - 1, traversal.len())].iter();
                count += if traversal.backward { table.skim(&mut row, rest.rev()) } else { table.skim(&mut row, rest) };
            }
            let judge = |peek: &Peek| peek.holds(line, traversal.place(count.saturating_sub(lead)));
            let verdicts = self.peeks.iter().fold(0, |verdicts, peek| verdicts << 1 | usize::from(judge(peek)));
            let mut transition = table.get(row, traversal.symbol(line, count.wrapping_sub(1)), verdicts);
            let position = count.wrapping_sub(lead);
            if transition.kind != Kind::Plain {
                if transition.kind == Kind::Unknown {
                    let before = table.bytes;
                    transition = table.work_out((&self.nfa, simulation), (line, traversal), (row, verdicts), count)?;
                    *bytes += table.bytes - before;
                    if *bytes > CAPACITY {
                        return Err(Declined);
                    }
                }
                let origin = if TAGGED { registers.places[usize::from(transition.register)] as usize } else { 0 };
                if transition.kind == Kind::Accepting && report(origin, position, transition.cost.into()).is_break() {
                    break;
                }
            }
            if TAGGED {
                registers.advance(position as u32, transition.kept);
            }
            (row, count) = (transition.next, count + 1);
        }
        Ok(())
    }
}

/// The look-around of a pattern, without repeats.
fn peeks(node: &Node) -> Vec<Peek> {
    let mut peeks = Vec::new();
    node.visit(&mut |node| match Peek::of(node) {
        Some(peek) if peeks.len() <= MOST_PEEKS && !peeks.contains(&peek) => peeks.push(peek),
        _ => {}
    });
    peeks
}

/// The positions at which the threads of a state began, in order.
struct Registers {
    places: [u32; REGISTERS],
    used: usize,
}

impl Registers {
    /// Adds a position, and then keeps those that have a bit in `kept`.
    #[inline(always)]
    fn advance(&mut self, position: u32, kept: u64) {
        self.places[self.used % REGISTERS] = position;
        self.used = kept.trailing_ones() as usize;
        let mut moved = kept & kept.wrapping_add(1);
        while moved != 0 {
            self.places[self.used % REGISTERS] = self.places[moved.trailing_zeros() as usize];
            self.used += 1;
            moved &= moved - 1;
        }
    }
}

impl Verifier for Dfa {
    fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        match (input.kind, input.line) {
            (SearchKind::First, _) | (_, Symbols::Values(_)) => Err(Declined),
            (_, Symbols::Bytes(line)) => self.find(line, input, cache.get(), out),
            (_, Symbols::Chars(decoded)) => self.find(decoded.chars(), input, cache.get(), out),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::{Options, PatternText, Prices, Query};
    use crate::verify::Automaton;

    /// The oracle's patterns are too small to outgrow a table.
    #[test]
    fn is_right_or_declines_where_states_keep_being_new() {
        let mut random = fastrand::Rng::with_seed(0);
        let letters = "ab".repeat(15) + "c";
        // The first has too many states, and the second too many origins.
        for pattern in ["a[ab]{24}c+", "[ab]{70}c+"] {
            let query = Query::new(vec![PatternText::new(pattern)], Options::default()).unwrap();
            let (node, edits) = (&query.branches[0].node, Edits::new(1, Prices::EDITS));
            let (dfa, automaton) = (Dfa::new(node, edits, Edges::Any), Automaton::new(node, edits, Edges::Any));
            let (mut cache, mut answers, rounds) = (Cache::default(), 0, 150);
            for _ in 0..rounds {
                let length = random.usize(..200);
                let line = Vec::from_iter((0..length).map(|_| letters.as_bytes()[random.usize(..letters.len())]));
                let kind = if random.bool() { SearchKind::Starts { unrivalled: false } } else { SearchKind::Ends };
                let input = Input { line: Symbols::Bytes(&line), window: 0..length, kind };
                let (mut found, mut expected) = (Vec::new(), Vec::new());
                if dfa.verify(&input, &mut cache, &mut found).is_ok() {
                    automaton.verify(&input, &mut cache, &mut expected).unwrap();
                    assert_eq!(found, expected, "{pattern}");
                    answers += 1;
                }
            }
            assert!((1..rounds).contains(&answers), "{pattern} got {answers} answers");
        }
    }
}
