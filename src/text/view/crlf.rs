//! Makes each CRLF one LF, so that in a search across lines it is one symbol.

use super::step::{Ruling, Step};
use super::suspects::Suspects;

#[derive(Debug)]
pub struct JoinCrlf;

impl Step for JoinCrlf {
    fn name(&self) -> &'static str {
        "with CRLF as LF"
    }

    fn suspects(&self) -> Suspects<'_> {
        Suspects::of(&[b'\r'..=b'\r'])
    }

    #[inline]
    fn judge<'a>(&self, text: &[u8], _: usize, at: usize, _: &'a mut String) -> Ruling<'a> {
        if text.get(at + 1) == Some(&b'\n') { Ruling::Replace(at..at + 2, "\n") } else { Ruling::Keep(at + 1) }
    }
}
