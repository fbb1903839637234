//! Rules out starts by the first class and assertion of a pattern, before the backtracker sets out from them.

use std::ops::Range;

use crate::pattern::{Class, Edges, Look, holds};
use crate::text::Symbol;
use crate::verify::program::Op;

/// What a match has to start with.
pub struct StartFilter {
    look: Option<Look>,
    class: Class,
    edges: Edges,
    /// For each byte: bit 0 if a match may start with it after a byte that is no word character, and bit 1 after one
    /// that is. Bit 2 says whether it is one itself.
    bytes: Box<[u8; 256]>,
}

impl StartFilter {
    /// For an exact match of these instructions. Without any, it allows all that the edges do.
    pub fn new(ops: &[Op], edges: Edges) -> Self {
        let (look, class) = first_test(ops);
        let mut filter = Self { look, class, edges, bytes: Box::new([0; 256]) };
        for byte in 0..=255_u8 {
            let may_follow = |others: &[u8]| others.iter().any(|&other| filter.allows(&[other, byte], 1));
            // Of the word characters, `_` lets the most follow, since it ends a part of an identifier.
            let (after_other, after_word) = (filter.allows(&[byte], 0) || may_follow(b" \r\n"), may_follow(b"_"));
            filter.bytes[usize::from(byte)] =
                u8::from(after_other) | u8::from(after_word) << 1 | u8::from(byte.is_word()) << 2;
        }
        filter
    }

    #[inline]
    fn allows<S: Symbol>(&self, line: &[S], at: usize) -> bool {
        line.get(at).is_none_or(|&symbol| self.class.matches(symbol))
            && self.look.is_none_or(|look| holds(look, line, at))
            && self.edges.may_start(line, at)
    }

    /// The positions at which a match may start. The edges allow each of them.
    #[inline]
    pub fn starts<'a, S: Symbol>(&'a self, line: &'a [S], positions: Range<usize>) -> impl Iterator<Item = usize> + 'a {
        let (mut next_base, mut bits) = (positions.start, 0_u64);
        let mut candidate = move || {
            while bits == 0 {
                let count = Some(positions.end.saturating_sub(next_base).min(64)).filter(|&count| count > 0)?;
                bits = self.bits(line, next_base..next_base + count);
                next_base += 64;
            }
            let at = next_base - 64 + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(at)
        };
        std::iter::from_fn(move || std::iter::from_fn(&mut candidate).find(|&at| self.edges.may_start(line, at)))
    }

    /// A bit for each of up to 64 positions. For bytes this takes no branch that depends on the text.
    #[inline(never)]
    fn bits<S: Symbol>(&self, line: &[S], positions: Range<usize>) -> u64 {
        let Some(bytes) = S::as_bytes(line) else {
            return positions.rev().fold(0, |bits, at| bits << 1 | u64::from(self.allows(line, at)));
        };
        let mut before = bytes.get(positions.start.wrapping_sub(1)).map_or(0, |&byte| self.bytes[usize::from(byte)]);
        let mut bits = if positions.end > line.len() { 1 << (line.len() - positions.start) } else { 0 };
        for (index, &byte) in bytes[positions.start..positions.end.min(line.len())].iter().enumerate() {
            let entry = self.bytes[usize::from(byte)];
            bits |= u64::from(entry >> (before >> 2) & 1) << index;
            before = entry;
        }
        bits
    }
}

/// An assertion and a class that any exact match of these instructions starts with.
pub fn first_test(ops: &[Op]) -> (Option<Look>, Class) {
    let mut assertion = None;
    for op in ops {
        match op {
            Op::Look(look) => assertion = Some(*look),
            Op::Peek(_) | Op::Mark(_) | Op::Capture { .. } => {}
            Op::Symbol(class) | Op::Run { class, min: 1.., .. } => return (assertion, class.clone()),
            _ => break,
        }
    }
    (assertion, Class::Any)
}
