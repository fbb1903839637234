//! POSIX basic and extended syntax, as GNU grep reads them.

use std::fmt::Write;

use super::classes::{Atom, ClassFlags, Classes};
use super::cursor::Cursor;
use super::fault::{Fault, Parsed};
use super::{Look, Node, Slot};
use crate::error::{Message, Setting};

/// GNU grep refuses a larger count.
const LARGEST_COUNT: u32 = 32_767;

/// The named classes of a UTF-8 locale, in the default syntax.
const NAMED_CLASSES: [(&str, &str); 12] = [
    ("alnum", r"\p{Alphabetic}\p{Nd}"),
    ("alpha", r"\p{Alphabetic}[\p{Nd}--0-9]"),
    ("blank", r"\t[\p{Zs}--\xA0\u2007\u202F]"),
    ("cntrl", r"\p{Cc}\u2028\u2029"),
    ("digit", "0-9"),
    ("graph", r"[^\p{Cc}\p{Cn}\s]\xA0\u2007\u202F"),
    ("lower", r"\p{Lowercase}"),
    ("print", r"[^\p{Cc}\p{Cn}\u2028\u2029]"),
    ("punct", r"[^\p{Alphabetic}\p{Nd}\p{Cc}\p{Cn}\s]"),
    ("space", r"[\s--\x85\xA0\u2007\u202F]"),
    ("upper", r"\p{Uppercase}"),
    ("xdigit", "0-9A-Fa-f"),
];

struct Parser<'a> {
    cursor: Cursor<'a>,
    classes: &'a mut Classes,
    extended: bool,
    ignore_case: bool,
    depth: usize,
    groups: u32,
    closed_groups: Vec<u32>,
}

pub fn parse(text: &str, classes: &mut Classes, extended: bool, ignore_case: bool) -> Parsed<Node> {
    let cursor = Cursor::new(text);
    let mut parser = Parser { cursor, classes, extended, ignore_case, depth: 0, groups: 0, closed_groups: Vec::new() };
    let node = parser.alternation()?;
    let start = parser.cursor.at;
    if parser.operator(")") {
        return parser.cursor.fail(
            start,
            Message::naming(
                "no group is open here; with ",
                Setting::BasicRegexp,
                ", a plain ) finds the character itself",
            ),
        );
    }
    Ok(node)
}

impl Parser<'_> {
    /// Takes an operator that the basic syntax writes after a backslash.
    fn operator(&mut self, operator: &str) -> bool {
        let found = self.sees(operator);
        self.cursor.at += if found { operator.len() + usize::from(!self.extended) } else { 0 };
        found
    }

    fn sees(&self, operator: &str) -> bool {
        let rest = self.cursor.rest().strip_prefix(if self.extended { "" } else { "\\" });
        rest.is_some_and(|rest| rest.starts_with(operator))
    }

    fn at_sequence_end(&self) -> bool {
        self.cursor.peek().is_none() || self.sees("|") || self.sees(")") && (self.depth > 0 || !self.extended)
    }

    fn alternation(&mut self) -> Parsed<Node> {
        let mut choices = vec![self.sequence()?];
        while self.operator("|") {
            choices.push(self.sequence()?);
        }
        Ok(Node::alternation(choices))
    }

    fn sequence(&mut self) -> Parsed<Node> {
        let mut parts: Vec<Node> = Vec::new();
        // Where only assertions precede, the basic syntax reads a repetition as ordinary characters.
        let mut leading = true;
        while !self.at_sequence_end() {
            let start = self.cursor.at;
            if (self.extended || !leading)
                && let Some(counts) = self.repetition(leading)?
            {
                if parts.is_empty() && self.depth > 0 && self.sees(")") {
                    return self.cursor.fail(start, "there is nothing to repeat; put \\ before it to find it");
                }
                let repeated = parts.pop().unwrap_or(Node::EMPTY);
                parts.push(self.cursor.repeat(start, repeated, counts, true)?);
                continue;
            }
            let atom = self.atom(parts.is_empty())?;
            leading &= matches!(atom, Node::Look(_));
            parts.push(atom);
        }
        Ok(Node::concat(parts))
    }

    fn repetition(&mut self, leading: bool) -> Parsed<Option<(u32, Option<u32>)>> {
        let start = self.cursor.at;
        if self.cursor.eat("*") {
            return Ok(Some((0, None)));
        } else if self.operator("+") {
            return Ok(Some((1, None)));
        } else if self.operator("?") {
            return Ok(Some((0, Some(1))));
        } else if !self.operator("{") {
            return Ok(None);
        }
        let (min, has_comma) = (self.cursor.number(), self.cursor.eat(","));
        let max = if has_comma { self.cursor.number() } else { min };
        let closed = self.operator("}");
        if closed && (has_comma || min.is_some()) {
            if min.max(max).is_some_and(|count| count > LARGEST_COUNT) {
                return self.cursor.fail(
                    start,
                    Message::naming(format!("the limit on a count is {LARGEST_COUNT} with "), Setting::PosixRegexp, ""),
                );
            }
            return Ok(Some((min.unwrap_or(0), max)));
        }
        if self.extended && (leading || !closed) {
            self.cursor.at = start;
            return Ok(None);
        }
        let (open, close) = if self.extended { ("{", "}") } else { ("\\{", "\\}") };
        self.cursor.fail(start, format!("a count is written {open}n{close}, {open}n,{close} or {open}n,m{close}"))
    }

    fn atom(&mut self, first: bool) -> Parsed<Node> {
        let start = self.cursor.at;
        if self.operator("(") {
            return self.group(start);
        }
        match self.cursor.take().unwrap_or_default() {
            '.' => Ok(self.classes.dot(self.classes.dot_crosses_lines)),
            '[' => self.bracket(start),
            '\\' => self.escape(start),
            '^' if self.extended || first => Ok(self.classes.anchor(false, self.classes.multiline)),
            '$' if self.extended || self.at_sequence_end() => Ok(self.classes.anchor(true, self.classes.multiline)),
            character => self.literal(start, character),
        }
    }

    fn literal(&mut self, start: usize, character: char) -> Parsed<Node> {
        self.classes.literal(character, self.ignore_case).map(Node::symbol).or_else(|why| self.cursor.fail(start, why))
    }

    fn group(&mut self, start: usize) -> Parsed<Node> {
        let opening = start..self.cursor.at;
        (self.depth, self.groups) = (self.depth + 1, self.groups + 1);
        self.cursor.check_nesting(start, self.depth)?;
        let (number, node) = (self.groups, self.alternation()?);
        if !self.operator(")") {
            return Err(Fault::new(
                opening,
                Message::naming(
                    "this group is never closed; use ",
                    Setting::FixedStrings,
                    " to find the characters themselves",
                ),
            ));
        }
        self.depth -= 1;
        self.closed_groups.push(number);
        Ok(Node::Group(Slot::Number(number), Box::new(node)))
    }

    fn escape(&mut self, start: usize) -> Parsed<Node> {
        let Some(character) = self.cursor.take() else {
            return self.cursor.fail(start, "the pattern ends with a backslash; write \\\\ to find one");
        };
        match character {
            '1'..='9' => match character.to_digit(10).filter(|number| self.closed_groups.contains(number)) {
                Some(number) => Ok(Node::Backreference { slot: Slot::Number(number), ignore_case: self.ignore_case }),
                None => self.cursor.fail(start, "no group of this number has ended before here"),
            },
            'w' | 'W' | 's' | 'S' | 'b' | 'B' | '<' | '>' => self.delegate(start, &format!("\\{character}")),
            '`' => Ok(Node::Look(Look::Start)),
            '\'' => Ok(Node::Look(Look::End)),
            _ => self.literal(start, character),
        }
    }

    /// Rewrites a bracket expression in the default syntax.
    fn bracket(&mut self, start: usize) -> Parsed<Node> {
        let mut class = String::from(if self.cursor.eat("^") { "[^" } else { "[" });
        let first = self.cursor.at;
        while self.cursor.at == first || !self.cursor.eat("]") {
            let item = self.cursor.at;
            if self.cursor.eat("[:") {
                let name = self.cursor.take_until(":]");
                match NAMED_CLASSES.iter().find(|entry| Some(entry.0) == name) {
                    Some((_, members)) => class.push_str(members),
                    None => return self.cursor.fail(item, "no such class; try [:alpha:], [:digit:] or [:space:]"),
                }
            } else {
                let low = self.bracket_character(start)?;
                let high = if self.sees_range() && self.cursor.eat("-") { self.bracket_character(start)? } else { low };
                if high < low {
                    return self.cursor.fail(item, format!("the range is reversed; write {high}-{low}"));
                }
                let _ = write!(class, r"\x{{{:X}}}-\x{{{:X}}}", u32::from(low), u32::from(high));
            }
            if self.sees_range() {
                return self.cursor.fail(item, "a range cannot start here; put - first or last to find it");
            }
        }
        let inside = &self.cursor.text[first..self.cursor.at - 1];
        if inside.len() > 2 && inside.starts_with(':') && inside.ends_with(':') && !inside.contains(['-', '[']) {
            return self.cursor.fail(start, format!("a named class takes two pairs of brackets: [[{inside}]]"));
        }
        self.delegate(start, &(class + "]"))
    }

    fn sees_range(&self) -> bool {
        self.cursor.rest().strip_prefix('-').is_some_and(|rest| !rest.is_empty() && !rest.starts_with(']'))
    }

    fn bracket_character(&mut self, start: usize) -> Parsed<char> {
        let item = self.cursor.at;
        for (open, close) in [("[.", ".]"), ("[=", "=]")] {
            if self.cursor.eat(open) {
                let character = self.cursor.take();
                let character = if character.is_some() && self.cursor.eat(close) { character } else { None };
                return character
                    .map_or_else(|| self.cursor.fail(item, format!("write one character in {open}{close}")), Ok);
            }
        }
        self.cursor.take().ok_or_else(|| Fault::new(start..start + 1, "this class is never closed; \\[ finds a ["))
    }

    fn delegate(&mut self, start: usize, text: &str) -> Parsed<Node> {
        match self.classes.atom(text, ClassFlags { ignore_case: self.ignore_case, unicode: true, verbose: false }) {
            Ok(Atom::Class(class)) => Ok(Node::symbol(class)),
            Ok(Atom::Look(look)) => Ok(Node::Look(look)),
            Ok(Atom::Byte(byte)) => self.literal(start, byte.into()),
            Err(fault) => self.cursor.fail(start, fault.message),
        }
    }
}
