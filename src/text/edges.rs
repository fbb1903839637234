//! Bytes that are read as characters in place, without being decoded first.

use std::ops::Range;

use super::first_char;

#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub bytes: &'a [u8],
    /// Whether a character may have several bytes. If not, each byte is a symbol.
    pub is_wide: bool,
}

impl Text<'_> {
    /// Whether each byte of this stretch is a character.
    #[inline]
    pub fn is_narrow_in(self, range: Range<usize>) -> bool {
        !self.is_wide || self.bytes[range].is_ascii()
    }

    /// The last edge of a character at or before `at`.
    #[inline]
    pub fn floor(self, at: usize) -> usize {
        self.character_across(at).map_or(at, |character| character.start)
    }

    /// The first edge of a character at or after `at`.
    #[inline]
    pub fn ceiling(self, at: usize) -> usize {
        self.character_across(at).map_or(at, |character| character.end)
    }

    #[inline]
    fn character_across(self, at: usize) -> Option<Range<usize>> {
        let is_trailing = |at: &usize| matches!(self.bytes.get(*at), Some(0x80..0xC0));
        if !self.is_wide || !is_trailing(&at) {
            return None;
        }
        let start = (at.saturating_sub(char::MAX.len_utf8() - 1)..at).rfind(|at| !is_trailing(at))?;
        Some(start..start + first_char(&self.bytes[start..]).1).filter(|character| character.end > at)
    }
}
