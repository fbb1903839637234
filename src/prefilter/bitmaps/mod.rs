//! The dynamic programme run across the text: one bit a text position, one bitmap a class. O(nmk/v).
//!
//! There is a row of bits for each count of errors, as in Wu and Manber's automaton, but the roles of text and
//! pattern are exchanged, so one instruction advances hundreds of positions. Each 64-bit word covers a window of
//! its own. The windows overlap by the length of a match, so no carry ever passes between words.

mod estimate;
mod kernels;
mod program;

pub use estimate::estimate;
use kernels::{Aligned, BATCH, BitmapBatch, FillBitmaps, RunPrograms, Windows};
pub use program::{BitmapItem, Bitmaps};

use super::{Candidates, Prefilter};
use crate::simd::WIDTH;

impl Prefilter for Bitmaps {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        let vector_bytes = 8 * self.stride;
        let batch_bytes = (BATCH - 1) * vector_bytes + 8 * WIDTH;
        // An aligned allocation for each block would cost more than clearing these.
        let (mut few, mut many) = ([Aligned::EMPTY; 16], Vec::new());
        let bitmaps = few.get_mut(..self.probes.len()).unwrap_or_else(|| {
            many.resize(self.probes.len(), Aligned::EMPTY);
            &mut many
        });
        let mut resumes = vec![0; self.programs.len()];
        let (mut padded, windows) = (Vec::new(), &mut Windows([[[0; WIDTH]; 8]; BATCH]));
        let surveys = candidates.claim_survey();
        for base in (0..text.len()).step_by(BATCH * vector_bytes) {
            let vectors = (text.len() - base).div_ceil(vector_bytes).min(BATCH);
            let mut batch = &text[base..];
            if batch.len() < batch_bytes {
                padded.clear();
                padded.extend_from_slice(batch);
                padded.resize(batch_bytes, 0);
                batch = &padded;
            }
            let upcoming = candidates.upcoming(text).from(base);
            let is_ascii = self.isa.run(FillBitmaps { prefilter: self, batch, upcoming, vectors, windows, bitmaps });
            if surveys && !is_ascii {
                candidates.survey.read(self.isa, text, base..base + BATCH * vector_bytes);
            }
            let batch =
                BitmapBatch { prefilter: self, text, base, vectors, bitmaps, resumes: &mut resumes, candidates };
            macro_rules! by_rows {
                ($($rows:literal)*) => {
                    match (self.slack.errors + 1, self.slack.shifts) {
                        $(($rows, true) => self.isa.run(RunPrograms::<$rows, true>(batch)),
                          ($rows, false) => self.isa.run(RunPrograms::<$rows, false>(batch)),)*
                        _ => self.isa.run(RunPrograms::<1, false>(batch)),
                    }
                };
            }
            by_rows!(2 3 4 5 6 7 8 9);
        }
    }

    fn describe(&self) -> String {
        let (patterns, rows) = (self.programs.len(), self.slack.errors + 1);
        format!("{patterns} × {rows} rows over {} bitmaps, a window every {} bytes", self.probes.len(), self.stride)
    }
}
