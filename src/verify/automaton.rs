//! Myers and Miller's approximate matching of regular expressions (1989): the simulation of a weighted Thompson
//! automaton, for any regular pattern under any edits. O(nm).

use super::nfa::{Nfa, Simulation};
use super::traversal::Traversal;
use super::verifier::{Cache, Declined, Input, SearchKind, Verifier};
use crate::pattern::{Edges, Edits, Node};
use crate::span::Span;
use crate::text::{Symbol, with_symbols};

/// A wider gap is quicker to pass through a queue than through a state for each of its symbols.
const UNROLLED: usize = 8;

pub struct Automaton(Nfa);

impl Automaton {
    pub fn accepts(node: &Node, edits: Edits) -> bool {
        Nfa::accepts(node, edits)
    }

    pub fn new(node: &Node, edits: Edits, edges: Edges) -> Self {
        Self(Nfa::new(node, edits, edges, UNROLLED))
    }

    fn find<S: Symbol>(&self, line: &[S], input: &Input, simulation: &mut Simulation, out: &mut Vec<Span>) {
        let (nfa, traversal) = (&self.0, &Traversal::new(input.window.clone(), input.kind));
        let may_be_empty = !input.kind.wants_extents();
        simulation.reset(nfa, traversal, &[]);
        for position in 0..=traversal.len() {
            if let Some(thread) = simulation.arrive(nfa, line, traversal, position, position as u32, may_be_empty) {
                out.push(Span::new(traversal.range(thread.origin as usize, position), thread.cost.into()));
                if input.kind.is_met_by(thread.cost.into()) {
                    return;
                }
            }
            if position < traversal.len() {
                simulation.step(nfa, line, traversal, position);
            }
        }
    }
}

impl Verifier for Automaton {
    fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        if input.kind == SearchKind::First {
            return Err(Declined);
        }
        with_symbols!(input.line, line => self.find(line, input, cache.get(), out));
        Ok(())
    }
}
