//! Rewrites each pattern to the stubs of it that are left where it runs off a record's end or start.

use super::{Branch, Budget, Cost, Linear, Look, Node, Overhang, Query};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Start,
    End,
}

impl Overhang {
    /// Each edge that a pattern may run off, with the fewest symbols to be left.
    pub fn edges(self) -> impl Iterator<Item = (Edge, usize)> {
        [(Edge::Start, self.start), (Edge::End, self.end)].into_iter().filter_map(|(edge, least)| Some((edge, least?)))
    }
}

impl Query {
    /// What is left of a linear branch without gaps when only `length` of its symbols lie within the record.
    pub fn stub(&self, whole: &Branch, edge: Edge, length: usize) -> Branch {
        let symbols = Linear::of(&whole.node, true).map_or(length, |linear| linear.symbols());
        let budget = match self.options.distance.budget {
            Some(share @ Budget::Share(_)) => share.for_length(length),
            _ => whole.budget * length as Cost / symbols as Cost,
        };
        let kept = truncated(&whole.node, edge, &mut { length });
        let node = Node::concat(match edge {
            Edge::Start => [Node::Look(Look::Start), kept],
            Edge::End => [kept, Node::Look(Look::End)],
        });
        Branch { node, budget, ..whole.clone() }
    }
}

/// Keeps so many symbols as are `left`, from the side that faces away from the edge, in their groups.
fn truncated(node: &Node, edge: Edge, left: &mut usize) -> Node {
    let mut in_turn = |parts: &mut dyn DoubleEndedIterator<Item = &Node>| match edge {
        Edge::End => Node::concat(Vec::from_iter(parts.map(|part| truncated(part, edge, left)))),
        Edge::Start => {
            Node::concat(Vec::from_iter(parts.rev().map(|part| truncated(part, edge, left))).into_iter().rev())
        }
    };
    match node {
        Node::Concat(parts) => in_turn(&mut parts.iter()),
        Node::Repeat(repeat) => in_turn(&mut std::iter::repeat_n(&repeat.node, repeat.min as usize)),
        _ if *left == 0 => Node::EMPTY,
        Node::Group(slot, inner) => Node::Group(*slot, Box::new(truncated(inner, edge, left))),
        Node::Row(row) => {
            let kept = row.len().min(*left);
            *left -= kept;
            Node::Row(if edge == Edge::End { &row[..kept] } else { &row[row.len() - kept..] }.to_vec())
        }
        other => other.clone(),
    }
}
