//! Takes the text of one record apart, and puts a part of it together again.

use std::borrow::Cow;
use std::ops::Range;

use bstr::ByteSlice;

use super::letters::{is_letter, uncommented};
use crate::simd::Isa;
use crate::text::{self, nucleotide};

/// A FASTA or FASTQ record, with its letters in the case that they were written in.
pub struct SequenceFields<'a> {
    /// With its line ending.
    header: &'a [u8],
    letters: Cow<'a, [u8]>,
    /// FASTQ's `+` line with its ending, and a quality for each letter.
    qualities: Option<(&'a [u8], Cow<'a, [u8]>)>,
}

/// The first line with its ending, and the rest.
fn first_line(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.len().min(text::line_end(text, 0, b'\n') + 1))
}

impl<'a> SequenceFields<'a> {
    /// `text` is a record that has been read without a flaw.
    pub fn of(text: &'a [u8]) -> Self {
        let (header, body) = first_line(text);
        let (line, rest) = first_line(body);
        let (plus, qualities) = first_line(rest);
        let (letters, qualities) = (line.trim_ascii_end(), qualities.trim_ascii_end());
        // Without an early exit, this is compiled to vectors.
        let is_plain = letters.iter().fold(true, |is_plain, letter| is_plain & letter.is_ascii_alphabetic());
        match header.first() {
            Some(b'@') if is_plain && plus.starts_with(b"+") && qualities.len() == letters.len() => {
                Self { header, letters: letters.into(), qualities: Some((plus, qualities.into())) }
            }
            Some(b'@') => Self::of_wrapped_fastq(header, body),
            _ if is_plain && rest.is_empty() => Self { header, letters: letters.into(), qualities: None },
            _ => {
                let mut letters =
                    Vec::from_iter(body.lines().flat_map(uncommented).copied().filter(|&byte| is_letter(byte)));
                letters.pop_if(|last| *last == b'*');
                Self { header, letters: letters.into(), qualities: None }
            }
        }
    }

    fn of_wrapped_fastq(header: &'a [u8], body: &'a [u8]) -> Self {
        let length = body.lines_with_terminator().take_while(|line| !line.starts_with(b"+")).map(<[u8]>::len).sum();
        let (sequence, rest) = body.split_at(length);
        let (plus, rest) = first_line(rest);
        let mut written = rest.lines().flat_map(<[u8]>::trim_ascii_end).copied();
        let (mut letters, mut qualities) = (Vec::new(), Vec::new());
        for line in sequence.lines().map(<[u8]>::trim_ascii_end) {
            let comment = uncommented(line).len();
            for ((at, &byte), quality) in line.iter().enumerate().zip(&mut written) {
                if at < comment && is_letter(byte) {
                    letters.push(byte);
                    qualities.push(quality);
                }
            }
        }
        letters.pop_if(|last| *last == b'*');
        qualities.truncate(letters.len());
        Self { header, letters: letters.into(), qualities: Some((plus, qualities.into())) }
    }

    /// The number of letters.
    pub fn len(&self) -> usize {
        self.letters.len()
    }

    /// Turns the record to its other strand.
    pub fn turn(&mut self, isa: Isa, is_rna_file: bool) {
        let mut turned = Vec::new();
        nucleotide::reverse_complement(isa, &self.letters.to_ascii_uppercase(), is_rna_file, &mut turned);
        for (letter, original) in turned.iter_mut().zip(self.letters.iter().rev()) {
            if original.is_ascii_lowercase() {
                letter.make_ascii_lowercase();
            }
        }
        self.letters = turned.into();
        if let Some((_, qualities)) = &mut self.qualities {
            qualities.to_mut().reverse();
        }
    }

    /// Writes the record with only these letters, on one line. A range that passes their end goes on from their start.
    pub fn write(&self, range: Range<usize>, out: &mut Vec<u8>) {
        let ending: &[u8] = if self.header.ends_with(b"\r\n") { b"\r\n" } else { b"\n" };
        let in_turn = |turn: usize| {
            let [start, end] = [range.start, range.end].map(|at| at.saturating_sub(turn * self.len()).min(self.len()));
            start..end
        };
        let mut write_lines = |heading: &[u8], row: &[u8]| {
            out.extend_from_slice(heading);
            if !heading.ends_with(b"\n") {
                out.extend_from_slice(ending);
            }
            out.extend_from_slice(&row[in_turn(0)]);
            out.extend_from_slice(&row[in_turn(1)]);
            out.extend_from_slice(ending);
        };
        write_lines(self.header, &self.letters);
        if let Some((plus, qualities)) = &self.qualities {
            write_lines(plus, qualities);
        }
    }
}
