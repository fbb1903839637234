//! A row of symbols, and the bit-parallel automaton (Wu and Manber, 1992) that matches words against pieces of it.

use super::words::{self, NUMERALS, SEPARATOR};
use crate::pattern::Class;

/// The most errors that are looked for in one row. With more, too many words would be near each piece.
pub const MOST_ERRORS: usize = 2;

/// A state has a bit for each position of a row, and one for its end.
pub const LONGEST: usize = 48;

/// A class with more symbols says little, and would multiply the paths through a vocabulary.
const WIDEST_CLASS: usize = 6;

/// The symbols that a class accepts, unless they are too many to tell anything.
pub fn symbols_of(class: &Class) -> Option<Vec<u8>> {
    let mut symbols = Vec::new();
    for symbol in class.ranges().flat_map(|(first, last)| first..=last).map(words::symbol) {
        if !symbols.contains(&symbol) {
            symbols.push(symbol);
        }
        if symbols.len() > WIDEST_CLASS {
            return None;
        }
    }
    Some(symbols)
}

/// For each number of errors, a bit for each position of the row that can be reached with no more.
pub type RowState = [u64; MOST_ERRORS + 1];

pub struct RowAutomaton {
    pub len: usize,
    /// For each symbol, the positions just after those that accept it.
    masks: Box<[u64; 256]>,
    /// The symbols of words that some position accepts, in order.
    pub letters: Vec<u8>,
}

impl RowAutomaton {
    /// Takes the symbols that each of at most [`LONGEST`] positions accepts.
    pub fn new(positions: &[Vec<u8>]) -> Self {
        let mut masks = Box::new([0; 256]);
        for (position, symbols) in positions.iter().enumerate() {
            symbols.iter().for_each(|&symbol| masks[usize::from(symbol)] |= 2 << position);
        }
        let letters = (SEPARATOR + 1..=u8::MAX).filter(|&symbol| masks[usize::from(symbol)] != 0).collect();
        Self { len: positions.len(), masks, letters }
    }

    /// How many numbers of errors, from 0 on, leave enough of the row to rule out a block.
    pub fn levels(&self) -> usize {
        (self.len / 2).min(MOST_ERRORS + 1)
    }

    #[inline]
    pub fn mask(&self, symbol: u8) -> u64 {
        self.masks[usize::from(symbol)]
    }

    pub fn accepts_separator(&self, position: usize) -> bool {
        self.mask(SEPARATOR) & 2 << position != 0
    }

    /// The bit of the position after the last symbol.
    pub fn end(&self) -> u64 {
        1 << self.len
    }

    /// The state at a position before any text, from which deletions lead on.
    pub fn start(&self, position: usize) -> RowState {
        std::array::from_fn(|errors| ((2 << errors) - 1) << position & (2 * self.end() - 1))
    }

    /// All that some run of numerals leads to from a position.
    pub fn after_any_number(&self, position: usize) -> RowState {
        let mask = NUMERALS.iter().fold(0, |mask, &numeral| mask | self.mask(numeral));
        (position..self.len).fold(self.start(position), |state, _| {
            let next = self.step(state, mask);
            std::array::from_fn(|errors| state[errors] | next[errors])
        })
    }

    /// The state after a symbol with this mask.
    #[inline]
    pub fn step(&self, state: RowState, mask: u64) -> RowState {
        let mut next = state.map(|positions| positions << 1 & mask);
        for errors in 1..=MOST_ERRORS {
            let (inserted, substituted, deleted) = (state[errors - 1], state[errors - 1] << 1, next[errors - 1] << 1);
            next[errors] |= (inserted | substituted | deleted) & (2 * self.end() - 1);
        }
        next
    }
}
