//! Runs the filter over a block, in whichever form makes each character one byte at the least cost.

use super::tuner::Tuner;
use crate::engine::scan::Hits;
use crate::plan::{Plan, View};
use crate::simd::{Upcoming, WIDTH};
use crate::text::{Patches, Squeezed};

/// A block is squeezed whole if more than one in so many of its vectors has a character that is not ASCII.
/// That is for one, two and four registers to a vector.
const SPARSE: [usize; 3] = [11, 6, 3];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Form {
    /// The block as it is.
    #[default]
    Plain,
    /// The same, and squeezed patches around the few characters that are not ASCII.
    Patched,
    /// All of it squeezed. The hits are in the positions of that.
    Squeezed,
}

#[derive(Default)]
pub struct Sifter {
    pub hits: Hits,
    /// That of the last block, and that which the next is taken to need.
    pub form: Form,
    expected: Option<Form>,
    pub squeezed: Squeezed,
    patches: Patches,
    patch_hits: Hits,
    /// For the plan's own view, and for squeezed text.
    tuners: [Tuner; 2],
}

impl Sifter {
    pub fn sift(&mut self, plan: &Plan, block: &[u8], selecting: Option<u8>) {
        if plan.view != View::Ascii {
            return self.scan(plan, block, selecting, Form::Plain);
        }
        let (isa, whole) = (plan.preferences.isa, 0..block.len());
        let form_for = |wide_vectors: usize| match wide_vectors {
            0 => Form::Plain,
            _ if wide_vectors * SPARSE[isa.registers() / 2] * WIDTH > block.len() || plan.barrier().is_none() => {
                Form::Squeezed
            }
            _ => Form::Patched,
        };
        // Both a scan and a squeeze find out in passing whether they were the right thing to do.
        let mut form =
            self.expected.unwrap_or_else(|| form_for(self.patches.survey(isa, block, std::slice::from_ref(&whole))));
        if form != Form::Squeezed {
            self.scan(plan, block, selecting, form);
            let stretches = self.hits.wide_stretches().unwrap_or(std::slice::from_ref(&whole));
            let needed = form_for(self.patches.survey(isa, block, stretches));
            if needed == Form::Patched && form == Form::Plain && self.hits.list.iter().any(|hit| hit.settled) {
                self.scan(plan, block, selecting, Form::Patched);
            }
            (form, self.expected) = (needed, Some(needed));
        }
        match (form, plan.barrier()) {
            (Form::Patched, Some(barrier)) => self.scan_patches(plan, block, barrier),
            (Form::Squeezed, _) => {
                let needed = form_for(self.squeezed.read(isa, block));
                form = if needed == Form::Plain { Form::Plain } else { Form::Squeezed };
                self.expected = Some(needed);
                self.scan(plan, block, selecting, form);
            }
            _ => {}
        }
        self.form = form;
    }

    fn scan(&mut self, plan: &Plan, block: &[u8], selecting: Option<u8>, form: Form) {
        self.hits.clear(selecting);
        self.hits.ascii_margin = (form == Form::Patched).then(|| plan.longest_reach());
        self.hits.next_input = (form == Form::Squeezed).then(|| Upcoming::within(&block[block.len()..]));
        match form {
            Form::Squeezed => self.tuners[1].scan(plan, View::Squeezed, self.squeezed.bytes(), &mut self.hits),
            _ => self.tuners[0].scan(plan, plan.view, block, &mut self.hits),
        }
    }

    fn scan_patches(&mut self, plan: &Plan, block: &[u8], barrier: u8) {
        self.patches.cut(block, plan.longest_reach(), barrier);
        self.squeezed.read(plan.preferences.isa, &self.patches.text);
        self.patch_hits.clear(None);
        self.tuners[1].scan(plan, View::Squeezed, self.squeezed.bytes(), &mut self.patch_hits);
        for hit in &self.patch_hits.list {
            let [first, last] = [hit.first, hit.last].map(|at| self.squeezed.offset(at));
            self.patches.touching(first, last).for_each(|patch| self.hits.suspect(hit.branch, patch.start, patch.end));
        }
    }

    /// Notes that the hits have been verified.
    pub fn stop_clock(&mut self) {
        self.tuners.iter_mut().for_each(Tuner::stop_clock);
    }
}
