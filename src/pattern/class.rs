//! What one position of a pattern accepts.

use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::simd::ByteSet;
use crate::text::decimal::Value;
use crate::text::{Symbol, squeeze_char};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Class {
    Any,
    Char(char),
    Set(Arc<CharSet>),
    Number(Box<Value>),
}

#[derive(Debug, PartialEq, Eq)]
pub struct CharSet {
    ranges: Vec<(char, char)>,
    /// The members below 256.
    low: ByteSet,
    squeezed: ByteSet,
    /// Whether the members are just one letter in its cases.
    is_letter: bool,
}

impl Class {
    pub fn from_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> Self {
        Self::new(
            &ClassUnicode::new(ranges.into_iter().map(|(first, last)| ClassUnicodeRange::new(first, last))),
            false,
        )
    }

    pub fn from_cases(cases: &[char]) -> Self {
        Self::new(&ClassUnicode::new(cases.iter().map(|&case| ClassUnicodeRange::new(case, case))), true)
    }

    pub fn from_regex(class: &ClassUnicode) -> Self {
        Self::new(class, false)
    }

    fn new(class: &ClassUnicode, is_letter: bool) -> Self {
        let ranges: Vec<(char, char)> = class.iter().map(|range| (range.start(), range.end())).collect();
        match ranges[..] {
            [(first, last)] if first == last => return Self::Char(first),
            [('\0', char::MAX)] => return Self::Any,
            _ => {}
        }
        // The first 256 characters of a range reach every byte that the rest would.
        let leading = || ranges.iter().flat_map(|&(first, last)| (first..=last).take(256));
        let low = leading().filter_map(|member| u8::try_from(member).ok()).collect();
        let squeezed = leading().map(squeeze_char).collect();
        Self::Set(Arc::new(CharSet { ranges, low, squeezed, is_letter }))
    }

    #[inline(always)]
    pub fn matches<S: Symbol>(&self, symbol: S) -> bool {
        if let Self::Number(number) = self { **number == symbol.value() } else { self.has_code(symbol.code()) }
    }

    #[inline(always)]
    pub fn has_code(&self, code: u32) -> bool {
        match self {
            Self::Char(character) => u32::from(*character) == code,
            Self::Set(set) => {
                u8::try_from(code).map_or_else(|_| set.distance(code) == 0, |byte| set.low.contains(byte))
            }
            Self::Any => true,
            Self::Number(_) => false,
        }
    }

    /// Whether every member of `other` is one of this class.
    pub fn includes(&self, other: &Self) -> bool {
        other.ranges().all(|(first, last)| self.ranges().any(|own| own.0 <= first && last <= own.1))
    }

    /// How many symbols at the start of `text` are members.
    #[inline]
    pub fn run_length<S: Symbol>(&self, text: &[S]) -> usize {
        match (self, S::as_bytes(text)) {
            (Self::Any, _) => text.len(),
            (Self::Set(set), Some(bytes)) => bytes.iter().take_while(|&&byte| set.low.contains(byte)).count(),
            _ => text.iter().take_while(|&&symbol| self.matches(symbol)).count(),
        }
    }

    /// How far a value is from the nearest member.
    #[inline]
    pub fn distance(&self, value: Value) -> u128 {
        match self {
            Self::Any => 0,
            Self::Char(character) => value.abs_diff(character.value()),
            Self::Set(set) => set.distance(value as u32).into(),
            Self::Number(number) => value.abs_diff(**number),
        }
    }

    pub fn number(&self) -> Option<Value> {
        if let Self::Number(number) = self { Some(**number) } else { None }
    }

    /// The characters whose code points are within `delta` of a member's.
    pub fn widened(&self, delta: u64) -> Self {
        let delta = delta.min(char::MAX.into()) as u32;
        let lower = |end: char| char::from_u32(u32::from(end).saturating_sub(delta)).unwrap_or('\u{E000}');
        let raise = |end: char| char::from_u32((u32::from(end) + delta).min(char::MAX.into())).unwrap_or('\u{D7FF}');
        Self::from_ranges(self.ranges().map(|(first, last)| (lower(first), raise(last))))
    }

    #[inline]
    pub fn ranges(&self) -> impl Iterator<Item = (char, char)> {
        let (only, several) = match self {
            Self::Any => (Some(('\0', char::MAX)), &[][..]),
            Self::Char(character) => (Some((*character, *character)), &[][..]),
            Self::Set(set) => (None, &set.ranges[..]),
            Self::Number(_) => (None, &[][..]),
        };
        only.into_iter().chain(several.iter().copied())
    }

    /// The members whose code points are bytes.
    pub fn low_bytes(&self) -> ByteSet {
        match self {
            Self::Char(character) => u8::try_from(*character).into_iter().collect(),
            Self::Set(set) => set.low,
            Self::Any | Self::Number(_) => ByteSet::ALL,
        }
    }

    pub fn squeezed_bytes(&self) -> ByteSet {
        match self {
            Self::Char(character) => ByteSet::of(squeeze_char(*character)),
            Self::Set(set) => set.squeezed,
            Self::Any | Self::Number(_) => ByteSet::ALL,
        }
    }

    /// Whether this is one character, perhaps in any case.
    pub fn is_letter(&self) -> bool {
        matches!(self, Self::Char(_)) || matches!(self, Self::Set(set) if set.is_letter)
    }
}

impl CharSet {
    fn distance(&self, code: u32) -> u32 {
        let next = self.ranges.partition_point(|range| u32::from(range.1) < code);
        let above = self.ranges.get(next).map(|range| u32::from(range.0).saturating_sub(code));
        let below = next.checked_sub(1).map(|previous| code - u32::from(self.ranges[previous].1));
        above.into_iter().chain(below).min().unwrap_or(u32::MAX)
    }
}
