//! Writes a pattern tree as an expression for `regex-automata`.

use regex_automata::meta;
use regex_automata::nfa::thompson::WhichCaptures;
use regex_syntax::hir::{self, Hir, Repetition};

use crate::pattern::{Class, Edges, Look, Node};
use crate::simd::ByteSet;

pub fn regex_config() -> meta::Config {
    // The planner has bounded the size already.
    meta::Config::new().which_captures(WhichCaptures::Implicit).nfa_size_limit(None).hybrid_cache_capacity(32 << 20)
}

/// How the leaves of a tree are written.
pub struct Translator<'a> {
    pub class: &'a dyn Fn(&Class) -> Hir,
    pub look: &'a dyn Fn(Look) -> Hir,
}

impl Translator<'_> {
    pub fn pattern(&self, node: &Node, edges: Edges) -> Hir {
        match edges.looks() {
            Some((start, end)) => Hir::concat(vec![(self.look)(start), self.node(node), (self.look)(end)]),
            None => self.node(node),
        }
    }

    /// What is not regular is replaced by something that matches more.
    fn node(&self, node: &Node) -> Hir {
        let children = || node.children().iter().map(|child| self.node(child)).collect();
        let repeat = |sub: Hir, min, max, greedy| Hir::repetition(Repetition { min, max, greedy, sub: Box::new(sub) });
        match node {
            Node::Row(row) => Hir::concat(row.iter().map(self.class).collect()),
            Node::Gap(gap) => repeat((self.class)(&Class::Any), gap.min as u32, gap.max.map(|max| max as u32), true),
            Node::Look(look) => (self.look)(*look),
            Node::Concat(_) | Node::Group(..) | Node::Atomic(_) | Node::Part { .. } => Hir::concat(children()),
            Node::Alternation(_) => Hir::alternation(children()),
            Node::Repeat(counts) => repeat(self.node(&counts.node), counts.min, counts.max, counts.greedy),
            Node::Backreference { .. } => repeat((self.class)(&Class::Any), 0, None, true),
            Node::Around { .. } => Hir::empty(),
        }
    }
}

pub fn bytes(set: ByteSet) -> Hir {
    Hir::class(hir::Class::Bytes(hir::ClassBytes::new(set.iter().map(|byte| hir::ClassBytesRange::new(byte, byte)))))
}

pub fn characters(class: &Class) -> Hir {
    let ranges = class.ranges().map(|(first, last)| hir::ClassUnicodeRange::new(first, last));
    Hir::class(hir::Class::Unicode(hir::ClassUnicode::new(ranges)))
}

/// The assertion that is equal in a text whose only word characters are ASCII.
pub fn in_ascii(look: Look) -> Look {
    match look {
        Look::WordUnicode => Look::WordAscii,
        Look::WordUnicodeNegate => Look::WordAsciiNegate,
        Look::WordStartUnicode => Look::WordStartAscii,
        Look::WordEndUnicode => Look::WordEndAscii,
        Look::WordStartHalfUnicode => Look::WordStartHalfAscii,
        Look::WordEndHalfUnicode => Look::WordEndHalfAscii,
        other => other,
    }
}
