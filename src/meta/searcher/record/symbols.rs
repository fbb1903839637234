//! Gives verifiers the symbols of a window. Only windows are decoded, so one accent in a long record costs little.

use std::ops::Range;

use bstr::ByteSlice;

use super::seams::Seams;
use crate::meta::QueryInfo;
use crate::text::decimal::Value;
use crate::text::{Decoded, Symbols, Text};

/// One record. Positions in it count bytes, and for numbers each byte stands for a value.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub text: Text<'a>,
    pub values: Option<&'a [Value]>,
    /// Whether its last byte is the CR of a CRLF ending.
    pub has_carriage_return: bool,
    pub seams: Option<Seams<'a>>,
}

impl Record<'_> {
    pub fn len(self) -> usize {
        self.text.bytes.len()
    }

    /// Where the record ends for this branch.
    #[inline]
    pub fn end(self, info: &QueryInfo, branch: u32) -> usize {
        self.len() - usize::from(self.has_carriage_return && !info.query.branches[branch as usize].sees_carriage_return)
    }
}

/// The stretch of the record in hand that was read last.
#[derive(Default)]
pub struct Decoder {
    stretch: Option<Range<usize>>,
    form: Known,
    decoded: Decoded,
}

/// What is known of a stretch. It is checked, or decoded, only when a verifier needs that.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Known {
    /// Its bytes serve as its symbols.
    #[default]
    Plain,
    /// They do not, and it may or may not be valid UTF-8.
    Wide,
    Utf8,
    Invalid,
    Decoded,
}

/// Some of a record's symbols: a window, and all around it that assertions can see.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub symbols: Symbols<'a>,
    /// Where they start in the record.
    start: usize,
}

impl Decoder {
    /// Turns to another record.
    pub fn forget(&mut self) {
        self.stretch = None;
    }

    /// The symbols for a window whose ends are edges of characters, in a record that is taken to stop at `end`.
    #[inline]
    pub fn read<'a>(
        &'a mut self,
        info: &QueryInfo,
        record: Record<'a>,
        end: usize,
        window: Range<usize>,
    ) -> Surroundings<'a> {
        match record.values {
            Some(values) => Surroundings { symbols: Symbols::Values(&values[..end]), start: 0 },
            None if !record.text.is_wide && record.seams.is_none() => {
                Surroundings { symbols: Symbols::Bytes(&record.text.bytes[..end]), start: 0 }
            }
            None => {
                let stretch = self.turn_to(info, record, end, window);
                self.decode(record.text.bytes, stretch)
            }
        }
    }

    fn decode<'a>(&'a mut self, bytes: &'a [u8], stretch: Range<usize>) -> Surroundings<'a> {
        if !matches!(self.form, Known::Plain | Known::Decoded) {
            self.decoded.read(&bytes[stretch.clone()]);
            self.form = Known::Decoded;
        }
        let start = stretch.start;
        let symbols =
            if self.form == Known::Plain { Symbols::Bytes(&bytes[stretch]) } else { Symbols::Chars(&self.decoded) };
        Surroundings { symbols, start }
    }

    /// The stretch that [`Self::read`] would decode for a window, if it is valid UTF-8 and has not been decoded yet.
    pub fn utf8_around(
        &mut self,
        info: &QueryInfo,
        record: Record,
        end: usize,
        window: Range<usize>,
    ) -> Option<Range<usize>> {
        let stretch = self.turn_to(info, record, end, window);
        if self.form == Known::Wide {
            self.form = if record.text.bytes[stretch.clone()].is_utf8() { Known::Utf8 } else { Known::Invalid };
        }
        (self.form == Known::Utf8).then_some(stretch)
    }

    /// Takes in hand a stretch that holds a window and all that its assertions see, unless it has one.
    pub fn turn_to(&mut self, info: &QueryInfo, record: Record, end: usize, window: Range<usize>) -> Range<usize> {
        let text = Text { bytes: &record.text.bytes[..end], ..record.text };
        // Only look-around sees further than the next symbol.
        let seen = if info.may_give_up() { info.overall_extent().widen(text, window, 0..end) } else { window };
        let needed = text.floor(seen.start.saturating_sub(1))..text.ceiling(end.min(seen.end + 1));
        if let Some(known) = &self.stretch
            && known.start <= needed.start
            && (needed.end..=end).contains(&known.end)
        {
            return known.clone();
        }
        let places = record.seams.map(|seams| seams.within(needed.clone())).unwrap_or_default();
        self.form = if places.is_empty() && text.is_narrow_in(needed.clone()) { Known::Plain } else { Known::Wide };
        for (seams, at) in record.seams.into_iter().cycle().zip(places) {
            self.decode(text.bytes, needed.clone());
            seams.judge(at, info.query.options.edges, &mut self.decoded, needed.start);
        }
        self.stretch.insert(needed).clone()
    }
}

impl Surroundings<'_> {
    /// Whether its symbols lie just where the record's bytes do.
    pub fn is_in_place(self) -> bool {
        self.start == 0 && !matches!(self.symbols, Symbols::Chars(_))
    }

    /// The symbols that a range of the record covers.
    #[inline]
    pub fn indices(self, range: Range<usize>) -> Range<usize> {
        let (start, end) = (range.start - self.start, range.end - self.start);
        if let Symbols::Chars(decoded) = self.symbols { decoded.index(start)..decoded.index(end) } else { start..end }
    }

    /// The range of the record that some symbols cover.
    #[inline]
    pub fn offsets(self, range: Range<usize>) -> Range<usize> {
        let offset =
            |index: usize| if let Symbols::Chars(decoded) = self.symbols { decoded.offset(index) } else { index };
        self.start + offset(range.start)..self.start + offset(range.end)
    }
}
