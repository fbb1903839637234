//! Assertions about a position between two symbols.

pub use regex_syntax::hir::Look;

use crate::text::{Side, Symbol};

/// What must lie on both sides of a span. Unlike an assertion, no extra character can stand outside these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edges {
    #[default]
    Any,
    Word,
    /// As [`Edges::Word`], but judged where the view has dropped characters by the text that still has them.
    OriginalWord,
    /// As [`Edges::OriginalWord`], with the parts of an identifier for words.
    Subword,
    Record,
    /// A line of a record that has several.
    Line,
    /// Such a line, in a text whose CRLFs are still two symbols.
    CrlfLine,
}

impl Edges {
    /// The assertions at a span's start and end, if there are such. Without them, more spans match than should.
    pub fn looks(self) -> Option<(Look, Look)> {
        match self {
            Self::Any | Self::OriginalWord | Self::Subword => None,
            Self::Word => Some((Look::WordStartHalfUnicode, Look::WordEndHalfUnicode)),
            Self::Record => Some((Look::Start, Look::End)),
            Self::Line => Some((Look::StartLF, Look::EndLF)),
            Self::CrlfLine => Some((Look::StartLF, Look::EndCRLF)),
        }
    }

    /// Whether [`Self::looks`] says all there is to say.
    pub fn are_assertions(self) -> bool {
        !matches!(self, Self::OriginalWord | Self::Subword)
    }

    pub fn are_lines(self) -> bool {
        matches!(self, Self::Record | Self::Line | Self::CrlfLine)
    }

    pub fn are_words(self) -> bool {
        matches!(self, Self::Word | Self::OriginalWord | Self::Subword)
    }

    #[inline]
    pub fn may_start<S: Symbol>(self, line: &[S], at: usize) -> bool {
        match self {
            Self::OriginalWord | Self::Subword => self.allows_word_edge(line, at, Side::Start),
            _ => self.looks().is_none_or(|(start, _)| holds(start, line, at)),
        }
    }

    #[inline]
    pub fn may_end<S: Symbol>(self, line: &[S], at: usize) -> bool {
        match self {
            Self::OriginalWord | Self::Subword => self.allows_word_edge(line, at, Side::End),
            _ => self.looks().is_none_or(|(_, end)| holds(end, line, at)),
        }
    }

    /// Whether a span may have this side at `at`, where no assertion can tell.
    pub fn allows_word_edge<S: Symbol>(self, line: &[S], at: usize, side: Side) -> bool {
        let (before, after) = (line.get(at.wrapping_sub(1)), line.get(at));
        let (inside, outside) = if side == Side::Start { (after, before) } else { (before, after) };
        if let Some(verdict) = inside.and_then(|symbol| symbol.judged_edge(side)) {
            return verdict;
        }
        let Some(neighbour) = outside.filter(|symbol| symbol.is_word()) else { return true };
        self == Self::Subword && (neighbour.code() == u32::from('_') || parts_identifier(line, at))
    }
}

/// Whether this lies between a letter and a digit, or between a small letter and a capital.
fn parts_identifier<S: Symbol>(line: &[S], at: usize) -> bool {
    let character =
        |at: usize| line.get(at).filter(|symbol| symbol.is_word()).and_then(|symbol| char::from_u32(symbol.code()));
    character(at.wrapping_sub(1)).zip(character(at)).is_some_and(|(before, after)| {
        before.is_lowercase() && after.is_uppercase()
            || before.is_alphabetic() && after.is_numeric()
            || before.is_numeric() && after.is_alphabetic()
    })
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
