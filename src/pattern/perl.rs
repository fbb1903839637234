//! The default syntax: that of regex-syntax, with gaps, backreferences, look-around and atomic groups.
//!
//! This reads the structure. Classes and escapes are handed to regex-syntax.

use std::ops::Range;

use super::classes::{Atom, ClassFlags, Classes};
use super::cursor::Cursor;
use super::fault::{Fault, Parsed};
use super::{Class, Node, PartKind, Slot, escapes, parts};
use crate::error::{Message, Setting};
use crate::text;

/// The message for a special character that was probably meant literally.
fn unescaped(problem: &str) -> Message {
    Message::naming(
        format!("{problem}; put \\ before it, or use "),
        Setting::FixedStrings,
        ", to find the character itself",
    )
}

#[derive(Clone, Copy)]
struct Flags {
    classes: ClassFlags,
    inner_lines: bool,
    dot_crosses_lines: bool,
    lazy: bool,
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    classes: &'a mut Classes,
    flags: Flags,
    /// Whether the cursor is within look-around, which is exact and takes no text.
    is_looking: bool,
    /// The first atomic group or possessive repetition outside look-around.
    atomic: Option<Range<usize>>,
    depth: usize,
    groups: u32,
    /// The names of groups and of references, which may come first.
    names: Vec<String>,
    defined_names: Vec<u32>,
    references: Vec<(Slot, Range<usize>)>,
    negative_gap: Option<Range<usize>>,
}

/// The tree, and the group names in the order of their slots.
pub fn parse(text: &str, classes: &mut Classes, ignore_case: bool, approximate: bool) -> Parsed<(Node, Vec<String>)> {
    let flags = Flags {
        classes: ClassFlags { ignore_case, unicode: classes.unicode, verbose: false },
        inner_lines: classes.multiline,
        dot_crosses_lines: classes.dot_crosses_lines,
        lazy: false,
    };
    let (names, defined_names, references, negative_gap) = Default::default();
    let cursor = Cursor::new(text);
    let mut parser = Parser {
        cursor,
        classes,
        flags,
        is_looking: false,
        atomic: None,
        depth: 0,
        groups: 0,
        names,
        defined_names,
        references,
        negative_gap,
    };
    let node = parser.alternation()?;
    if parser.cursor.eat(")") {
        return parser.cursor.fail(parser.cursor.at - 1, unescaped("no group is open here"));
    }
    parser.check_references()?;
    if let Some(place) = parser.atomic
        && (approximate || node.has_parts())
    {
        let message = "atomic groups and possessive repetition cannot take a budget; use a plain group or repetition";
        return Err(Fault::new(place, message));
    }
    if let Some(place) = parser.negative_gap {
        if node.has_keep() {
            return Err(Fault::new(place, "a negative gap cannot be used with \\K"));
        }
        super::linear::check_negative_gaps(&node, place)?;
    }
    Ok((node, parser.names))
}

impl Parser<'_> {
    fn check_references(&self) -> Parsed<()> {
        for (slot, place) in &self.references {
            let message = match *slot {
                Slot::Number(number) if number == 0 || number > self.groups => {
                    format!("there is no such group; this pattern has {}, counted from 1 by their '('", self.groups)
                }
                Slot::Name(index) if !self.defined_names.contains(&index) => {
                    format!("no group has this name; write one as (?<{}>...)", self.names[index as usize])
                }
                _ => continue,
            };
            return Err(Fault::new(place.clone(), message));
        }
        Ok(())
    }

    fn alternation(&mut self) -> Parsed<Node> {
        let mut choices = vec![self.sequence()?];
        while self.cursor.eat("|") {
            choices.push(self.sequence()?);
        }
        Ok(Node::alternation(choices))
    }

    fn sequence(&mut self) -> Parsed<Node> {
        let mut parts = Vec::new();
        loop {
            self.skip_verbose_space();
            if matches!(self.cursor.peek(), None | Some('|' | ')')) {
                return Ok(Node::concat(parts));
            }
            if self.cursor.eat(r"\Q") {
                self.quotation(&mut parts)?;
            } else if !self.cursor.eat(r"\E") && !self.flag_directive()? {
                let atom = self.atom()?;
                self.repetitions(atom)?.append_to(&mut parts);
            }
        }
    }

    /// Reads literal text up to `\E` or the end. A repetition after it takes its last character.
    fn quotation(&mut self, parts: &mut Vec<Node>) -> Parsed<()> {
        let mut last = None;
        while !self.cursor.eat(r"\E") {
            let start = self.cursor.at;
            let Some(character) = self.cursor.take() else { break };
            last.replace(self.literal(start, character)?).into_iter().for_each(|earlier| earlier.append_to(parts));
        }
        last.map_or(Ok(()), |last| self.repetitions(last).map(|node| node.append_to(parts)))
    }

    /// Reads flags that hold to the end of the group, such as `(?i)`, if they come next.
    fn flag_directive(&mut self) -> Parsed<bool> {
        let start = self.cursor.at;
        self.refuse_recursion()?;
        let flags = self.cursor.rest().strip_prefix("(?");
        if !flags.is_some_and(|flags| flags.trim_start_matches(|flag| "imsxuUR-".contains(flag)).starts_with(')')) {
            return Ok(false);
        }
        self.cursor.eat("(?");
        self.set_flags(start).map(|()| true)
    }

    /// At the very start, where it could only recur for ever, `(?R)` is regex-syntax's flag for CRLF.
    fn refuse_recursion(&self) -> Parsed<()> {
        let (start, rest) = (self.cursor.at, self.cursor.rest());
        let is_numbered =
            |call: &str| call.trim_start_matches(['+', '-']).starts_with(|next: char| next.is_ascii_digit());
        let is_call = ["(?&", "(?P>", r"\g<", r"\g'"].iter().any(|opening| rest.starts_with(opening))
            || start > 0 && rest.starts_with("(?R)")
            || rest.strip_prefix("(?").is_some_and(is_numbered);
        if !is_call {
            return Ok(());
        }
        let end = start + rest.find([')', '>']).map_or(2, |at| at + 1);
        Err(Fault::new(start..end, "recursion is not supported; write out as many levels as the text can have"))
    }

    fn skip_verbose_space(&mut self) {
        while self.flags.classes.verbose {
            self.cursor.take_while(char::is_whitespace);
            if !self.cursor.eat("#") {
                return;
            }
            self.cursor.take_while(|character| character != '\n');
        }
    }

    fn repetitions(&mut self, mut node: Node) -> Parsed<Node> {
        loop {
            self.skip_verbose_space();
            let start = self.cursor.at;
            let counts = match self.cursor.take() {
                Some('*') => (0, None),
                Some('+') => (1, None),
                Some('?') => (0, Some(1)),
                Some('{') => match parts::budget(&mut self.cursor, start)? {
                    Some((kind, limit)) => {
                        node = self.part(start, node, kind, limit)?;
                        continue;
                    }
                    None => self.counts(start)?,
                },
                _ => {
                    self.cursor.at = start;
                    return Ok(node);
                }
            };
            if node.has_parts() {
                return self
                    .cursor
                    .fail(start, "a part with a budget cannot be repeated; put the repetition inside it");
            }
            node = if self.cursor.eat("+") {
                let repeated = self.cursor.repeat(start, node, counts, true)?;
                self.atomic(start, repeated)
            } else {
                let greedy = self.cursor.eat("?") == self.flags.lazy;
                self.cursor.repeat(start, node, counts, greedy)?
            };
        }
    }

    fn counts(&mut self, start: usize) -> Parsed<(u32, Option<u32>)> {
        let number = |cursor: &mut Cursor| {
            cursor.take_while(char::is_whitespace);
            let number = cursor.number();
            cursor.take_while(char::is_whitespace);
            number
        };
        let min = number(&mut self.cursor);
        let max = if self.cursor.eat(",") { number(&mut self.cursor) } else { min };
        match min {
            Some(min) if self.cursor.eat("}") => Ok((min, max)),
            _ => self.cursor.fail(start, unescaped("a count is written {n}, {n,} or {n,m}")),
        }
    }

    fn part(&self, start: usize, node: Node, kind: PartKind, limit: u16) -> Parsed<Node> {
        if self.is_looking {
            return self.cursor.fail(start, "look-around is exact, so no part within it can have a budget");
        }
        if node.has_parts() {
            return self.cursor.fail(start, "a part with a budget cannot hold another; write them side by side");
        }
        Ok(Node::Part { kind, limit, node: Box::new(node) })
    }

    fn atomic(&mut self, start: usize, node: Node) -> Node {
        if !self.is_looking {
            self.atomic.get_or_insert(start..self.cursor.at);
        }
        Node::Atomic(Box::new(node))
    }

    fn atom(&mut self) -> Parsed<Node> {
        let start = self.cursor.at;
        if let Some(gap) = self.cursor.gap()? {
            if gap.min < 0 {
                self.negative_gap.get_or_insert(start..self.cursor.at);
            }
            return match u32::try_from(gap.min) {
                _ if !self.classes.multiline => Ok(Node::Gap(gap)),
                Ok(min) => Ok(self.dot().repeat(min, gap.max.map(|max| max as u32), true)),
                Err(_) => self
                    .cursor
                    .fail(start, Message::naming("a negative gap cannot be used with ", Setting::Multiline, "")),
            };
        }
        match self.cursor.take().unwrap_or_default() {
            '(' => self.group(start),
            '[' => self.bracket(start),
            '\\' => self.escape(start),
            '.' => Ok(self.dot()),
            anchor @ ('^' | '$') => Ok(self.classes.anchor(anchor == '$', self.flags.inner_lines)),
            '*' | '+' | '?' | '{' => self.cursor.fail(start, unescaped("there is nothing to repeat")),
            character => self.literal(start, character),
        }
    }

    fn literal(&mut self, start: usize, character: char) -> Parsed<Node> {
        let class = self.classes.literal(character, self.flags.classes.ignore_case);
        class.map(Node::symbol).or_else(|message| self.cursor.fail(start, message))
    }

    fn dot(&self) -> Node {
        self.classes.dot(self.flags.dot_crosses_lines)
    }

    fn group(&mut self, start: usize) -> Parsed<Node> {
        let outer_flags = self.flags;
        for (opening, behind, negated) in
            [("?=", false, false), ("?!", false, true), ("?<=", true, false), ("?<!", true, true)]
        {
            if self.cursor.eat(opening) {
                let was_looking = std::mem::replace(&mut self.is_looking, true);
                let node = Box::new(self.group_body(start, outer_flags)?);
                self.is_looking = was_looking;
                return Ok(Node::Around { behind, negated, node });
            }
        }
        if self.cursor.eat("?>") {
            let node = self.group_body(start, outer_flags)?;
            return Ok(self.atomic(start, node));
        }
        if self.cursor.eat("?P=") {
            let slot = self.name(start, ")")?;
            return Ok(self.reference(start, Slot::Name(slot)));
        }
        let name = if self.cursor.eat("?P<") || self.cursor.eat("?<") { Some(self.name(start, ">")?) } else { None };
        if name.is_none() && self.cursor.eat("?") {
            self.set_flags(start)?;
            return self.group_body(start, outer_flags);
        }
        self.groups += 1;
        self.defined_names.extend(name);
        let group = Node::Group(Slot::Number(self.groups), Box::new(self.group_body(start, outer_flags)?));
        Ok(name.into_iter().fold(group, |group, name| Node::Group(Slot::Name(name), Box::new(group))))
    }

    fn group_body(&mut self, start: usize, outer_flags: Flags) -> Parsed<Node> {
        self.depth += 1;
        self.cursor.check_nesting(start, self.depth)?;
        let node = self.alternation()?;
        if !self.cursor.eat(")") {
            return Err(Fault::new(start..start + 1, unescaped("this group is never closed")));
        }
        self.depth -= 1;
        self.flags = outer_flags;
        Ok(node)
    }

    /// Reads flags such as `i-u`, and the `:` or `)` that ends them.
    fn set_flags(&mut self, start: usize) -> Parsed<()> {
        let (mut on, mut complete) = (true, self.cursor.peek() == Some(':'));
        loop {
            let next = self.cursor.take();
            match next {
                Some(':' | ')') if complete => return Ok(()),
                Some('-') if on => on = false,
                Some('i') => self.flags.classes.ignore_case = on,
                Some('u') => self.flags.classes.unicode = on,
                Some('x') => self.flags.classes.verbose = on,
                Some('m') => self.flags.inner_lines = on,
                Some('s') => self.flags.dot_crosses_lines = on,
                Some('U') => self.flags.lazy = on,
                // CRLF is always understood.
                Some('R') => {}
                _ => return self.cursor.fail(start, "after (? come the flags imsxuUR, or one of : = ! <= <! > <name>"),
            }
            complete = next != Some('-');
        }
    }

    fn name(&mut self, start: usize, end: &str) -> Parsed<u32> {
        let name = self.cursor.take_while(|character| character.is_alphanumeric() || "_.[]".contains(character));
        if !name.starts_with(|first: char| first.is_alphabetic() || first == '_') || !self.cursor.eat(end) {
            return self.cursor.fail(start, format!("a name starts with a letter or _, and here ends with {end}"));
        }
        let known = self.names.iter().position(|known| known == name);
        Ok(known.unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        }) as u32)
    }

    fn reference(&mut self, start: usize, slot: Slot) -> Node {
        self.references.push((slot, start..self.cursor.at));
        Node::Backreference { slot, ignore_case: self.flags.classes.ignore_case }
    }

    /// The slot of a backreference, if one follows the backslash.
    fn referenced_slot(&mut self, start: usize) -> Parsed<Option<Slot>> {
        for (opening, end) in [("k<", ">"), ("k{", "}"), ("k'", "'")] {
            if self.cursor.eat(opening) {
                return Ok(Some(Slot::Name(self.name(start, end)?)));
            }
        }
        if !self.cursor.eat("g") {
            return Ok(self.cursor.number().map(Slot::Number));
        }
        let (braced, relative) = (self.cursor.eat("{"), self.cursor.eat("-"));
        match self.cursor.number() {
            None if braced && !relative => Ok(Some(Slot::Name(self.name(start, "}")?))),
            Some(number) if !braced || self.cursor.eat("}") => {
                let counted_back = if number > 0 { (self.groups + 1).saturating_sub(number) } else { 0 };
                Ok(Some(Slot::Number(if relative { counted_back } else { number })))
            }
            _ => self.cursor.fail(start, "a reference is written \\g{1}, \\g{-1} or \\k<name>"),
        }
    }

    fn escape(&mut self, start: usize) -> Parsed<Node> {
        if let Some(slot) = self.referenced_slot(start)? {
            return Ok(self.reference(start, slot));
        }
        let letter = self.cursor.take().unwrap_or_default();
        if letter == 'K' && self.is_looking {
            return self.cursor.fail(start, "\\K cannot stand within look-around");
        }
        if let Some(node) = escapes::node(letter, self.classes) {
            return Ok(node);
        }
        let braced = self.cursor.rest().strip_prefix('{');
        let names_boundary = letter == 'b' && braced.is_some_and(|inside| inside.starts_with(char::is_alphabetic));
        if names_boundary || braced.is_some() && "pPxuU".contains(letter) {
            self.cursor.take_until("}");
        } else {
            let length = [('p', 1), ('P', 1), ('x', 2), ('u', 4), ('U', 8)].into_iter().find(|entry| entry.0 == letter);
            for _ in 0..length.map_or(0, |entry| entry.1) {
                self.cursor.take();
            }
        }
        self.delegate(start)
    }

    fn bracket(&mut self, start: usize) -> Parsed<Node> {
        self.cursor.at = start;
        let mut open = 0;
        while let Some(character) = self.cursor.take() {
            match character {
                '[' => {
                    open += 1;
                    self.cursor.eat("^");
                    self.cursor.eat("]");
                }
                ']' if open == 1 => return self.delegate(start),
                ']' => open -= 1,
                '\\' => drop(self.cursor.take()),
                _ => {}
            }
        }
        Err(Fault::new(start..start + 1, unescaped("this class is never closed")))
    }

    fn delegate(&mut self, start: usize) -> Parsed<Node> {
        let (written, end) = (&self.cursor.text[start..self.cursor.at], self.cursor.at);
        let spelt = escapes::spelt_out(written);
        let place =
            |within: Range<usize>| if spelt == written { start + within.start..start + within.end } else { start..end };
        match self
            .classes
            .atom(&spelt, self.flags.classes)
            .map_err(|fault| Fault::new(place(fault.place), fault.message))?
        {
            Atom::Class(class) => Ok(Node::symbol(class)),
            Atom::Look(look) => Ok(Node::Look(look)),
            Atom::Byte(byte) => Ok(Node::symbol(Class::Char(self.character_from(byte)))),
        }
    }

    /// Escaped bytes that spell a character in UTF-8 stand for it, as they would in the text.
    fn character_from(&mut self, first: u8) -> char {
        const ESCAPE_LENGTH: usize = r"\xFF".len();
        let following = (0..3).map_while(|index| {
            let escape = self.cursor.rest().get(index * ESCAPE_LENGTH..)?.get(..ESCAPE_LENGTH)?;
            u8::from_str_radix(escape.strip_prefix(r"\x")?, 16).ok()
        });
        let (character, length) = text::first_char(&[first].into_iter().chain(following).collect::<Vec<u8>>());
        self.cursor.at += (length - 1) * ESCAPE_LENGTH;
        character
    }
}
