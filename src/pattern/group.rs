//! A group as the user refers to it from outside a pattern. Each pattern counts and names its own.

use super::query::Branch;
use super::tree::{Node, Slot};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Group {
    /// Group 0 is the whole span.
    Number(u32),
    Name(String),
}

impl Group {
    pub fn new(reference: &str) -> Self {
        match reference.parse() {
            Ok(number) if !reference.starts_with('+') => Self::Number(number),
            _ => Self::Name(reference.to_owned()),
        }
    }

    /// Where a match of this branch would keep it.
    pub fn slot(&self, branch: &Branch) -> Option<Slot> {
        match self {
            Self::Number(number) => Some(Slot::Number(*number)),
            Self::Name(name) => Some(Slot::Name(branch.group_names.iter().position(|known| known == name)? as u32)),
        }
    }

    pub fn is_in(&self, branch: &Branch) -> bool {
        let Some(wanted) = self.slot(branch) else { return false };
        let mut is_found = wanted == Slot::Number(0);
        branch.node.visit(&mut |node| is_found |= matches!(node, Node::Group(slot, _) if *slot == wanted));
        is_found
    }
}
