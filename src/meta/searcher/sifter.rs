//! Runs the filter over a block, and deals with its characters of several bytes in the way that costs least.

use super::tuner::Tuner;
use crate::meta::{Matcher, Remedy, View};
use crate::prefilter::{Candidates, Widths};
use crate::simd::Upcoming;
use crate::text::{Patches, Squeezed};

/// What the positions of the hits count.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Form {
    /// Bytes, each of which is a symbol.
    #[default]
    Plain,
    /// Bytes, though a character may have several.
    Mixed,
    /// The characters of the squeezed block.
    Squeezed,
}

#[derive(Default)]
pub struct Sifter {
    pub hits: Candidates,
    pub form: Form,
    pub squeezed: Squeezed,
    /// That which the last block needed, if one has been surveyed.
    remedy: Option<Remedy>,
    patches: Patches,
    patch_hits: Candidates,
    /// For the plan's own view, and for squeezed text.
    tuners: [Tuner; 2],
}

impl Sifter {
    pub fn sift(&mut self, matcher: &Matcher, block: &[u8], selecting: Option<u8>) {
        if matcher.view != View::Ascii {
            self.tuners[0].prepare(matcher, matcher.view, block);
            self.scan(block, selecting, Widths::Ignored);
            self.form = if matcher.view == View::Raw { Form::Mixed } else { Form::Plain };
            return;
        }
        let mut remedy = *self.remedy.get_or_insert_with(|| {
            self.hits.survey.read(matcher.config.isa, block, 0..block.len());
            matcher.remedy(self.hits.survey.len(), block.len()).0
        });
        if remedy != Remedy::Squeeze || !matcher.needs_squeezing() {
            if self.tuners[0].prepare(matcher, matcher.view, block) {
                self.form = Form::Mixed;
                return self.scan(block, selecting, Widths::Allowed);
            }
            if remedy != Remedy::Squeeze {
                remedy = self.scan_and_survey(matcher, block, selecting, remedy);
            }
        }
        self.form = match (remedy, matcher.barrier()) {
            (Remedy::None, _) => Form::Plain,
            (Remedy::Patch, Some(barrier)) => self.scan_patches(matcher, block, barrier),
            _ => self.scan_squeezed(matcher, block, selecting),
        };
    }

    fn scan(&mut self, block: &[u8], selecting: Option<u8>, widths: Widths) {
        self.hits.clear(selecting, widths);
        self.tuners[0].scan(block, &mut self.hits);
    }

    /// Scans as if the block needed the `expected` remedy, and tells which it does.
    fn scan_and_survey(&mut self, matcher: &Matcher, block: &[u8], selecting: Option<u8>, expected: Remedy) -> Remedy {
        let ascii_margin = (expected == Remedy::Patch).then(|| matcher.max_match_len());
        self.scan(block, selecting, Widths::Surveyed { ascii_margin });
        if self.hits.claim_survey() {
            self.hits.survey.read(matcher.config.isa, block, 0..block.len());
        }
        let needed = self.note_wide(matcher, self.hits.survey.len(), block);
        if needed == Remedy::Patch && ascii_margin.is_none() && self.hits.list.iter().any(|hit| hit.settled) {
            return self.scan_and_survey(matcher, block, selecting, needed);
        }
        needed
    }

    fn note_wide(&mut self, matcher: &Matcher, wide_vectors: usize, block: &[u8]) -> Remedy {
        let (remedy, cost) = matcher.remedy(wide_vectors, block.len());
        self.tuners[0].note_remedy(cost);
        *self.remedy.insert(remedy)
    }

    fn scan_patches(&mut self, matcher: &Matcher, block: &[u8], barrier: u8) -> Form {
        self.patches.cut(matcher.config.isa, block, &self.hits.survey, matcher.max_match_len(), barrier);
        self.squeezed.read(matcher.config.isa, self.patches.bytes());
        self.patch_hits.clear(None, Widths::Ignored);
        self.tuners[1].prepare(matcher, View::Squeezed, self.squeezed.bytes());
        self.tuners[1].scan(self.squeezed.bytes(), &mut self.patch_hits);
        for hit in &self.patch_hits.list {
            let [first, last] = [hit.first, hit.last].map(|at| self.squeezed.offset(at));
            self.patches.touching(first, last).for_each(|patch| self.hits.suspect(hit.branch, patch.start, patch.end));
        }
        Form::Mixed
    }

    fn scan_squeezed(&mut self, matcher: &Matcher, block: &[u8], selecting: Option<u8>) -> Form {
        let wide_vectors = self.squeezed.read(matcher.config.isa, block);
        self.tuners[1].prepare(matcher, View::Squeezed, self.squeezed.bytes());
        self.hits.clear(selecting, Widths::Ignored);
        self.hits.next_input = Some(Upcoming::within(&block[block.len()..]));
        self.tuners[1].scan(self.squeezed.bytes(), &mut self.hits);
        if self.note_wide(matcher, wide_vectors, block) == Remedy::None { Form::Plain } else { Form::Squeezed }
    }

    pub fn is_slow(&self) -> bool {
        self.tuners.iter().any(Tuner::is_slow)
    }

    /// Notes that the hits have been verified.
    pub fn stop_clock(&mut self) {
        self.tuners.iter_mut().for_each(Tuner::stop_clock);
    }
}
