//! Reads each line as a series of numbers.

use std::ops::Range;

use crate::text::decimal::{Decimal, NOT_A_NUMBER, Value};
use crate::text::{Digest, Scale};

/// The lines of a chunk, with a value and a byte for each token, and a line feed after each line.
#[derive(Default)]
pub struct Series {
    pub values: Vec<Value>,
    pub digest: Vec<u8>,
    /// Where each line starts among the values, and in the text.
    starts: Vec<(usize, usize)>,
}

#[inline(always)]
fn is_separator(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b',' | b';' | b'\r' | b'\n')
}

pub fn tokens(line: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + line[end..].iter().position(|&byte| !is_separator(byte))?;
        end = start + line[start..].iter().take_while(|&&byte| !is_separator(byte)).count();
        Some(start..end)
    })
}

impl Series {
    pub fn read(&mut self, text: &[u8], terminator: u8, scale: Scale, digest: Digest) {
        self.values.clear();
        self.digest.clear();
        self.starts.clear();
        let mut start = 0;
        while start < text.len() {
            let (first, end) = (self.values.len(), crate::text::line_end(text, start, terminator));
            self.starts.push((first, start));
            self.read_line(&text[start..end], scale);
            digest.extend(&self.values[first..], &mut self.digest);
            self.values.push(NOT_A_NUMBER);
            self.digest.push(b'\n');
            start = end + 1;
        }
    }

    fn read_line(&mut self, mut rest: &[u8], scale: Scale) {
        loop {
            match Decimal::parse_short(rest, b'.') {
                Some((number, length)) if rest.get(length).is_none_or(|&byte| is_separator(byte)) => {
                    self.values.push(scale.value(number));
                    rest = rest.get(length + 1..).unwrap_or_default();
                }
                _ => {
                    let Some(token) = tokens(rest).next() else { return };
                    self.values.push(
                        Decimal::parse(&rest[token.clone()], b'.').map_or(NOT_A_NUMBER, |number| scale.value(number)),
                    );
                    rest = rest.get(token.end + 1..).unwrap_or_default();
                }
            }
        }
    }

    /// Where in the text the line starts that holds the value, or the line feed, of this index.
    pub fn line_start(&self, index: usize) -> usize {
        self.starts[self.starts.partition_point(|start| start.0 <= index) - 1].1
    }
}
