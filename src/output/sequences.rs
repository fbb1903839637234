//! Prints the spans of a sequence: as BED rows, or with their flanks for a person.

use std::io::Write;
use std::ops::Range;

use super::Record;
use super::lines::Printer;
use super::palette::Ink;
use crate::pattern::Cost;

/// A span, in the positions of the forward strand.
#[derive(Clone)]
pub struct SequenceHit {
    pub start: u64,
    pub end: u64,
    pub cost: Cost,
    pub branch: u32,
    pub is_reverse: bool,
    pub excerpt: Option<Box<Excerpt>>,
}

/// A span and its flanks, as its own strand reads.
#[derive(Clone)]
pub struct Excerpt {
    pub letters: Vec<u8>,
    pub span: Range<usize>,
    pub wrong: Vec<Range<usize>>,
}

impl Excerpt {
    pub const FLANK: usize = 10;
}

impl SequenceHit {
    pub(super) fn letters(&self) -> &[u8] {
        self.excerpt.as_ref().map_or(&[], |excerpt| &excerpt.letters[excerpt.span.clone()])
    }

    pub(super) fn strand(&self) -> char {
        if self.is_reverse { '-' } else { '+' }
    }
}

/// The first word of a header line.
pub fn id(header: &[u8]) -> &[u8] {
    header
        .get(1..)
        .unwrap_or_default()
        .split(u8::is_ascii_whitespace)
        .find(|word| !word.is_empty())
        .unwrap_or(b"unnamed")
}

impl Printer<'_> {
    fn label(&self, hit: &SequenceHit) -> &str {
        self.query.sources[self.query.branches[hit.branch as usize].pattern].label()
    }

    pub fn bed_row(&mut self, header: &Record, hit: &SequenceHit) {
        self.text(&Ink::default(), id(header.text));
        let (label, cost) = (self.label(hit).replace(['\t', '\n', '\r'], " "), self.query.show_cost(hit.cost));
        let _ = writeln!(self.out, "\t{}\t{}\t{label}\t{cost}\t{}", hit.start, hit.end, hit.strand());
    }

    pub fn sequence_span(&mut self, header: &Record, hit: &SequenceHit) {
        self.prefix(header, hit.start as usize, hit.start, hit.cost);
        hit.excerpt.iter().for_each(|excerpt| self.highlight(&excerpt.letters, excerpt.span.clone(), &excerpt.wrong));
        self.end_record();
    }

    pub fn excerpt_heading(&mut self, header: &Record) {
        self.name.into_iter().for_each(|name| self.file_name(name, b':'));
        self.text(&self.style.palette.number, header.text);
        self.out.push(b'\n');
    }

    /// Positions count from 1 and include the end, as genome browsers show them.
    pub fn excerpt(&mut self, hit: &SequenceHit) {
        let Some(Excerpt { letters, span, wrong }) = hit.excerpt.as_deref() else { return };
        let _ = write!(self.out, "{:>19} {}  ", format!("{}-{}", hit.start + 1, hit.end), hit.strand());
        let flank = |range: Range<usize>| String::from_utf8_lossy(&letters[range]).to_lowercase();
        let _ = write!(self.out, "{:>width$} ", flank(0..span.start), width = Excerpt::FLANK);
        // Without colour, the wrong letters stand out by their case.
        let mut shown = letters.clone();
        wrong
            .iter()
            .filter(|_| !self.style.palette.is_coloured())
            .for_each(|range| shown[range.clone()].make_ascii_lowercase());
        self.highlight(&shown, span.clone(), wrong);
        let _ = write!(
            self.out,
            " {:<width$}  cost {}",
            flank(span.end..letters.len()),
            self.query.show_cost(hit.cost),
            width = Excerpt::FLANK
        );
        if self.query.sources.len() > 1 {
            let label = format!("  {}", self.label(hit));
            self.text(&self.style.palette.name, label.as_bytes());
        }
        self.out.push(b'\n');
    }
}
