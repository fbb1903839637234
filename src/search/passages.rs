//! Cuts the input of a search across lines into chunks that no match crosses.

use anyhow::Result;

use crate::Matcher;
use crate::input::{Cutter, Lines};

/// Cuts after whole lines: anywhere if matches stay within one, and otherwise where the matcher finds it quiet.
pub struct Passages<'a>(pub &'a Matcher);

impl Cutter for Passages<'_> {
    type Note = ();
    const SIZE: usize = Lines::SIZE;

    fn cut(&mut self, data: &[u8], seen: usize, is_last: bool) -> Result<Option<(usize, ())>> {
        let (matcher, terminator) = (self.0, self.0.query().options.terminator);
        let lines = Lines(Some(terminator)).cut(data, seen, is_last)?;
        if is_last || lines.is_none() || matcher.barrier().is_some() {
            return Ok(lines);
        }
        Ok(matcher.last_quiet_line_start(data).map(|length| (length, ())))
    }
}
