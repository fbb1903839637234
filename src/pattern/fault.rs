//! An error in a pattern, and how it is pointed at.

use std::fmt::Write;
use std::ops::Range;

use super::Source;

/// Characters shown on each side of the fault.
const CONTEXT: usize = 40;

#[derive(Debug)]
pub struct Fault {
    pub message: String,
    /// Bytes of the pattern.
    pub place: Range<usize>,
}

pub type Parsed<T> = Result<T, Fault>;

impl Fault {
    pub fn new(place: Range<usize>, message: impl Into<String>) -> Self {
        Self { message: message.into(), place }
    }

    pub fn in_source(&self, source: &Source) -> anyhow::Error {
        let mut report = String::new();
        if let Some((file, line)) = &source.origin {
            let _ = write!(report, "{file}:{line}: ");
        }
        let index = |offset: usize| source.text.char_indices().take_while(|&(at, _)| at < offset).count();
        let (start, end) = (index(self.place.start), index(self.place.end));
        let (first, marked) = (start.saturating_sub(CONTEXT), end.saturating_sub(start).clamp(1, CONTEXT));
        let visible = |character: char| if character.is_control() { ' ' } else { character };
        let shown: String =
            source.text.chars().skip(first).take(start - first + marked + CONTEXT).map(visible).collect();
        let (indent, carets) = (" ".repeat(start - first), "^".repeat(marked));
        anyhow::anyhow!("{report}bad pattern: {}\n    {shown}\n    {indent}{carets}", self.message)
    }
}
