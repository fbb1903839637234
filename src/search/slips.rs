//! Notices queries that are legal, but unlikely to be what was meant.

use crate::input::sequences::Molecule;
use crate::output::Warning;
use crate::pattern::{Alphabet, Branch, Node, PatternText, Query, Syntax};
use crate::text::nucleotide;

/// A slip in a list of patterns shows among its first ones.
const MOST_PATTERNS: usize = 100;

/// In lines of text, a shorter pattern of codes may well be a word of a header, such as RNA.
const SHORTEST_PRIMER: usize = 6;

/// Whether lines of text are nucleotides is judged from so many bytes.
const GLANCE: usize = 64;

/// The slips that show in the query alone.
pub fn in_query(query: &Query) -> impl Iterator<Item = Warning> {
    let (options, sources) = (&query.options, || query.sources.iter().take(MOST_PATTERNS));
    let bounds_characters =
        options.syntax != Syntax::Numbers && options.distance.delta.or(options.distance.gamma).is_some();
    let numbers = |source: &PatternText| source.numbers().iter().flatten().count();
    let digits = sources().find(|source| bounds_characters && numbers(source) > 0);
    let lone_number = sources().find(|source| options.distance.shape.is_some() && numbers(source) == 1);
    let label = |source: &PatternText| source.label().to_owned();
    let slips = [
        no_letter(query),
        query.pattern_that_always_matches().map(|source| Warning::BudgetCoversPattern { pattern: label(source) }),
        digits.map(|source| Warning::DigitsAsCharacters { pattern: label(source) }),
        (lone_number.map(|source| Warning::ShapeOfOneNumber { pattern: label(source) }))
            .or_else(|| query.constant_pattern().map(|source| Warning::ConstantPattern { pattern: label(source) })),
    ];
    slips.into_iter().flatten()
}

/// A pattern for sequences with a space, a digit or a comma, as when it was pasted with its name or its ends marked.
fn no_letter(query: &Query) -> Option<Warning> {
    if !query.options.in_sequences {
        return None;
    }
    query.branches.iter().take(MOST_PATTERNS).find_map(|branch| {
        let stray =
            letters_of(branch).into_iter().find(|letter| matches!(letter, b' ' | b'\t' | b',' | b'0'..=b'9'))?;
        Some(Warning::NoLetter { pattern: query.sources[branch.pattern].label().to_owned(), character: stray.into() })
    })
}

/// The slips that show once the start of an input is seen. What the query alone decides is worked out once.
pub struct InputSlips<'q> {
    query: &'q Query,
    /// The patterns that are written in nucleotide codes, with their letters.
    primers: Vec<(&'q PatternText, Vec<u8>)>,
}

impl<'q> InputSlips<'q> {
    pub fn new(query: &'q Query) -> Self {
        let primer = |branch: &Branch| {
            let letters = letters_of(branch);
            let is_nucleotides = letters.iter().all(|&letter| nucleotide::bases(letter).is_some());
            // A run of N is how the gaps of an assembly are found.
            let is_literal = letters.iter().all(|&letter| letter == b'N');
            let is_long = query.options.in_sequences || letters.len() >= SHORTEST_PRIMER;
            (is_nucleotides && !is_literal && is_long).then(|| (&query.sources[branch.pattern], letters))
        };
        Self { query, primers: query.branches.iter().take(MOST_PATTERNS).filter_map(primer).collect() }
    }

    pub(super) fn find(&self, head: &[u8]) -> Option<Warning> {
        let options = &self.query.options;
        if options.alphabet == Alphabet::Iupac || options.syntax == Syntax::Prosite {
            return (Molecule::in_records(head).is_some() && !options.in_sequences)
                .then_some(Warning::SequencesAsLines);
        }
        if self.primers.is_empty() {
            return None;
        }
        let foreign = match molecule(head) {
            Molecule::Other => return None,
            // On both strands, a U of the pattern matches T too.
            Molecule::Dna if options.alphabet == Alphabet::Strands => None,
            Molecule::Dna => Some(b'U'),
            Molecule::Rna => Some(b'T'),
        };
        self.primers.iter().find_map(|(pattern, letters)| {
            let code = *letters.iter().find(|&&letter| Some(letter) == foreign || !b"ACGTU".contains(&letter))?;
            Some(Warning::CodeAsLetter { pattern: pattern.label().to_owned(), code: code.into() })
        })
    }
}

/// Whether an input with this start can show a slip in a query that is not for sequences.
pub(super) fn may_show_in(head: &[u8]) -> bool {
    !matches!(molecule(head), Molecule::Other)
}

fn molecule(head: &[u8]) -> Molecule {
    Molecule::in_records(head).unwrap_or_else(|| Molecule::in_lines([&head[..head.len().min(GLANCE)]].into_iter()))
}

/// The characters that a pattern names outside of classes, in upper case. One beyond ASCII is a `?`.
fn letters_of(branch: &Branch) -> Vec<u8> {
    let mut letters = Vec::new();
    branch.node.visit(&mut |node| {
        let Node::Row(row) = node else { return };
        for class in row {
            let members = || class.ranges().flat_map(|(first, last)| first..=last).map(|one| one.to_ascii_uppercase());
            if let Some(first) = members().next()
                && members().all(|member| member == first)
            {
                letters.push(u8::try_from(first).unwrap_or(b'?'));
            }
        }
    });
    letters
}
