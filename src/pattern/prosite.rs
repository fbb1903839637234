//! PROSITE patterns, such as `<C-x(2,4)-[LIVM]-{P}-H.`

use super::classes::{Atom, ClassFlags, Classes};
use super::cursor::Cursor;
use super::fault::Parsed;
use super::{Class, Gap, Look, Node};

const ELEMENT_HINT: &str = "a PROSITE element is a letter, x, [ABC] or {ABC}, perhaps with (n), (n,m) or * after it";

/// Each code for either of two residues, and those two.
const AMBIGUOUS: [(char, [char; 2]); 3] = [('B', ['D', 'N']), ('Z', ['E', 'Q']), ('J', ['I', 'L'])];

pub fn parse(text: &str, classes: &mut Classes) -> Parsed<Node> {
    let mut cursor = Cursor::new(text.trim_end());
    cursor.take_while(char::is_whitespace);
    let mut parts = Vec::from_iter(cursor.eat("<").then_some(Node::Look(Look::Start)));
    loop {
        parts.push(element(&mut cursor, classes)?);
        // The hyphens may be left out, as the manual allows for plain letters.
        if !cursor.eat("-") && matches!(cursor.peek(), None | Some('>' | '.')) {
            break;
        }
    }
    parts.extend(cursor.eat(">").then_some(Node::Look(Look::End)));
    cursor.eat(".");
    match cursor.peek() {
        Some(_) => cursor.fail(cursor.at, "nothing may follow the > or . that ends a PROSITE pattern"),
        None => Ok(Node::concat(parts)),
    }
}

fn element(cursor: &mut Cursor, classes: &mut Classes) -> Parsed<Node> {
    let start = cursor.at;
    let node = match cursor.take() {
        Some('x' | 'X') => Node::symbol(Class::Any),
        Some(open @ ('[' | '{')) => choice(cursor, classes, start, open == '{')?,
        Some(code) if is_ambiguous(code) && !classes.reads_nucleotides() => {
            Node::symbol(class_of(cursor, classes, start, &code.to_string(), false)?)
        }
        Some(letter) if letter.is_ascii_alphabetic() => {
            Node::symbol(classes.literal(letter, true).or_else(|why| cursor.fail(start, why))?)
        }
        _ => return cursor.fail(start, ELEMENT_HINT),
    };
    let (counts_start, is_any) = (cursor.at, node.as_class() == Some(&Class::Any));
    if cursor.eat("*") {
        return Ok(if is_any { Node::Gap(Gap { min: 0, max: None }) } else { node.repeat(0, None, true) });
    }
    let mut counts = (1, 1);
    if cursor.eat("(") {
        let min = cursor.number();
        let max = if cursor.eat(",") { cursor.number() } else { min };
        counts =
            min.zip(max).filter(|_| cursor.eat(")")).map_or_else(|| cursor.fail(counts_start, ELEMENT_HINT), Ok)?;
    }
    let repeated = cursor.repeat(counts_start, node.clone(), (counts.0, Some(counts.1)), true)?;
    Ok(match counts {
        (min, max) if is_any && cursor.at > counts_start => Node::Gap(Gap { min: min.into(), max: Some(max.into()) }),
        (1, 1) => node,
        _ => repeated,
    })
}

/// `[ABC]` or `{ABC}`. In the first, `<` and `>` offer an end of the sequence in place of a letter.
fn choice(cursor: &mut Cursor, classes: &mut Classes, start: usize, negated: bool) -> Parsed<Node> {
    let inside = cursor.take_while(|member| member.is_ascii_alphabetic() || !negated && "<>".contains(member));
    let letters = inside.replace(['<', '>'], "");
    if letters.is_empty() || !cursor.eat(if negated { "}" } else { "]" }) {
        return cursor.fail(start, ELEMENT_HINT);
    }
    let class = class_of(cursor, classes, start, &letters, negated)?;
    let ends = [('<', Look::Start), ('>', Look::End)].into_iter().filter(|end| inside.contains(end.0));
    Ok(Node::alternation([Node::symbol(class)].into_iter().chain(ends.map(|end| Node::Look(end.1))).collect()))
}

fn is_ambiguous(letter: char) -> bool {
    AMBIGUOUS.iter().any(|(code, _)| letter.eq_ignore_ascii_case(code))
}

/// A code stands for both its residues too. In the text, it matches where both are listed.
fn class_of(cursor: &Cursor, classes: &mut Classes, start: usize, letters: &str, negated: bool) -> Parsed<Class> {
    let mut letters = letters.to_ascii_uppercase();
    for (code, residues) in if classes.reads_nucleotides() { &[][..] } else { &AMBIGUOUS } {
        if letters.contains(*code) || residues.iter().all(|&residue| letters.contains(residue)) {
            letters.extend(residues.iter().chain([code]));
        }
    }
    let flags = ClassFlags { ignore_case: true, unicode: false, verbose: false };
    match classes.atom(&format!("[{}{letters}]", if negated { "^" } else { "" }), flags) {
        Ok(Atom::Class(class)) => Ok(class),
        Ok(_) => cursor.fail(start, ELEMENT_HINT),
        Err(fault) => cursor.fail(start, fault.message),
    }
}
