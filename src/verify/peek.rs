//! Look-around that needs no search, such as `(?<!\d)` or `(?=px|$)`. An automaton can treat it as an assertion.

use crate::pattern::{Node, holds};
use crate::text::Symbol;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Peek {
    behind: bool,
    negated: bool,
    /// Each is a row or an assertion.
    choices: Vec<Node>,
}

impl Peek {
    pub fn of(node: &Node) -> Option<Self> {
        let &Node::Around { behind, negated, ref node } = node else { return None };
        let choices = if let Node::Alternation(choices) = &**node { choices } else { std::slice::from_ref(&**node) };
        let is_flat = choices.iter().all(|choice| matches!(choice, Node::Row(_) | Node::Look(_)));
        is_flat.then(|| Self { behind, negated, choices: choices.to_vec() })
    }

    #[inline]
    pub fn holds<S: Symbol>(&self, line: &[S], at: usize) -> bool {
        let is_there = |choice: &Node| match choice {
            Node::Row(row) => {
                let start = if self.behind { at.checked_sub(row.len()) } else { Some(at) };
                let symbols = start.and_then(|start| line.get(start..start + row.len()));
                symbols.is_some_and(|symbols| row.iter().zip(symbols).all(|(class, &symbol)| class.matches(symbol)))
            }
            Node::Look(look) => holds(*look, line, at),
            _ => false,
        };
        self.choices.iter().any(is_there) != self.negated
    }
}
