//! Linear patterns: rows of classes with gaps between them, and assertions at the ends.

use std::ops::Range;

use super::fault::{Fault, Parsed};
use super::{Class, Edits, Gap, Look, Node, limits};

/// A longer fixed run of any symbols is cheaper as a gap.
const LONGEST_WILDCARD_RUN: u32 = 64;

#[derive(Clone, Debug)]
pub struct Linear {
    pub before: Vec<Look>,
    /// One more than the gaps. Only the first and the last can be empty.
    pub pieces: Vec<Vec<Class>>,
    pub gaps: Vec<Gap>,
    pub after: Vec<Look>,
}

impl Linear {
    /// With `lazy_gaps`, `.*?` counts as a gap: right wherever the longest span is wanted anyway.
    pub fn of(node: &Node, lazy_gaps: bool) -> Option<Self> {
        let mut linear = Self { before: Vec::new(), pieces: vec![Vec::new()], gaps: Vec::new(), after: Vec::new() };
        linear.append(node, lazy_gaps).map(|()| linear)
    }

    fn append(&mut self, node: &Node, lazy_gaps: bool) -> Option<()> {
        match node {
            Node::Look(look) if self.gaps.is_empty() && self.pieces[0].is_empty() => self.before.push(*look),
            Node::Look(look) => self.after.push(*look),
            Node::Concat(_) | Node::Group(..) => {
                node.children().iter().try_for_each(|child| self.append(child, lazy_gaps))?;
            }
            _ if !self.after.is_empty() => return None,
            Node::Row(row) => self.pieces.last_mut()?.extend_from_slice(row),
            Node::Gap(gap) => self.push_gap(*gap),
            Node::Repeat(repeat) => {
                let is_fixed = repeat.max == Some(repeat.min);
                let is_gap = if is_fixed { repeat.min > LONGEST_WILDCARD_RUN } else { lazy_gaps };
                if is_gap && repeat.node.as_class() == Some(&Class::Any) {
                    self.push_gap(Gap { min: repeat.min.into(), max: repeat.max.map(i64::from) });
                } else if is_fixed {
                    (0..repeat.min).try_for_each(|_| self.append(&repeat.node, lazy_gaps))?;
                } else {
                    return None;
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn push_gap(&mut self, gap: Gap) {
        match self.gaps.last_mut() {
            Some(previous) if self.pieces.last().is_some_and(Vec::is_empty) => *previous = previous.then(gap),
            _ => {
                self.gaps.push(gap);
                self.pieces.push(Vec::new());
            }
        }
    }

    pub fn symbols(&self) -> usize {
        self.pieces.iter().map(Vec::len).sum()
    }

    /// No exact span has fewer symbols. The parts between negative gaps may all lie within the longest of them.
    pub fn shortest(&self) -> usize {
        let (mut part, mut longest) = (self.pieces[0].len(), 0);
        for (gap, piece) in self.gaps.iter().zip(&self.pieces[1..]) {
            longest = longest.max(part);
            part = usize::try_from(gap.min).map_or(0, |least| part + least) + piece.len();
        }
        longest.max(part)
    }

    /// No span within these edits has fewer symbols.
    pub fn shortest_under(&self, edits: Edits) -> usize {
        self.shortest().saturating_sub(edits.deletions())
    }

    /// The most that the gaps go back in all.
    pub fn lag(&self) -> usize {
        self.gaps.iter().map(|gap| gap.lag() as usize).sum()
    }

    pub fn reversed(&self) -> Self {
        Self {
            before: self.after.iter().rev().copied().collect(),
            pieces: self.pieces.iter().rev().map(|piece| piece.iter().rev().cloned().collect()).collect(),
            gaps: self.gaps.iter().rev().copied().collect(),
            after: self.before.iter().rev().copied().collect(),
        }
    }

    /// An equal pattern, with up to `count` of the symbols that each gap must have as pieces of their own.
    pub fn with_gaps_spelt_out(&self, count: usize) -> Self {
        let mut spelt = Self { pieces: self.pieces[..1].to_vec(), gaps: Vec::new(), ..self.clone() };
        for (gap, piece) in self.gaps.iter().zip(&self.pieces[1..]) {
            let taken = gap.min.clamp(0, count as i64);
            spelt.gaps.extend((0..taken).map(|_| Gap { min: 0, max: Some(0) }));
            spelt.pieces.extend((0..taken).map(|_| vec![Class::Any]));
            spelt.gaps.push(gap.then(Gap { min: -taken, max: Some(-taken) }));
            spelt.pieces.push(piece.clone());
        }
        spelt
    }

    pub fn to_node(&self) -> Node {
        let looks = |looks: &[Look]| Node::concat(looks.iter().map(|&look| Node::Look(look)));
        let gaps = self.gaps.iter().map(|&gap| Node::Gap(gap)).chain([Node::EMPTY]);
        let body = self.pieces.iter().zip(gaps).flat_map(|(piece, gap)| [Node::Row(piece.clone()), gap]);
        Node::concat([looks(&self.before)].into_iter().chain(body).chain([looks(&self.after)]))
    }

    /// Puts a gap of up to `width` between all neighbours that have none.
    pub fn spread(&self, width: u32) -> Node {
        let mut spread = Self { pieces: vec![Vec::new()], gaps: Vec::new(), ..self.clone() };
        for (index, piece) in self.pieces.iter().enumerate() {
            for (position, class) in piece.iter().enumerate() {
                if position > 0 && width > 0 {
                    spread.push_gap(Gap { min: 0, max: Some(width.into()) });
                }
                spread.pieces[spread.gaps.len()].push(class.clone());
            }
            self.gaps.get(index).into_iter().for_each(|&gap| spread.push_gap(gap));
        }
        spread.to_node()
    }

    /// The distinct circular shifts of a pattern without gaps.
    pub fn rotations(&self) -> Vec<Self> {
        let mut rotations = vec![self.clone()];
        let mut next = self.clone();
        for _ in 1..self.symbols() {
            next.pieces[0].rotate_left(1);
            if next.pieces == self.pieces {
                break;
            }
            rotations.push(next.clone());
        }
        rotations
    }
}

pub(super) fn check_negative_gaps(node: &Node, place: Range<usize>) -> Parsed<()> {
    let is_enclosed = |linear: Linear| {
        linear
            .gaps
            .iter()
            .zip(linear.pieces.windows(2))
            .all(|(gap, sides)| gap.min >= 0 || !sides.contains(&Vec::new()))
    };
    let is_too_large = || node.expanded_size(0) > limits::EXPANSION + limits::PATTERN_BYTES;
    if !node.has_negative_gap() || is_too_large() || Linear::of(node, true).is_some_and(is_enclosed) {
        return Ok(());
    }
    let message = "a negative gap needs symbols on both sides, in a linear pattern: a row of characters, classes, \
                   fixed counts and gaps";
    Err(Fault::new(place, message))
}
