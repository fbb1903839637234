//! The wildcards of POSIX's `fnmatch`, as GNU grep reads them: `*`, `?`, `[...]` and `\`, each over whole characters.
//!
//! Only the last `*` is ever tried again, so a match takes O(mn) at worst.

use std::ffi::OsStr;

use crate::text;

#[derive(Clone)]
pub struct Wildcard(Vec<Token>);

#[derive(Clone)]
enum Token {
    Star,
    Literal(char),
    /// `?` is the negation of the empty set.
    Set {
        is_negated: bool,
        members: Vec<BracketItem>,
    },
}

#[derive(Clone)]
enum BracketItem {
    Range(char, char),
    Class(fn(char) -> bool),
}

impl Wildcard {
    pub fn new(glob: &[u8]) -> Self {
        let glob = text::to_string(glob);
        let (mut rest, mut tokens) = (&glob[..], Vec::new());
        while let Some(character) = take(&mut rest) {
            tokens.push(match character {
                '*' => Token::Star,
                '?' => Token::Set { is_negated: true, members: Vec::new() },
                '[' => set(&mut rest).unwrap_or(Token::Literal('[')),
                '\\' => Token::Literal(take(&mut rest).unwrap_or('\\')),
                _ => Token::Literal(character),
            });
        }
        Self(tokens)
    }

    pub fn matches(&self, name: &OsStr) -> bool {
        let name =
            name.to_str().map_or_else(|| text::to_string(name.as_encoded_bytes()).into(), std::borrow::Cow::from);
        let (mut tokens, mut rest) = (&self.0[..], &name[..]);
        // The tokens after the last star, and the text that the star has not taken yet.
        let mut retry = None;
        loop {
            match tokens {
                [] if rest.is_empty() => return true,
                [Token::Star, after @ ..] => (tokens, retry) = (after, Some((after, rest))),
                [token, after @ ..] if take(&mut rest).is_some_and(|next| token.matches(next)) => tokens = after,
                _ => {
                    let Some((after, untaken)) = &mut retry else { return false };
                    if take(untaken).is_none() {
                        return false;
                    }
                    (tokens, rest) = (after, untaken);
                }
            }
        }
    }
}

impl Token {
    fn matches(&self, character: char) -> bool {
        let has = |member: &BracketItem| match *member {
            BracketItem::Range(first, last) => (first..=last).contains(&character),
            BracketItem::Class(has) => has(character),
        };
        match self {
            Self::Star => true,
            Self::Literal(literal) => *literal == character,
            Self::Set { is_negated, members } => members.iter().any(has) != *is_negated,
        }
    }
}

fn take(text: &mut &str) -> Option<char> {
    let character = text.chars().next()?;
    *text = &text[character.len_utf8()..];
    Some(character)
}

/// Reads what follows a `[`. If that is never closed, nothing is taken.
fn set(glob: &mut &str) -> Option<Token> {
    let negated = glob.strip_prefix(['!', '^']);
    let (mut rest, mut members) = (negated.unwrap_or(glob), Vec::new());
    let escaped = |rest: &mut &str| take(rest).and_then(|next| if next == '\\' { take(rest) } else { Some(next) });
    // A `]` that comes first is a member.
    while members.is_empty() || !rest.starts_with(']') {
        if let Some((name, after)) = rest.strip_prefix("[:").and_then(|inside| inside.split_once(":]")) {
            members.push(BracketItem::Class(class(name)));
            rest = after;
            continue;
        }
        let first = escaped(&mut rest)?;
        let is_range = rest.starts_with('-') && !rest.starts_with("-]");
        let last = if is_range { take(&mut rest).and_then(|_| escaped(&mut rest))? } else { first };
        members.push(BracketItem::Range(first, last));
    }
    *glob = &rest[1..];
    Some(Token::Set { is_negated: negated.is_some(), members })
}

fn class(name: &str) -> fn(char) -> bool {
    match name {
        "alnum" => char::is_alphanumeric,
        "alpha" => char::is_alphabetic,
        "blank" => |character| matches!(character, ' ' | '\t'),
        "cntrl" => char::is_control,
        "digit" => |character| character.is_ascii_digit(),
        "graph" => |character| !character.is_control() && !character.is_whitespace(),
        "lower" => char::is_lowercase,
        "print" => |character| !character.is_control(),
        "punct" => |character| !(character.is_control() || character.is_whitespace() || character.is_alphanumeric()),
        "space" => char::is_whitespace,
        "upper" => char::is_uppercase,
        "xdigit" => |character| character.is_ascii_hexdigit(),
        _ => |_| false,
    }
}
