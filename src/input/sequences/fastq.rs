//! FASTQ, wrapped or not. A quality line may start with any character, so only its length tells where it ends.

use std::ops::Range;

use super::SequenceReader;
use crate::input::Flaw;
use crate::simd::{Upcoming, WIDTH};
use crate::text;

/// How far from the end of a chunk a record's start is looked for, before parsing all of it instead.
const LOOK_BACK: usize = 1 << 16;

/// So much is fetched ahead for each record. The CPU does that itself within a longer one.
const FETCHED: usize = 1 << 10;

struct FastqLines<'a> {
    data: &'a [u8],
    at: usize,
    taken: usize,
}

impl<'a> FastqLines<'a> {
    fn new(data: &'a [u8]) -> Self {
        Self { data, at: 0, taken: 0 }
    }

    fn peek(&self) -> Option<u8> {
        self.data.get(self.at).copied()
    }

    /// The next line, without its ending.
    #[inline(always)]
    fn take(&mut self) -> Option<Range<usize>> {
        let start = self.peek().map(|_| self.at)?;
        let end = text::line_end(self.data, start, b'\n');
        (self.at, self.taken) = (self.data.len().min(end + 1), self.taken + 1);
        Some(start..start + self.data[start..end].trim_ascii_end().len())
    }

    /// Passes over one record, handing each line of its sequence to `add_line`. Gives its start and the lines
    /// before that, or nothing at the end.
    #[inline(always)]
    fn record(
        &mut self,
        mut add_line: impl FnMut(Range<usize>) -> Result<(), Flaw>,
    ) -> Result<Option<(usize, usize)>, Flaw> {
        let Some(header) = std::iter::from_fn(|| self.take()).find(|line| !line.is_empty()) else { return Ok(None) };
        let (data, lines_before) = (self.data, self.taken - 1);
        let flaw = |at: usize, message: &str| Err(Flaw::at(data, at, message));
        if data[header.start] != b'@' {
            return flaw(header.start, "a FASTQ record has to start with '@'");
        }
        let (mut letters, mut qualities) = (0, 0);
        while self.peek() != Some(b'+') {
            if self.peek() == Some(b'@') {
                return flaw(self.at, "the FASTQ record before this line has no '+' line");
            }
            let Some(line) = self.take() else {
                if data[header.clone()].contains(&b'\r') {
                    return flaw(header.start, super::BARE_RETURNS);
                }
                return flaw(header.start, "this FASTQ record is cut off before its '+' line");
            };
            letters += line.len();
            add_line(line)?;
        }
        self.take();
        let first_quality = self.at;
        if letters == 0 && self.peek() != Some(b'@') {
            qualities += self.take().map_or(0, |line| line.len());
        }
        while qualities < letters {
            let Some(line) = self.take() else {
                return flaw(header.start, "this FASTQ record is cut off: it has fewer qualities than letters");
            };
            qualities += line.len();
        }
        if qualities > letters {
            return flaw(
                first_quality,
                &format!("the qualities do not have the length of the sequence, which is {letters}"),
            );
        }
        Ok(Some((header.start, lines_before)))
    }

    /// Whether a record of just four lines comes next, in a form that wrapped qualities would not take by chance.
    fn has_plain_record(&mut self) -> bool {
        let data = self.data;
        let [Some(header), Some(letters), Some(plus), Some(qualities)] =
            [(); 4].map(|()| self.take().map(|line| &data[line]))
        else {
            return false;
        };
        let is_sequence = letters.iter().all(|letter| letter.is_ascii_alphabetic() || *letter == b'.');
        let repeats_header =
            plus.strip_prefix(b"+").is_some_and(|name| name.is_empty() || Some(name) == header.get(1..));
        header.starts_with(b"@") && is_sequence && repeats_header && letters.len() == qualities.len()
    }
}

/// The end of the last whole record.
pub fn cut(data: &[u8]) -> Option<usize> {
    let data = &data[..memchr::memrchr(b'\n', data)? + 1];
    let recent = data.len().saturating_sub(LOOK_BACK);
    let starts_record = |&at: &usize| {
        let mut lines = FastqLines::new(&data[at..]);
        lines.has_plain_record() && lines.has_plain_record()
    };
    let known = memchr::memrchr_iter(b'\n', &data[recent..]).map(|at| recent + at + 1).find(starts_record).unwrap_or(0);
    // A flaw counts the lines before it, so it must not see those of the whole chunk.
    let (mut lines, mut whole) = (FastqLines::new(&data[known..]), known);
    loop {
        let outcome = lines.record(|_| Ok(()));
        let at = known + lines.at;
        match outcome {
            // A record without letters may still have its empty quality line to come.
            Ok(Some(_)) if at < data.len() || !ends_with_plus_line(data) => whole = at,
            // What is wrong before the end will stay wrong, and is left for the chunk's reader to report.
            Err(_) if at < data.len() => return Some(data.len()),
            _ => return (whole > 0).then_some(whole),
        }
    }
}

fn ends_with_plus_line(data: &[u8]) -> bool {
    data[text::line_start(data, data.len() - 1, b'\n')] == b'+'
}

/// Tells how many lines end in the chunk.
pub fn read(reader: &mut SequenceReader) -> Result<usize, Flaw> {
    let (mut lines, upcoming) = (FastqLines::new(reader.data), Upcoming::within(reader.data));
    while let Some((start, lines_before)) = lines.record(|line| reader.add(line, |_| false).map(drop))? {
        (0..(lines.at - start).min(FETCHED)).step_by(WIDTH).for_each(|offset| upcoming.fetch(start + offset));
        reader.finish(start..lines.at, lines_before, true, false);
    }
    Ok(lines.taken - usize::from(!reader.data.ends_with(b"\n")))
}
