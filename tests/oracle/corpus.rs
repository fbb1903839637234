//! Lays the lines of a case out as bytes, with what the oracle says of each.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use fastrand::Rng;

use super::brute::{Span, all_spans};
use super::model::{LINE_FEED, Query, Symbol, Syntax, character, decimal};
use super::seeds::pick;
use super::{messy, spans};

/// A query and the lines to search. Under `--multiline` there is one line, which holds line feeds.
pub struct Case {
    pub query: Query,
    pub lines: Vec<Vec<Symbol>>,
    /// The lines are drawn again and again until the text has so many bytes. Their matches then fall across every kind
    /// of edge, at no more cost to the oracle.
    pub size: usize,
}

impl Case {
    pub fn new(query: Query, lines: impl Into<Vec<Vec<Symbol>>>) -> Self {
        Self { query, lines: lines.into(), size: 0 }
    }

    pub fn repeated_to(self, size: usize) -> Self {
        Self { size, ..self }
    }
}

/// One line. Its spans count symbols.
pub struct Line {
    pub symbols: Vec<Symbol>,
    /// Without the line feed that ends it, but with any CR.
    pub bytes: Vec<u8>,
    /// Where each symbol lies in the bytes.
    pub places: Vec<Range<usize>>,
    pub all: Vec<Span>,
    /// The lowest cost, if the line is selected.
    pub cost: Option<i64>,
    pub shown: Vec<Span>,
    pub overlapping: Vec<Span>,
}

impl Line {
    fn new(random: &mut Rng, query: &Query, symbols: Vec<Symbol>) -> Self {
        let (mut bytes, mut places) = (Vec::new(), Vec::new());
        let (is_windows_1252, is_crlf) = (random.usize(..4) == 0, random.usize(..6) == 0 && !query.sequences);
        for &symbol in &symbols {
            let start = bytes.len();
            match symbol {
                _ if query.syntax == Syntax::Numbers => bytes.extend(decimal(symbol).bytes()),
                LINE_FEED if is_crlf => bytes.extend(b"\r\n"),
                0xC0..=0xFF if is_windows_1252 => bytes.push(symbol as u8),
                _ => bytes.extend(character(symbol).to_string().bytes()),
            }
            places.push(start..bytes.len());
            if query.syntax == Syntax::Numbers {
                bytes.extend(pick(random, &[" ", " ", ",", "\t", "; "]).bytes());
            }
        }
        if is_crlf && !query.multiline {
            bytes.push(b'\r');
        }
        let [all, shown, overlapping] = if query.messy.is_some() {
            messy::spans_of(query, &symbols)
        } else {
            let all = all_spans(query, &symbols);
            let (shown, overlapping) = (spans::shown(query, &symbols, &all), spans::overlapping(&all));
            [all, shown, overlapping]
        };
        let cost = all.iter().map(|span| span.cost).min();
        Self { symbols, bytes, places, all, cost, shown, overlapping }
    }

    /// The bytes of a span that is not empty.
    pub fn place(&self, span: &Span) -> Range<usize> {
        self.places[span.start].start..self.places[span.end - 1].end
    }

    /// The bytes of some symbols, which may be none.
    pub fn text(&self, symbols: Range<usize>) -> Vec<u8> {
        self.places[symbols].iter().flat_map(|place| &self.bytes[place.clone()]).copied().collect()
    }
}

pub struct Corpus {
    pub query: Query,
    pub text: Vec<u8>,
    /// The lines of the case, with which the text begins.
    pub distinct: Rc<[Line]>,
    /// For each line of the text, its offset and its index in `distinct`.
    order: Vec<(usize, usize)>,
}

impl Corpus {
    pub fn new(random: &mut Rng, Case { query, lines, size }: Case) -> Self {
        let distinct = Rc::<[Line]>::from_iter(lines.into_iter().map(|symbols| Line::new(random, &query, symbols)));
        let (mut order, mut text) = (Vec::new(), Vec::new());
        while order.len() < distinct.len() || text.len() < size {
            let index = if order.len() < distinct.len() { order.len() } else { random.usize(..distinct.len()) };
            order.push((text.len(), index));
            text.extend_from_slice(&distinct[index].bytes);
            text.push(b'\n');
        }
        let may_end_bare = !matches!(text[..], [b'\n'] | [.., b'\n' | b'\r', b'\n']);
        if query.multiline || may_end_bare && random.bool() {
            text.pop();
        }
        Self { query, text, distinct, order }
    }

    /// The start of the text, which has each line once.
    pub fn without_repeats(&self) -> Self {
        let (order, repeats) = self.order.split_at(self.distinct.len());
        let text = self.text[..repeats.first().map_or(self.text.len(), |&(offset, _)| offset)].to_vec();
        Self { query: self.query.clone(), text, distinct: self.distinct.clone(), order: order.to_vec() }
    }

    /// Each line of the text, with its offset.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &Line)> {
        self.order.iter().map(|&(offset, index)| (offset, &self.distinct[index]))
    }

    /// For each line of the text, its index in `distinct`.
    pub fn indices(&self) -> impl Iterator<Item = usize> {
        self.order.iter().map(|&(_, index)| index)
    }

    pub fn has_spans(&self) -> bool {
        self.distinct.iter().any(|line| !line.shown.is_empty())
    }

    pub fn occurs(&self, pattern: usize) -> bool {
        self.distinct.iter().any(|line| line.all.iter().any(|span| span.pattern == pattern))
    }
}

/// The query and the start of the text, for the message of a failed test.
impl fmt::Display for Corpus {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{:?} on {} bytes:", self.query.arguments(), self.text.len())?;
        for (number, line) in (1..=40).zip(self.distinct.iter()) {
            writeln!(formatter, "{number:4} {:.500}", format!("{:?}", String::from_utf8_lossy(&line.bytes)))?;
        }
        Ok(())
    }
}
