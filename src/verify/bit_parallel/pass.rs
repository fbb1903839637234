//! Takes a row of bits through a pattern, a step at a time.

use super::row::{BITS, BitRow, EMPTY, LAYERS};
use crate::pattern::{Edits, Gap, Linear, Look, holds};
use crate::simd::{Kernel, Probe, Simd};
use crate::verify::traversal::Traversal;

/// After a step, each match is there both with and without the insertions that it can afford.
pub enum RowOp {
    Symbol(Probe),
    Gap(Gap),
    Look(Look),
    /// Adds those insertions, where the step before does not.
    Insertions,
}

pub fn compile(linear: &Linear, edits: Edits) -> Vec<RowOp> {
    // A deletion may shorten a gap, so the symbols that it could take are steps of their own.
    let linear = linear.with_gaps_spelt_out(edits.deletions());
    let insertions = || edits.prices.insert.map(|_| RowOp::Insertions);
    let look = |&look: &Look| [RowOp::Look(look)].into_iter().chain(insertions());
    let mut steps = Vec::from_iter(insertions().into_iter().chain(linear.before.iter().flat_map(look)));
    for (index, piece) in linear.pieces.iter().enumerate() {
        steps.extend(piece.iter().map(|class| RowOp::Symbol(Probe::new(&class.low_bytes()))));
        match linear.gaps.get(index) {
            None | Some(Gap { min: 0, max: Some(0) }) => {}
            Some(&gap) if gap.min < 0 => steps.extend([RowOp::Gap(gap)].into_iter().chain(insertions())),
            Some(&gap) => steps.push(RowOp::Gap(gap)),
        }
    }
    steps.extend(linear.after.iter().flat_map(look));
    steps
}

pub struct RowPass<'a> {
    pub steps: &'a [RowOp],
    /// Whether insertions and deletions are allowed, besides substitutions.
    pub has_indels: bool,
    pub line: &'a [u8],
    pub traversal: &'a Traversal,
    /// The symbol after each position of the traversal, in whole words.
    pub text: &'a [[u8; BITS]],
    pub row: &'a mut BitRow,
}

impl Kernel for RowPass<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        // Matches run on into the padding, and have to be dropped before that can matter.
        let end = self.traversal.len() + 1;
        for step in self.steps {
            match *step {
                _ if self.row.is_empty() => return,
                RowOp::Symbol(ref probe) if self.has_indels => self.symbol::<S, true>(simd, probe),
                RowOp::Symbol(ref probe) => self.symbol::<S, false>(simd, probe),
                RowOp::Insertions => self.insertions(),
                RowOp::Gap(gap) => {
                    self.row.clip(0..end);
                    self.row.cross(gap, end);
                }
                RowOp::Look(look) => {
                    // An anchor can hold only at one end of the window.
                    self.row.clip(match (look, self.traversal.backward) {
                        (Look::Start, false) | (Look::End, true) => 0..1,
                        (Look::Start, true) | (Look::End, false) => end - 1..end,
                        _ => 0..end,
                    });
                    self.row.retain(|position| holds(look, self.line, self.traversal.place(position)));
                }
            }
        }
        self.row.clip(0..end);
    }
}

impl RowPass<'_> {
    /// Wu and Manber's recurrence.
    #[inline(always)]
    fn symbol<S: Simd, const HAS_INDELS: bool>(&mut self, simd: S, probe: &Probe) {
        let mut carry = EMPTY;
        for (index, word) in self.row.words_with_room(self.text.len()) {
            if word[0] | carry[0] == 0 {
                continue;
            }
            let members = probe.bits(simd, &self.text[index]);
            // The layer with one more to spend, before this step and after it.
            let (mut richer, mut new_richer) = (0, 0);
            for left in (0..LAYERS).rev() {
                let (inserted, deleted) = if HAS_INDELS { (new_richer, richer) } else { (0, 0) };
                new_richer = advance(word[left] & members | richer | inserted, &mut carry[left]) | deleted;
                richer = std::mem::replace(&mut word[left], new_richer);
            }
        }
        self.row.trim();
    }

    #[inline(always)]
    fn insertions(&mut self) {
        let mut carry = EMPTY;
        for (_, word) in self.row.words_with_room(self.text.len()) {
            for left in (0..LAYERS - 1).rev() {
                word[left] |= advance(word[left + 1], &mut carry[left]);
            }
        }
        self.row.trim();
    }
}

/// Moves the bits of a word on by one. `carry` has the bit from the word before, and gets the one for the next.
#[inline(always)]
fn advance(bits: u64, carry: &mut u64) -> u64 {
    bits << 1 | std::mem::replace(carry, bits >> (BITS - 1))
}
