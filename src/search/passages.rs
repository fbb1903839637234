//! Cuts the input of a search across lines into chunks that no match crosses.

use anyhow::Result;

use crate::Matcher;
use crate::input::{Cutter, Lines};

/// Cuts after whole lines: anywhere if matches stay within one, and otherwise where the matcher finds it quiet.
pub struct Passages<'a> {
    matcher: &'a Matcher,
    /// A chunk ends after the line that reaches this length.
    limit: usize,
}

/// The size of a first chunk that is searched under a budget yet to be lowered, and so slowly.
const CAUTIOUS: usize = 1 << 11;

impl<'a> Passages<'a> {
    /// With `starts_small`, chunks double in size from a few lines.
    pub fn new(matcher: &'a Matcher, starts_small: bool) -> Self {
        Self { matcher, limit: if starts_small && matcher.barrier().is_some() { CAUTIOUS } else { usize::MAX } }
    }
}

impl Cutter for Passages<'_> {
    type Note = ();
    const SIZE: usize = Lines::SIZE;

    fn cut(&mut self, data: &[u8], seen: usize, is_last: bool) -> Result<Option<(usize, ())>> {
        let (matcher, terminator) = (self.matcher, self.matcher.query().options.terminator);
        if let Some(at) = data.get(self.limit.max(seen)..).and_then(|rest| memchr::memchr(terminator, rest)) {
            let length = self.limit.max(seen) + at + 1;
            self.limit = if self.limit < Self::SIZE { 2 * self.limit } else { usize::MAX };
            return Ok(Some((length, ())));
        }
        let lines = Lines(Some(terminator)).cut(data, seen, is_last)?;
        if is_last || lines.is_none() || matcher.barrier().is_some() {
            return Ok(lines);
        }
        Ok(matcher.last_quiet_line_start(data).map(|length| (length, ())))
    }
}
