//! Rewrites a tree so that either side of a pair may stand for the other in its literal text.

use std::ops::Range;

use super::classes::Classes;
use super::{Class, Linear, Node, limits};
use crate::error::{self, Error, ErrorKind, Message, Setting};
use crate::text::view::View;

/// What optical character recognition most often confuses.
const OCR: &str = "rn=m,cl=d,vv=w,li=h,c=e,b=h,l=I,1=l,1=I,1=i,0=O,0=o,5=S,8=B";

/// Each pair in both directions: what the pattern has, and what the text may have instead.
#[derive(Default)]
pub struct Alike {
    pairs: Vec<(Vec<char>, Vec<char>)>,
}

impl Alike {
    /// Reads lists such as `rn=m,f=s` or `ocr`. Their sides are taken as the view shows them.
    pub fn parse(lists: &[String], view: &View) -> Result<Self, Error> {
        let mut sides = Vec::new();
        for list in lists {
            read_list(list, &mut sides).map_err(|place| {
                let advice = "write pairs as in rn=m,f=s, or name the set ocr; \\ goes before a , or = within a side";
                let rest = format!(": {advice}\n{}", error::pointed_at(list, place));
                Error::new(ErrorKind::Options, Message::naming("bad pair in ", Setting::Alike, rest))
            })?;
        }
        let viewed =
            sides.iter().map(|pair| pair.each_ref().map(|side| Vec::from_iter(view.show(side.as_bytes()).chars())));
        let distinct = viewed.filter(|[left, right]| left != right && !left.is_empty() && !right.is_empty());
        let mut pairs =
            Vec::from_iter(distinct.flat_map(|[left, right]| [(left.clone(), right.clone()), (right, left)]));
        pairs.sort();
        pairs.dedup();
        Ok(Self { pairs })
    }

    pub fn rewrite(
        &self,
        node: Node,
        classes: &mut Classes,
        ignore_case: bool,
        needs_linear: bool,
    ) -> Result<Node, Message> {
        if self.pairs.is_empty() {
            return Ok(node);
        }
        // A pattern that is too large to write out is refused later.
        let must_stay_linear = (needs_linear || node.has_negative_gap())
            && node.expanded_size(0) <= limits::EXPANSION + limits::PATTERN_BYTES
            && Linear::of(&node, true).is_some();
        let node = self.node(node, classes, ignore_case)?;
        if must_stay_linear && Linear::of(&node, true).is_none() {
            let advice =
                " would give this pattern choices, but here it has to be linear; use pairs of single characters";
            return Err(Message::naming("a longer pair of ", Setting::Alike, advice));
        }
        Ok(node)
    }

    fn node(&self, node: Node, classes: &mut Classes, ignore_case: bool) -> Result<Node, Message> {
        match node {
            Node::Row(row) => {
                let mut swaps = Vec::with_capacity(row.len());
                for start in 0..row.len() {
                    swaps.push(self.swaps_at(&row, start, classes, ignore_case)?);
                }
                Spellings { row: &row, swaps: &swaps, room: row.len() + limits::EXPANSION }.of(0..row.len())
            }
            _ => node.try_map_children(|child| self.node(child, classes, ignore_case)),
        }
    }

    fn swaps_at(
        &self,
        row: &[Class],
        start: usize,
        classes: &mut Classes,
        ignore_case: bool,
    ) -> Result<Vec<Swap>, Message> {
        let mut swaps = Vec::new();
        for (side, other) in &self.pairs {
            let Some(letters) = row.get(start..start + side.len()) else { continue };
            if letters.iter().zip(side).all(|(class, &character)| class.is_letter() && class.matches(character)) {
                // A digit has no cases, and so does not show that case is ignored.
                let ignore_case = ignore_case || letters.iter().any(|class| !matches!(class, Class::Char(_)));
                let other = other.iter().map(|&character| classes.literal(character, ignore_case));
                swaps.push(Swap { end: start + side.len(), other: other.collect::<Result<_, _>>()? });
            }
        }
        Ok(swaps)
    }
}

/// Adds the pairs of a list, or tells which bytes of it are no pair.
fn read_list(list: &str, pairs: &mut Vec<[String; 2]>) -> Result<(), Range<usize>> {
    let (mut sides, mut start) = (vec![String::new()], 0);
    let mut characters = list.char_indices().chain([(list.len(), ',')]);
    while let Some((at, character)) = characters.next() {
        let last = sides.len() - 1;
        match character {
            '\\' if at + 1 == list.len() => return Err(at..at + 1),
            '\\' => sides[last].extend(characters.next().map(|(_, escaped)| escaped)),
            '=' => sides.push(String::new()),
            ',' => {
                match &sides[..] {
                    [name] if name == "ocr" => read_list(OCR, pairs)?,
                    [left, right] if !left.is_empty() && !right.is_empty() => pairs.push([left.clone(), right.clone()]),
                    _ => return Err(start..at),
                }
                (sides, start) = (vec![String::new()], at + 1);
            }
            _ => sides[last].push(character),
        }
    }
    Ok(())
}

/// What may stand for the symbols of a row from some start up to `end`.
struct Swap {
    end: usize,
    other: Vec<Class>,
}

/// Writes out all the spellings of a row as one tree.
struct Spellings<'a> {
    row: &'a [Class],
    /// For each start.
    swaps: &'a [Vec<Swap>],
    /// How many more symbols may be written.
    room: usize,
}

impl Spellings<'_> {
    /// Cuts the range wherever no swap within it crosses.
    fn of(&mut self, range: Range<usize>) -> Result<Node, Message> {
        let (mut parts, mut start, mut reach) = (Vec::new(), range.start, range.start);
        for at in range.clone() {
            let ends = self.swaps[at].iter().map(|swap| swap.end).filter(|&end| end <= range.end);
            reach = ends.fold(reach.max(at + 1), usize::max);
            if reach == at + 1 {
                parts.push(if start == at { self.of_symbol(at)? } else { self.of_overlapping(start..reach)? });
                start = reach;
            }
        }
        Ok(Node::concat(parts))
    }

    fn of_symbol(&mut self, at: usize) -> Result<Node, Message> {
        self.room = self.room.checked_sub(1).ok_or_else(|| {
            let limit = format!(" would pass the limit of {} symbols; use fewer that overlap", limits::EXPANSION);
            Message::naming("written out, the pairs of ", Setting::Alike, limit)
        })?;
        let others = self.swaps[at].iter().filter(|swap| swap.end == at + 1).map(|swap| &swap.other);
        let (single, longer): (Vec<_>, Vec<_>) = others.partition(|other| other.len() == 1);
        let class = if single.is_empty() {
            self.row[at].clone()
        } else {
            Class::from_ranges(single.into_iter().flatten().chain([&self.row[at]]).flat_map(Class::ranges))
        };
        Ok(Node::alternation([vec![class]].into_iter().chain(longer.into_iter().cloned()).map(Node::Row).collect()))
    }

    /// A spelling either passes the middle or leaps it by one swap. Halving keeps the tree polynomial, where a chain
    /// such as `rnnnn` has exponentially many spellings.
    fn of_overlapping(&mut self, range: Range<usize>) -> Result<Node, Message> {
        let middle = range.start.midpoint(range.end);
        let mut choices = vec![Node::concat([self.of(range.start..middle)?, self.of(middle..range.end)?])];
        for start in range.start..middle {
            for swap in self.swaps[start].iter().filter(|swap| (middle + 1..=range.end).contains(&swap.end)) {
                let other = Node::Row(swap.other.clone());
                choices.push(Node::concat([self.of(range.start..start)?, other, self.of(swap.end..range.end)?]));
            }
        }
        Ok(Node::alternation(choices))
    }
}
