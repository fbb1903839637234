//! Assertions about a position between two symbols.

pub use regex_syntax::hir::Look;

use crate::text::Symbol;

/// What must lie on both sides of a span. Unlike an assertion, no extra character can stand outside these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edges {
    #[default]
    Any,
    Word,
    Record,
    /// A line of a record that has several.
    Line,
}

impl Edges {
    /// The assertions at a span's start and end.
    pub fn looks(self) -> Option<(Look, Look)> {
        match self {
            Self::Any => None,
            Self::Word => Some((Look::WordStartHalfUnicode, Look::WordEndHalfUnicode)),
            Self::Record => Some((Look::Start, Look::End)),
            Self::Line => Some((Look::StartLF, Look::EndCRLF)),
        }
    }

    #[inline]
    pub fn may_start<S: Symbol>(self, line: &[S], at: usize) -> bool {
        self.looks().is_none_or(|(start, _)| holds(start, line, at))
    }

    #[inline]
    pub fn may_end<S: Symbol>(self, line: &[S], at: usize) -> bool {
        self.looks().is_none_or(|(_, end)| holds(end, line, at))
    }
}

#[inline(always)]
pub fn holds<S: Symbol>(look: Look, line: &[S], at: usize) -> bool {
    let (before, after) = (line.get(at.wrapping_sub(1)).copied(), line.get(at).copied());
    let is = |symbol: Option<S>, character: char| symbol.is_some_and(|symbol| symbol.code() == u32::from(character));
    let word = |symbol: Option<S>| symbol.is_some_and(S::is_word);
    let ascii_word = |symbol: Option<S>| symbol.is_some_and(S::is_ascii_word);
    match look {
        Look::Start => before.is_none(),
        Look::End => after.is_none(),
        Look::StartLF => before.is_none() || is(before, '\n'),
        Look::EndLF => after.is_none() || is(after, '\n'),
        Look::StartCRLF => before.is_none() || is(before, '\n') || (is(before, '\r') && !is(after, '\n')),
        Look::EndCRLF => after.is_none() || is(after, '\r') || (is(after, '\n') && !is(before, '\r')),
        Look::WordUnicode => word(before) != word(after),
        Look::WordUnicodeNegate => word(before) == word(after),
        Look::WordStartUnicode => !word(before) && word(after),
        Look::WordEndUnicode => word(before) && !word(after),
        Look::WordStartHalfUnicode => !word(before),
        Look::WordEndHalfUnicode => !word(after),
        Look::WordAscii => ascii_word(before) != ascii_word(after),
        Look::WordAsciiNegate => ascii_word(before) == ascii_word(after),
        Look::WordStartAscii => !ascii_word(before) && ascii_word(after),
        Look::WordEndAscii => ascii_word(before) && !ascii_word(after),
        Look::WordStartHalfAscii => !ascii_word(before),
        Look::WordEndHalfAscii => !ascii_word(after),
    }
}
