//! Finds the words of a vocabulary that are near each piece of a row.
//!
//! Pieces that begin with a word come from a walk of the sorted words as a trie. Pieces that begin within a word come
//! from one scan of all words, behind a pigeonhole filter.

use std::ops::Range;

use super::fault::IndexFault;
use super::postings::BlockSet;
use super::row::{MOST_ERRORS, RowAutomaton, RowState};
use super::vocabulary::Vocabulary;
use super::words::{ANY_NUMBER, SEPARATOR};

/// The nodes that one walk may visit, which take a few milliseconds.
const MOST_NODES: usize = 100_000;

/// The words near one piece.
#[derive(Clone, Default)]
pub struct Words {
    numbers: Vec<Range<usize>>,
    postings_bytes: usize,
    /// Set once they are so common that they may as well stand for all blocks.
    are_everywhere: bool,
}

impl Words {
    fn add(&mut self, numbers: Range<usize>, vocabulary: &Vocabulary) {
        if !self.are_everywhere {
            self.postings_bytes += vocabulary.postings_bytes(numbers.clone());
            self.are_everywhere = self.postings_bytes > 2 * vocabulary.blocks + (1 << 10);
            self.numbers.push(numbers);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty() && !self.are_everywhere
    }

    pub fn blocks(&self, vocabulary: &Vocabulary) -> Result<BlockSet, IndexFault> {
        if self.are_everywhere {
            return Ok(BlockSet::all(vocabulary.blocks));
        }
        let mut blocks = BlockSet::none(vocabulary.blocks);
        for number in self.numbers.iter().cloned().flatten() {
            blocks.add_postings(vocabulary.postings(number)?)?;
        }
        Ok(blocks)
    }
}

/// Words by the position of the row that they lead to, and then by the fewest errors with which they do.
pub type WordsByPosition = Vec<[Words; MOST_ERRORS + 1]>;

/// Files a word under each of the `wanted` positions that its state has reached.
fn file(words: &mut WordsByPosition, number: usize, state: RowState, wanted: &RowState, vocabulary: &Vocabulary) {
    let mut with_fewer = 0;
    for errors in 0..=MOST_ERRORS {
        let mut positions = state[errors] & wanted[errors] & !with_fewer;
        while positions != 0 {
            words[positions.trailing_zeros() as usize][errors].add(number..number + 1, vocabulary);
            positions &= positions - 1;
        }
        with_fewer = state[errors];
    }
}

/// The words that match a row from some position on, beginning with their first letter.
pub struct Walk<'a> {
    row: &'a RowAutomaton,
    vocabulary: &'a Vocabulary<'a>,
    budget: usize,
    wanted: RowState,
    /// Those that begin with all the rest of the row.
    pub finishing: Words,
    /// Those that are a piece of the row.
    pub whole: WordsByPosition,
}

impl<'a> Walk<'a> {
    /// `wanted` has the positions at which it is of use that a word ends, for each number of errors.
    pub fn run(
        row: &'a RowAutomaton,
        vocabulary: &'a Vocabulary<'a>,
        position: usize,
        budget: usize,
        wanted: RowState,
    ) -> Self {
        let whole = vec![Default::default(); row.len];
        let mut walk = Self { row, vocabulary, budget, wanted, finishing: Words::default(), whole };
        if let Some(number) = vocabulary.mark(ANY_NUMBER) {
            let state = row.after_any_number(position);
            if state[budget] & row.end() != 0 {
                walk.finishing.add(number..number + 1, vocabulary);
            }
            file(&mut walk.whole, number, state, &wanted, vocabulary);
        }
        let (mut nodes, mut visited) = (vec![(0..vocabulary.len(), 0, row.start(position))], 0);
        while let Some((words, depth, state)) = nodes.pop()
            && !walk.finishing.are_everywhere
        {
            walk.visit(words, depth, state, |words, state| nodes.push((words, depth + 1, state)));
            visited += 1;
            walk.finishing.are_everywhere |= visited > MOST_NODES;
        }
        walk
    }

    /// Takes the words that share a prefix of `depth` symbols, and passes on those of its children that can match.
    fn visit(
        &mut self,
        mut words: Range<usize>,
        depth: usize,
        state: RowState,
        mut push: impl FnMut(Range<usize>, RowState),
    ) {
        let Self { row, vocabulary, budget, .. } = *self;
        if state[budget] & row.end() != 0 {
            return self.finishing.add(words, vocabulary);
        }
        if !words.is_empty() && vocabulary.symbol(words.start, depth) == SEPARATOR {
            file(&mut self.whole, words.start, state, &self.wanted, vocabulary);
            words.start += 1;
        }
        let has_spare_error = budget > 0 && state[budget - 1] != 0;
        let mut fitting = row.letters.iter().copied().filter(|&letter| state[budget] << 1 & row.mask(letter) != 0);
        while !words.is_empty() {
            let symbol = if has_spare_error {
                vocabulary.symbol(words.start, depth)
            } else {
                let Some(letter) = fitting.next() else { return };
                words.start = vocabulary.first_above(words.clone(), depth, letter - 1);
                letter
            };
            if !words.is_empty() && vocabulary.symbol(words.start, depth) == symbol {
                let end = vocabulary.first_above(words.start + 1..words.end, depth, symbol);
                push(words.start..end, row.step(state, row.mask(symbol)));
                words.start = end;
            }
        }
    }
}

/// The words in which a match of a row can begin.
pub struct Openings {
    /// Those that hold the whole row, by the fewest errors with which they do.
    pub holding: [Words; MOST_ERRORS + 1],
    /// Those that end with a start of the row.
    pub ending: WordsByPosition,
}

impl Openings {
    /// The length of the grams in the filter. A start of the row is found if it has more grams than errors.
    pub fn gram(row: &RowAutomaton, budget: usize) -> usize {
        (row.len / (budget + 1)).min(3)
    }

    /// `wanted` has the positions at which it is of use that a word ends, for each number of errors.
    pub fn run(
        row: &RowAutomaton,
        vocabulary: &Vocabulary,
        budget: usize,
        wanted: RowState,
    ) -> Result<Self, IndexFault> {
        let mut scan = Self { holding: Default::default(), ending: vec![Default::default(); row.len] };
        // `reached` has the positions that were reached anywhere in the word, and `state` those at its end.
        let mut note = |number: usize, state: RowState, reached: RowState| {
            if let Some(errors) = reached[..=budget].iter().position(|positions| positions & row.end() != 0) {
                scan.holding[errors].add(number..number + 1, vocabulary);
            }
            file(&mut scan.ending, number, state, &wanted, vocabulary);
        };
        if let Some(number) = vocabulary.mark(ANY_NUMBER) {
            note(number, row.after_any_number(0), row.after_any_number(0));
        }
        let gram = Self::gram(row, budget);
        let firsts = (0..=budget).fold(0_u64, |firsts, index| firsts | 2 << (index * gram));
        let (lasts, start) = (firsts << (gram - 1), row.start(0));
        let (mut matched, mut number, mut next_number) = (0, 0, 0);
        for &symbol in vocabulary.text {
            matched = (matched << 1 | firsts) & row.mask(symbol);
            number += usize::from(symbol == SEPARATOR);
            if matched & lasts == 0 || !(next_number..vocabulary.len()).contains(&number) {
                continue;
            }
            let (mut state, mut reached) = (start, start);
            for &symbol in vocabulary.word(number)? {
                state = row.step(state, row.mask(symbol));
                for errors in 0..=MOST_ERRORS {
                    state[errors] |= start[errors];
                    reached[errors] |= state[errors];
                }
            }
            note(number, state, reached);
            next_number = number + 1;
        }
        Ok(scan)
    }
}
