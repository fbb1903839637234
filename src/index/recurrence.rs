//! The blocks in which a row can occur within some errors, from their words alone.
//!
//! This is block addressing as in Glimpse (Manber and Wu, 1994), which misses a match if an error is a separator. Here
//! a match lies within one word, or is the end of a word, whole words and the start of a word, with separators between
//! them, each of which may be an error. So the edit-distance recurrence runs over the position in the row and the
//! budget that is left, with a set of blocks in each cell. For m positions and k errors it takes one scan of the
//! vocabulary, O(mk) walks of it, and O(m²k²) operations on sets.

use std::rc::Rc;

use super::fault::IndexFault;
use super::pieces::{Openings, Walk, WordsByPosition};
use super::postings::BlockSet;
use super::row::{MOST_ERRORS, RowAutomaton, RowState};
use super::vocabulary::Vocabulary;

/// Whether so many blocks survive that reading around the others would gain next to nothing.
pub fn are_most(survivors: usize, blocks: usize) -> bool {
    survivors > blocks - blocks / 4
}

type Cells = Vec<[Option<Rc<BlockSet>>; MOST_ERRORS + 1]>;

pub struct Recurrence<'a> {
    row: &'a RowAutomaton,
    vocabulary: &'a Vocabulary<'a>,
    all: Rc<BlockSet>,
    at_word: Cells,
    at_separator: Cells,
    /// With the budget that it was made for, which serves all lower ones.
    scan: Option<(Rc<Openings>, usize)>,
}

impl<'a> Recurrence<'a> {
    pub fn new(row: &'a RowAutomaton, vocabulary: &'a Vocabulary<'a>) -> Self {
        let (all, cells) = (Rc::new(BlockSet::all(vocabulary.blocks)), vec![Default::default(); row.len]);
        Self { row, vocabulary, all, at_word: cells.clone(), at_separator: cells, scan: None }
    }

    /// The blocks that may hold the row within a budget below [`RowAutomaton::levels`], or nothing if they are most.
    /// Asking for the highest budget first saves scans.
    pub fn blocks(&mut self, budget: usize) -> Result<Option<BlockSet>, IndexFault> {
        let scanned = self.scan.clone().filter(|scan| scan.1 >= budget);
        let gram = Openings::gram(self.row, scanned.as_ref().map_or(budget, |scan| scan.1));
        let mut blocks = BlockSet::none(self.vocabulary.blocks);
        // Any block may have a word that ends with a short start of the row. This often settles it without a scan.
        for errors in (0..=budget).rev() {
            for position in 0..self.row.len.min(gram * (errors + 1)) {
                blocks.add(&*self.at_separator(position, budget - errors)?);
                if are_most(blocks.len(), self.vocabulary.blocks) {
                    return Ok(None);
                }
            }
        }
        let scan = match scanned {
            Some((scan, _)) => scan,
            None => {
                let wanted = self.useful_ends(budget, |errors| gram * (errors + 1));
                let scan = Rc::new(Openings::run(self.row, self.vocabulary, budget, wanted)?);
                self.scan.insert((scan, budget)).0.clone()
            }
        };
        for words in &scan.holding[..=budget] {
            blocks.add(&words.blocks(self.vocabulary)?);
        }
        self.add_continued(&mut blocks, &scan.ending, budget)?;
        Ok((!are_most(blocks.len(), self.vocabulary.blocks)).then_some(blocks))
    }

    /// The blocks in which the row from `position` on may match a text that follows a separator.
    fn at_word(&mut self, position: usize, budget: usize) -> Result<Rc<BlockSet>, IndexFault> {
        if position + budget >= self.row.len {
            return Ok(self.all.clone());
        }
        if let Some(blocks) = &self.at_word[position][budget] {
            return Ok(blocks.clone());
        }
        let wanted = self.useful_ends(budget, |_| position);
        let walk = Walk::run(self.row, self.vocabulary, position, budget, wanted);
        let mut blocks = walk.finishing.blocks(self.vocabulary)?;
        if blocks.len() < self.vocabulary.blocks {
            blocks.add(&*self.at_separator(position, budget)?);
            self.add_continued(&mut blocks, &walk.whole, budget)?;
        }
        Ok(self.at_word[position][budget].insert(Rc::new(blocks)).clone())
    }

    /// The blocks in which the row from `position` on may match a text that starts with a separator.
    fn at_separator(&mut self, position: usize, budget: usize) -> Result<Rc<BlockSet>, IndexFault> {
        if position + budget >= self.row.len {
            return Ok(self.all.clone());
        }
        if let Some(blocks) = &self.at_separator[position][budget] {
            return Ok(blocks.clone());
        }
        let mut blocks = BlockSet::none(self.vocabulary.blocks);
        if self.row.accepts_separator(position) {
            blocks.add(&*self.at_word(position + 1, budget)?);
        }
        if let Some(left) = budget.checked_sub(1) {
            let (inserted, substituted) = (self.at_word(position, left)?, self.at_word(position + 1, left)?);
            let deleted = self.at_separator(position + 1, left)?;
            [inserted, substituted, deleted].iter().for_each(|others| blocks.add(others));
        }
        Ok(self.at_separator[position][budget].insert(Rc::new(blocks)).clone())
    }

    /// For each number of errors in a word, the positions from `first` on at which a match can go on after that word.
    fn useful_ends(&self, budget: usize, first: impl Fn(usize) -> usize) -> RowState {
        std::array::from_fn(|errors| {
            let has_separator = |&position: &usize| errors < budget || self.row.accepts_separator(position);
            let positions = (first(errors)..self.row.len).filter(has_separator);
            if errors <= budget { positions.fold(0, |ends, position| ends | 1 << position) } else { 0 }
        })
    }

    /// Adds the blocks that have one of these words, and also what has to follow it.
    fn add_continued(
        &mut self,
        blocks: &mut BlockSet,
        words: &WordsByPosition,
        budget: usize,
    ) -> Result<(), IndexFault> {
        for (position, by_errors) in words.iter().enumerate() {
            for (errors, words) in by_errors[..=budget].iter().enumerate().filter(|entry| !entry.1.is_empty()) {
                let with_word = words.blocks(self.vocabulary)?;
                // A walk with all errors left takes as long as searching a few hundred blocks.
                if budget - errors == MOST_ERRORS && with_word.len() <= self.vocabulary.blocks / 512 {
                    blocks.add(&with_word);
                } else {
                    blocks.add_common(&with_word, &*self.at_separator(position, budget - errors)?);
                }
            }
        }
        Ok(())
    }
}
