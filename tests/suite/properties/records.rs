//! Random records of FASTA and FASTQ, and what the oracle finds on their strands.

use crate::oracle::brute::{Span, all_spans};
use crate::oracle::generate::Generator;
use crate::oracle::model::{Query, Symbol, letters};
use crate::oracle::nucleotide::reverse_complement;

#[derive(Clone)]
pub struct Read {
    pub id: String,
    pub symbols: Vec<Symbol>,
    pub is_lower_case: bool,
    /// Only FASTQ has them.
    pub qualities: Option<Vec<u8>>,
}

impl Read {
    /// Its qualities look like headers.
    pub fn new(generator: &mut Generator, id: String, symbols: Vec<Symbol>, is_fastq: bool) -> Self {
        let qualities = is_fastq.then(|| symbols.iter().map(|_| generator.pick(b"@>+;#5AI")).collect());
        Self { id, symbols, is_lower_case: generator.one_in(4), qualities }
    }

    pub fn turned(&self) -> Self {
        let qualities = self.qualities.as_ref().map(|qualities| qualities.iter().rev().copied().collect());
        Self { symbols: reverse_complement(&self.symbols), qualities, ..self.clone() }
    }

    pub fn cut(&self, kept: std::ops::Range<usize>) -> Self {
        let qualities = self.qualities.as_ref().map(|qualities| qualities[kept.clone()].to_vec());
        Self { symbols: self.symbols[kept].to_vec(), qualities, ..self.clone() }
    }
}

/// How a file lays its records out.
#[derive(Clone, Copy)]
pub struct Wrapping {
    width: usize,
    ending: &'static str,
}

impl Wrapping {
    pub fn any(generator: &mut Generator) -> Self {
        Self { width: generator.pick(&[7, 60, 64, usize::MAX]), ending: generator.pick(&["\n", "\n", "\r\n"]) }
    }

    pub fn on_one_line(self) -> Self {
        Self { width: usize::MAX, ..self }
    }

    pub fn record(self, read: &Read) -> String {
        let Self { width, ending } = self;
        let wrapped = |text: &[u8]| {
            let lines = Vec::from_iter(text.chunks(width).map(|line| str::from_utf8(line).unwrap()));
            lines.join(ending) + ending
        };
        let sequence = if read.is_lower_case { letters(&read.symbols).to_lowercase() } else { letters(&read.symbols) };
        let body = format!("{} ACGT{ending}{}", read.id, wrapped(sequence.as_bytes()));
        match &read.qualities {
            Some(qualities) => format!("@{body}+{ending}{}", wrapped(qualities)),
            None => format!(">{body}"),
        }
    }

    pub fn file(self, reads: &[Read]) -> String {
        reads.iter().map(|read| self.record(read)).collect()
    }
}

/// Records of either format with these sequences. With `both_strands`, every other one is turned.
pub fn reads(generator: &mut Generator, sequences: Vec<Vec<Symbol>>, both_strands: bool) -> Vec<Read> {
    let is_fastq = generator.one_in(2);
    let read = |(index, symbols)| {
        let read = Read::new(generator, format!("r{index}"), symbols, is_fastq);
        if both_strands && index % 2 == 0 { read.turned() } else { read }
    };
    sequences.into_iter().enumerate().map(read).collect()
}

pub fn strands_flag(both_strands: bool) -> &'static str {
    if both_strands { "--both-strands" } else { "--fasta" }
}

/// The record as each strand that is searched reads, with that strand's sign.
pub fn strands(read: &Read, both_strands: bool) -> impl Iterator<Item = (Read, char)> {
    [(read.clone(), '+')].into_iter().chain(both_strands.then(|| (read.turned(), '-')))
}

pub fn lowest_cost(query: &Query, read: &Read) -> Option<i64> {
    all_spans(query, &read.symbols).iter().map(|span| span.cost).min()
}

/// The BED rows of a search for one pattern, given the `spans` of each strand in its own positions.
pub fn bed(query: &Query, reads: &[Read], both_strands: bool, spans: impl Fn(&[Symbol]) -> Vec<Span>) -> String {
    let mut rows = String::new();
    for read in reads {
        let (length, mut hits) = (read.symbols.len(), Vec::new());
        for (strand, sign) in strands(read, both_strands) {
            for Span { start, end, cost, .. } in spans(&strand.symbols) {
                let start_in_forward = if sign == '+' { start } else { (2 * length - end) % length };
                hits.push((start_in_forward, start_in_forward + end - start, sign, cost));
            }
        }
        hits.sort();
        for (start, end, sign, cost) in hits {
            rows += &format!("{}\t{start}\t{end}\t{}\t{cost}\t{sign}\n", read.id, query.label(0));
        }
    }
    rows
}
