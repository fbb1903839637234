//! Runs the filter over a block, and deals with its characters of several bytes in the way that costs least.

use std::ops::Range;

use super::adaptive::AdaptiveFilter;
use crate::meta::non_ascii::NonAscii;
use crate::meta::{ScanForm, Strategy};
use crate::prefilter::{Candidates, Widths};
use crate::simd::Upcoming;
use crate::text::{self, PatchReach, Patches, Squeezed, Text};

/// Verifying a block at all takes about as long as verifying so many bytes more.
const SETTING_OUT: usize = 32;

/// A candidate this long tells of a prefilter that has given up, or lets everything pass.
const LONG_CANDIDATE: usize = 1 << 12;

/// What the positions of the candidates count.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Units {
    /// Bytes, each of which is a symbol.
    #[default]
    Plain,
    /// Bytes, though a character may have several.
    Mixed,
    /// The characters of the squeezed block.
    Squeezed,
}

#[derive(Default)]
pub struct BlockScanner {
    pub candidates: Candidates,
    units: Units,
    squeezed: Squeezed,
    /// What the last block needed, if one has been surveyed.
    non_ascii: Option<NonAscii>,
    /// The bytes so far, with some more for each block.
    total: usize,
    patches: Patches,
    patch_candidates: Candidates,
    /// For the plan's own form, and for squeezed text.
    filters: [AdaptiveFilter; 2],
}

impl BlockScanner {
    pub fn scan_block(&mut self, strategy: &Strategy, block: &[u8], selecting: Option<u8>) {
        self.total = self.total.saturating_add(block.len() + SETTING_OUT);
        if !strategy.is_worth_planning(self.total) {
            return self.suspect_all(strategy, block);
        }
        self.filter(strategy, block, selecting);
        let long = self.candidates.list.iter().filter(|one| !one.settled && one.last - one.first >= LONG_CANDIDATE);
        let verifying = long.map(|one| strategy.verifiers.chain(one.branch).price().1 * (one.last - one.first) as f64);
        if self.filters[usize::from(self.units == Units::Squeezed)].regrets(verifying.sum::<f64>() as usize) {
            self.filter(strategy, block, selecting);
        }
    }

    fn filter(&mut self, strategy: &Strategy, block: &[u8], selecting: Option<u8>) {
        if strategy.info.form != ScanForm::Ascii {
            self.filters[0].prepare(strategy, strategy.info.form, block);
            self.scan(block, selecting, Widths::Ignored);
            self.units = if strategy.info.form == ScanForm::Raw { Units::Mixed } else { Units::Plain };
            return;
        }
        let mut non_ascii = *self.non_ascii.get_or_insert_with(|| {
            self.candidates.survey.read(strategy.info.config.isa, block, 0..block.len());
            strategy.info.non_ascii_strategy(self.candidates.survey.len(), block.len()).0
        });
        if non_ascii != NonAscii::Squeeze || !strategy.info.needs_squeezing() {
            if self.filters[0].prepare(strategy, strategy.info.form, block) {
                self.units = Units::Mixed;
                return self.scan(block, selecting, Widths::Allowed);
            }
            if non_ascii != NonAscii::Squeeze {
                non_ascii = self.scan_and_survey(strategy, block, selecting, non_ascii);
            }
        }
        self.units = match non_ascii {
            NonAscii::None => Units::Plain,
            NonAscii::Patch => self.scan_patches(strategy, block),
            NonAscii::Squeeze => self.scan_squeezed(strategy, block, selecting),
        };
    }

    /// The bytes that the positions of the candidates refer to, given the block that was scanned last.
    #[inline]
    pub fn scanned<'a>(&'a self, block: &'a [u8]) -> &'a [u8] {
        if self.units == Units::Squeezed { self.squeezed.bytes() } else { block }
    }

    /// Where in the block a position of a candidate lies.
    #[inline]
    pub fn offset(&self, position: usize) -> usize {
        if self.units == Units::Squeezed { self.squeezed.offset(position) } else { position }
    }

    /// Whether the block may have characters of several bytes.
    pub fn may_be_wide(&self) -> bool {
        self.units != Units::Plain
    }

    /// Leaves the whole block to the verifiers.
    fn suspect_all(&mut self, strategy: &Strategy, block: &[u8]) {
        self.units =
            if matches!(strategy.info.form, ScanForm::Ascii | ScanForm::Raw) { Units::Mixed } else { Units::Plain };
        self.candidates.clear(None, Widths::Ignored);
        (0..strategy.info.query.branches.len() as u32)
            .for_each(|branch| self.candidates.suspect(branch, 0, block.len()));
    }

    fn scan(&mut self, block: &[u8], selecting: Option<u8>, widths: Widths) {
        self.candidates.clear(selecting, widths);
        self.filters[0].scan(block, &mut self.candidates);
    }

    /// Scans as if the block needed the `expected` strategy, and tells which it does.
    fn scan_and_survey(
        &mut self,
        strategy: &Strategy,
        block: &[u8],
        selecting: Option<u8>,
        expected: NonAscii,
    ) -> NonAscii {
        let ascii_margin = (expected == NonAscii::Patch).then(|| strategy.info.max_match_len());
        self.scan(block, selecting, Widths::Surveyed { ascii_margin });
        if self.candidates.claim_survey() {
            self.candidates.survey.read(strategy.info.config.isa, block, 0..block.len());
        }
        let needed = self.note_wide(strategy, self.candidates.survey.len(), block);
        if needed == NonAscii::Patch
            && ascii_margin.is_none()
            && self.candidates.list.iter().any(|candidate| candidate.settled)
        {
            return self.scan_and_survey(strategy, block, selecting, needed);
        }
        needed
    }

    fn note_wide(&mut self, strategy: &Strategy, wide_vectors: usize, block: &[u8]) -> NonAscii {
        let (non_ascii, cost) = strategy.info.non_ascii_strategy(wide_vectors, block.len());
        self.filters[0].note_non_ascii(cost);
        *self.non_ascii.insert(non_ascii)
    }

    fn scan_patches(&mut self, strategy: &Strategy, block: &[u8]) -> Units {
        let (info, text) = (&strategy.info, Text { bytes: block, is_wide: true });
        let widen = |wide: Range<usize>, bounds: Range<usize>| {
            let reached = info.overall_extent().widen(text, wide.clone(), bounds);
            info.barrier().map_or(reached.clone(), |barrier| text::within_lines(block, reached, wide, barrier))
        };
        let reach = PatchReach { max_len: info.overall_extent().max_len(), widen: &widen };
        self.patches.cut(info.config.isa, block, &self.candidates.survey, reach, info.query.options.terminator);
        self.squeezed.read(strategy.info.config.isa, self.patches.bytes());
        self.patch_candidates.clear(None, Widths::Ignored);
        self.filters[1].prepare(strategy, ScanForm::Squeezed, self.squeezed.bytes());
        self.filters[1].scan(self.squeezed.bytes(), &mut self.patch_candidates);
        for candidate in &self.patch_candidates.list {
            let [first, last] = [candidate.first, candidate.last].map(|at| self.squeezed.offset(at));
            self.patches
                .touching(first, last)
                .for_each(|patch| self.candidates.suspect(candidate.branch, patch.start, patch.end));
        }
        Units::Mixed
    }

    fn scan_squeezed(&mut self, strategy: &Strategy, block: &[u8], selecting: Option<u8>) -> Units {
        let wide_vectors = self.squeezed.read(strategy.info.config.isa, block);
        self.filters[1].prepare(strategy, ScanForm::Squeezed, self.squeezed.bytes());
        self.candidates.clear(selecting, Widths::Ignored);
        self.candidates.next_input = Some(Upcoming::within(&block[block.len()..]));
        self.filters[1].scan(self.squeezed.bytes(), &mut self.candidates);
        if self.note_wide(strategy, wide_vectors, block) == NonAscii::None { Units::Plain } else { Units::Squeezed }
    }

    #[cfg(test)]
    pub fn engines(&self) -> impl Iterator<Item = crate::meta::Engine> {
        self.filters.iter().flat_map(|filter| filter.engines.iter().copied())
    }

    pub fn is_slow(&self) -> bool {
        self.filters.iter().any(AdaptiveFilter::is_slow)
    }

    /// Notes that the candidates have been verified.
    pub fn stop_clock(&mut self) {
        self.filters.iter_mut().for_each(AdaptiveFilter::stop_clock);
    }
}
