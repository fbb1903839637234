//! Perl's escapes that regex-syntax lacks.

use super::classes::Classes;
use super::{Class, Look, Node, Slot};

/// Those that stand for one symbol, even within brackets, and how regex-syntax spells each.
const CLASSES: [(char, &str); 3] = [('h', r"[\t\p{Zs}]"), ('H', r"[^\t\p{Zs}]"), ('e', r"\x1B")];

/// What `\` and this letter mean outside brackets, if it is more than a class that [`spelt_out`] knows.
pub fn node(letter: char, classes: &Classes) -> Option<Node> {
    let line_feed = || Node::symbol(Class::Char('\n'));
    Some(match letter {
        'K' => Node::Group(Slot::Keep, Box::new(Node::EMPTY)),
        'N' => classes.dot(false),
        'R' => {
            let single =
                Node::symbol(Class::from_ranges([('\n', '\r'), ('\u{85}', '\u{85}'), ('\u{2028}', '\u{2029}')]));
            // CRLF is two symbols if the pattern names a CR elsewhere.
            let pair = Node::Row(vec![Class::Char('\r'), Class::Char('\n')]);
            if classes.multiline { Node::Alternation(vec![pair, single]) } else { single }
        }
        'Z' if classes.multiline || classes.terminator != b'\n' => {
            let node = Box::new(Node::concat([line_feed().repeat(0, Some(1), true), Node::Look(Look::End)]));
            Node::Around { behind: false, negated: false, node }
        }
        'Z' => Node::Look(Look::End),
        _ => return None,
    })
}

/// An escape or a bracket expression, in terms that regex-syntax knows.
pub fn spelt_out(text: &str) -> String {
    let (mut spelt, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        let escaped = if character == '\\' { characters.next() } else { None };
        match CLASSES.iter().find(|entry| Some(entry.0) == escaped) {
            Some((_, spelling)) => spelt.push_str(spelling),
            None => spelt.extend([character].into_iter().chain(escaped)),
        }
    }
    spelt
}
