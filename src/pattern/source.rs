//! A pattern as it was written.

use std::sync::Arc;

use super::fault::Fault;
use super::numbers;
use crate::error::{Error, PatternPlace};
use crate::text::decimal::Decimal;

#[derive(Clone, Debug, Default)]
pub struct PatternText {
    pub text: String,
    pub name: Option<String>,
    /// The list and line that it came from.
    pub origin: Option<(Arc<str>, usize)>,
}

impl PatternText {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// The numbers of a pattern that is a series, with nothing for each gap.
    pub fn numbers(&self) -> Vec<Option<Decimal>> {
        numbers::parse(&self.text).unwrap_or_default().iter().map(numbers::NumberItem::number).collect()
    }

    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.text)
    }

    /// The error for a fault in this pattern, which has this index in its query.
    pub(super) fn error(&self, pattern: usize, fault: Fault) -> Error {
        let origin = self.origin.as_ref().map(|(list, line)| format!("{list}:{line}: "));
        // A parser may point at a character by its first byte, or just past the end.
        let is_boundary = |at: &usize| self.text.is_char_boundary(*at);
        let end = (fault.place.end..self.text.len()).find(is_boundary).unwrap_or(self.text.len());
        let place = PatternPlace { pattern, text: self.text.clone(), range: fault.place.start.min(end)..end, origin };
        Error::in_pattern(place, fault.message)
    }
}
