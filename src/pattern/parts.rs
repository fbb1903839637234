//! Parts of a pattern with a budget of their own: `{e<=N}` and `{s<=N}`, spelt as in Python's `regex`.

use super::cursor::Cursor;
use super::fault::Parsed;
use super::{Cost, Node, PartKind};

/// Reads a part's budget, if one follows the brace at `start` that has just been taken.
pub fn budget(cursor: &mut Cursor, start: usize) -> Parsed<Option<(PartKind, u16)>> {
    let kind = match cursor.peek() {
        Some('e') => PartKind::Edits,
        Some('s') => PartKind::Substitutions,
        _ if cursor.rest().split('}').next().is_some_and(|inside| inside.contains('<')) => {
            return malformed(cursor, start);
        }
        _ => return Ok(None),
    };
    cursor.take();
    let limit = if cursor.eat("<=") { cursor.number() } else { None };
    match limit.map(u16::try_from) {
        Some(Ok(limit)) if cursor.eat("}") => Ok(Some((kind, limit))),
        Some(Err(_)) => cursor.fail(start, format!("the limit on a part's budget is {}", u16::MAX)),
        _ => malformed(cursor, start),
    }
}

fn malformed<T>(cursor: &mut Cursor, start: usize) -> Parsed<T> {
    cursor.take_until("}");
    cursor.fail(start, "a part's budget is written {e<=N} for edits, or {s<=N} for substitutions; \\{ finds a brace")
}

/// The widest kind among a pattern's parts, and the sum of their budgets. Nothing if it has none.
pub fn total(node: &Node) -> Option<(PartKind, Cost)> {
    let mut total = None;
    node.visit(&mut |node| {
        if let &Node::Part { kind, limit, .. } = node {
            let (widest, sum) = total.unwrap_or((kind, 0));
            total = Some((kind.max(widest), sum + Cost::from(limit)));
        }
    });
    total
}
