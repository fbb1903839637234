//! IUPAC nucleotide codes, written out.

use super::model::{Symbol, character};

/// Each code, its complement, and its bases.
#[rustfmt::skip]
const CODES: [(char, char, &str); 16] = [
    ('A', 'T', "A"), ('C', 'G', "C"), ('G', 'C', "G"), ('T', 'A', "T"), ('U', 'A', "T"), ('N', 'N', "ACGT"),
    ('R', 'Y', "AG"), ('Y', 'R', "CT"), ('S', 'S', "CG"), ('W', 'W', "AT"), ('K', 'M', "GT"), ('M', 'K', "AC"),
    ('B', 'V', "CGT"), ('V', 'B', "ACG"), ('D', 'H', "AGT"), ('H', 'D', "ACT"),
];

fn code(symbol: Symbol) -> (char, char, &'static str) {
    CODES.into_iter().find(|code| code.0 == character(symbol)).unwrap()
}

/// Whether the codes of a pattern allow every base that a letter of the text may stand for.
pub fn allows(codes: &[Symbol], letter: Symbol) -> bool {
    code(letter).2.chars().all(|base| codes.iter().any(|&allowed| code(allowed).2.contains(base)))
}

pub fn reverse_complement(sequence: &[Symbol]) -> Vec<Symbol> {
    sequence.iter().rev().map(|&symbol| code(symbol).1 as Symbol).collect()
}
