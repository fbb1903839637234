//! Trims a pattern to what decides whether a record matches, for searches that ask no more than that.
//!
//! `\w+@\w+` selects the lines that `\w@\w` does, and `(?<=size )\d+` those of `size \d`. What is left is often a plain
//! row, which a prefilter can settle by itself.

use crate::pattern::{Class, Edges, Gap, Look, Node, Query};

pub fn for_selection(query: &mut Query) {
    if query.options.edges != Edges::Any || query.options.multiline {
        return;
    }
    for index in 0..query.branches.len() {
        let node = &query.branches[index].node;
        let Some(edits) = query.metric(&query.branches[index]).edits() else { return };
        // A swap could cross the cut, and a reference could need what is cut off.
        let is_entangled =
            edits.prices.swap.is_some() || !node.referenced_slots().is_empty() || node.has_negative_gap();
        if !is_entangled && !matches!(node, Node::Row(_)) {
            let (node, is_exact) = (&mut query.branches[index].node, edits.most_errors() == 0);
            for at_end in [false, true] {
                *node = Trimmer { at_end, is_exact }.trim(std::mem::replace(node, Node::EMPTY));
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Trimmer {
    at_end: bool,
    /// Look-around allows no errors, so it can become a part of the pattern only if that allows none either.
    is_exact: bool,
}

impl Trimmer {
    fn trim(self, node: Node) -> Node {
        match node {
            Node::Concat(parts) => self.trim_parts(parts),
            Node::Alternation(choices) => Node::Alternation(choices.into_iter().map(|one| self.trim(one)).collect()),
            Node::Group(_, inner) => self.trim(*inner),
            Node::Gap(Gap { min: 0, .. }) => Node::EMPTY,
            Node::Gap(Gap { min, .. }) => Node::Gap(Gap { min, max: Some(min) }),
            Node::Repeat(repeat) => match repeat.min {
                0 => Node::EMPTY,
                1 => self.trim(repeat.node),
                min => repeat.node.repeat(min, Some(min), true),
            },
            Node::Around { behind, negated: false, node }
                if self.is_exact && behind != self.at_end && node.is_regular() =>
            {
                self.trim(*node)
            }
            other => other,
        }
    }

    fn trim_parts(self, mut parts: Vec<Node>) -> Node {
        // Turned so, the outermost part is the last.
        let turn = |parts: &mut [Node]| {
            if !self.at_end {
                parts.reverse();
            }
        };
        turn(&mut parts);
        while let Some(outermost) = parts.pop() {
            let edge = Node::Look(if self.at_end { Look::End } else { Look::Start });
            // `^.*` and `.*$` hold anywhere.
            if outermost == edge && parts.last().is_some_and(takes_anything) {
                continue;
            }
            let trimmed = self.trim(outermost);
            if trimmed != Node::EMPTY {
                parts.push(trimmed);
                break;
            }
        }
        turn(&mut parts);
        Node::concat(parts)
    }
}

/// Whether this is `.*`, `.+` or their like.
fn takes_anything(node: &Node) -> bool {
    match node {
        Node::Gap(gap) => gap.max.is_none(),
        Node::Repeat(repeat) => repeat.max.is_none() && repeat.node.as_class() == Some(&Class::Any),
        Node::Group(_, inner) => takes_anything(inner),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::{Options, PatternText};

    #[test]
    fn keeps_only_what_decides() {
        let query = |pattern| Query::new(vec![PatternText::new(pattern)], Options::default()).unwrap();
        for (pattern, expected) in [
            (r"\w+@(\w+)", r"\w@\w"),
            (r"(?<=size )\d+", r"size \d"),
            (r"a+(?=,\s*)", "a,"),
            (r"^.*(a|b*c)d?.*?$", "a|c"),
            (r"\bx{2,5}", r"\bx{2}"),
            (r"(?=a)b+(?<=b)", r"(?=a)b+(?<=b)"),
        ] {
            let mut trimmed = query(pattern);
            for_selection(&mut trimmed);
            assert_eq!(trimmed.branches[0].node, query(expected).branches[0].node, "{pattern}");
        }
    }
}
