//! Rewrites a tree to what it is in a view, so that pattern and text lose the same differences.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::classes::Classes;
use super::linear::check_negative_gaps;
use super::{Class, Look, Node};
use crate::error::{Message, Setting};
use crate::simd::Isa;
use crate::text::view::{self, Reach, View, ViewCache};

/// A class of up to so many members is a list, each of which is viewed. A larger one, such as `\w`, names a kind of
/// character, and meets the viewed text as it is.
const LONGEST_LIST: usize = 256;

pub struct Viewer<'a> {
    view: &'a View,
    is_prose: bool,
    ignore_case: bool,
    cache: ViewCache,
}

/// Whether a letter may stand before a node, and after it.
#[derive(Clone, Copy, Default)]
struct Adjacency {
    before: bool,
    after: bool,
}

impl<'a> Viewer<'a> {
    pub fn new(view: &'a View, is_prose: bool, ignore_case: bool) -> Self {
        Self { view, is_prose, ignore_case, cache: ViewCache::default() }
    }

    pub fn rewrite(&mut self, node: Node, classes: &mut Classes) -> Result<Node, Message> {
        if self.view.reach() != Reach::Anything {
            return Ok(node);
        }
        if self.is_prose
            && node.contains(|node| matches!(node, Node::Look(Look::StartLF | Look::EndLF | Look::EndCRLF)))
        {
            let advice =
                " reads line breaks as spaces, so ^ and $ have no place; use \\b, or fold across lines instead";
            return Err(Message::naming("", Setting::Prose, advice));
        }
        let mut node = self.node(node, classes)?;
        if self.is_prose {
            node = with_optional_hyphens(node, Adjacency::default());
        }
        check_negative_gaps(&node, 0..0).map_err(|fault| fault.message)?;
        Ok(node)
    }

    fn node(&mut self, node: Node, classes: &mut Classes) -> Result<Node, Message> {
        let Node::Row(row) = node else { return node.try_map_children(|child| self.node(child, classes)) };
        let mut parts = Vec::new();
        for run in row.chunk_by(|first, next| first.is_letter() && next.is_letter()) {
            parts.push(if run[0].is_letter() { self.literal(run, classes)? } else { self.class(&run[0]) });
        }
        Ok(Node::concat(parts))
    }

    fn literal(&mut self, letters: &[Class], classes: &mut Classes) -> Result<Node, Message> {
        let text = String::from_iter(letters.iter().map(spelling));
        let viewed = self.view.read(Isa::Portable, text.as_bytes(), &mut self.cache);
        let (mut sources, mut row) = (text.char_indices().zip(letters).peekable(), Vec::new());
        for (at, character) in crate::text::chars(viewed.text()) {
            let start = viewed.start(at);
            while sources.next_if(|((offset, _), _)| *offset < start).is_some() {}
            let Some(&((_, source), class)) = sources.peek() else { break };
            // A letter such as ı has only one case, and so does not show that case is ignored.
            let ignore_case = self.ignore_case && source != character || !matches!(class, Class::Char(_));
            row.push(if source == character { class.clone() } else { classes.literal(character, ignore_case)? });
        }
        Ok(Node::Row(row))
    }

    fn class(&mut self, class: &Class) -> Node {
        let mut set = ClassUnicode::new(class.ranges().map(|(first, last)| ClassUnicodeRange::new(first, last)));
        let is_negated = class.matches(char::MAX);
        if is_negated {
            set.negate();
        }
        let members = Vec::from_iter(set.iter().flat_map(|range| range.start()..=range.end()).take(LONGEST_LIST + 1));
        if members.len() > LONGEST_LIST {
            return Node::symbol(class.clone());
        }
        let (mut images, mut others) = (Vec::new(), Vec::new());
        // What excludes a line break, as `.` does, still takes the space that prose has in its place.
        for member in members.into_iter().filter(|member| !(is_negated && member.is_ascii())) {
            let image = self.view.show(member.encode_utf8(&mut [0; 4]).as_bytes());
            match Vec::from_iter(image.chars())[..] {
                [only] => images.push(ClassUnicodeRange::new(only, only)),
                _ => others.push(image),
            }
        }
        if is_negated {
            set.union(&ClassUnicode::new(images));
            set.negate();
            return Node::symbol(Class::from_regex(&set));
        }
        // A longer image goes first, and the empty one last.
        others.sort_by(|first, next| next.len().cmp(&first.len()).then(first.cmp(next)));
        others.dedup();
        let row = |image: &String| Node::Row(image.chars().map(Class::Char).collect());
        let mut choices = Vec::from_iter(others.iter().map(row));
        if !images.is_empty() || choices.is_empty() {
            let place = others.partition_point(|image| !image.is_empty());
            choices.insert(place, Node::symbol(Class::from_regex(&ClassUnicode::new(images))));
        }
        Node::alternation(choices)
    }
}

/// One of the cases of a letter.
fn spelling(letter: &Class) -> char {
    let cases = letter.ranges().flat_map(|(first, last)| first..=last);
    cases.min_by_key(|&case| (view::is_mark(case), !case.is_lowercase())).unwrap_or_default()
}

/// Prose has no hyphen between two letters. Where only the text can tell whether those stand there, it is optional.
fn with_optional_hyphens(node: Node, outer: Adjacency) -> Node {
    let is_hyphen = |class: &Class| class.matches('-') && !may_be_letter(class);
    let parts = match node {
        Node::Row(row) if row.len() == 1 && is_hyphen(&row[0]) && outer.before && outer.after => {
            return Node::Row(row).repeat(0, Some(1), true);
        }
        Node::Row(row) if row.len() > 1 && row.iter().any(is_hyphen) => row.into_iter().map(Node::symbol).collect(),
        Node::Concat(parts) => parts,
        other => {
            let repeats_letter = matches!(other, Node::Repeat(_)) && has_letter(&other);
            let inner = Adjacency { before: outer.before || repeats_letter, after: outer.after || repeats_letter };
            return other.map_children(|child| with_optional_hyphens(child, inner));
        }
    };
    let mut neighbours = vec![outer; parts.len()];
    for index in 1..parts.len() {
        let (previous, back) = (&parts[index - 1], parts.len() - index);
        neighbours[index].before = borders_with_letter(previous, <[Class]>::last, neighbours[index - 1].before);
        neighbours[back - 1].after = borders_with_letter(&parts[back], <[Class]>::first, neighbours[back].after);
    }
    Node::concat(parts.into_iter().zip(neighbours).map(|(part, neighbours)| with_optional_hyphens(part, neighbours)))
}

/// Whether one end of a node may be a letter. If it may be empty, what lies `beyond` it counts too.
fn borders_with_letter(node: &Node, end: fn(&[Class]) -> Option<&Class>, beyond: bool) -> bool {
    match node {
        Node::Row(row) => end(row).map_or(beyond, may_be_letter),
        _ => has_letter(node) || beyond && node.shortest(true) == 0,
    }
}

fn has_letter(node: &Node) -> bool {
    node.contains(|node| match node {
        Node::Row(row) => row.iter().any(may_be_letter),
        _ => matches!(node, Node::Gap(_) | Node::Backreference { .. }),
    })
}

fn may_be_letter(class: &Class) -> bool {
    class.ranges().flat_map(|(first, last)| first..=last).any(char::is_alphabetic)
}
