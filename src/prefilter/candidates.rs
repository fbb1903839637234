//! Collects what prefilters find in one block.

use crate::pattern::Edges;
use crate::simd::Upcoming;
use crate::text::{self, Survey};

/// Candidates of one branch that lie this close are kept as one.
const JOIN_DISTANCE: usize = 24;

/// The effort that a prefilter may spend on each byte before verifying everything is the better bet.
const EFFORT_PER_BYTE: usize = 12;

/// What a prefilter is looking for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Target {
    pub branch: u32,
    /// Whether a candidate proves a match, so that selecting its line needs no verifier.
    pub proves: bool,
    /// What has to lie on both sides of a candidate, where that is the whole span.
    pub edges: Edges,
    /// Whether a candidate proves a match once those edges are known to hold.
    pub proves_between_edges: bool,
}

/// The positions from `first` to `last`, both included.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub first: usize,
    pub last: usize,
    pub branch: u32,
    /// The line is known to match, and ends at `last`.
    pub settled: bool,
}

/// What a prefilter has to do about characters of several bytes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Widths {
    /// Nothing, since each byte is a symbol.
    #[default]
    Ignored,
    /// Matches that hold one are found in another pass. With a margin, a match proves nothing unless the text is ASCII
    /// for that far back.
    Surveyed { ascii_margin: Option<usize> },
    /// The prefilter looks for unbroken pieces whose own widths are fixed, and allows for any around each.
    Allowed,
}

#[derive(Default)]
pub struct Candidates {
    pub list: Vec<Candidate>,
    /// The terminator, if all that is wanted is which lines match.
    selecting: Option<u8>,
    /// The steps spent on checking candidates.
    effort: usize,
    allowance: usize,
    /// Where the text is a copy that is in the cache already, the input that will be needed next.
    pub next_input: Option<Upcoming>,
    pub widths: Widths,
    /// Under [`Widths::Surveyed`], where the text is not ASCII, if a prefilter has noted that in passing.
    pub survey: Survey,
    is_surveyed: bool,
    /// Room for the squeezed surroundings of a candidate.
    pub(super) surroundings: Vec<u8>,
}

impl Candidates {
    pub fn clear(&mut self, selecting: Option<u8>, widths: Widths) {
        self.list.clear();
        self.survey.clear();
        self.next_input = None;
        (self.selecting, self.widths, self.effort, self.is_surveyed) = (selecting, widths, 0, false);
    }

    /// Whether the caller is to fill the survey. It must then do so for all of the text.
    pub fn claim_survey(&mut self) -> bool {
        matches!(self.widths, Widths::Surveyed { .. }) && !std::mem::replace(&mut self.is_surveyed, true)
    }

    /// What a prefilter should fetch, at the offset that it has reached in `text`.
    pub fn upcoming(&self, text: &[u8]) -> Upcoming {
        self.next_input.unwrap_or(Upcoming::within(text))
    }

    /// Runs a prefilter, and tells whether it saw the whole text. If not, its candidates are dropped.
    pub fn gather(&mut self, prefilter: &dyn super::Prefilter, text: &[u8], branches: usize) -> bool {
        let earlier = self.list.len();
        self.allowance = self.effort + (text.len() + 1024) * EFFORT_PER_BYTE * branches;
        prefilter.scan(text, self);
        if self.effort > self.allowance {
            self.list.truncate(earlier);
        }
        self.effort <= self.allowance
    }

    /// Roughly the nanoseconds that checking candidates has taken.
    pub fn checking_time(&self) -> usize {
        2 * self.effort
    }

    /// Returns false once the prefilter should stop.
    #[inline]
    pub fn spend(&mut self, effort: usize) -> bool {
        self.effort += effort;
        self.effort <= self.allowance
    }

    /// Notes a match at `at` that ends by `until`. Returns the next position that is worth reporting.
    #[inline]
    pub fn report(&mut self, text: &[u8], target: Target, at: usize, until: usize) -> usize {
        target.proves.then(|| self.settle(text, at, until)).flatten().unwrap_or_else(|| {
            self.suspect(target.branch, at, at);
            at
        })
    }

    /// Selects the line of a proven match, and returns where the next one starts.
    /// Prefilters take a CR for a character, so a match that comes near a final one proves nothing.
    #[inline]
    pub fn settle(&mut self, text: &[u8], at: usize, until: usize) -> Option<usize> {
        let end = text::line_end(text, at, self.selecting?);
        if until + 1 >= end && text[..end].ends_with(b"\r") {
            return None;
        }
        if let Widths::Surveyed { ascii_margin: Some(margin) } = self.widths {
            let start = at.saturating_sub(margin.saturating_add(1));
            let start = start + text::line_start(&text[start..], at - start, self.selecting?);
            text[start..end.min(until + 1)].is_ascii().then_some(())?;
        }
        self.list.push(Candidate { first: at, last: end, branch: 0, settled: true });
        Some(end + 1)
    }

    /// Leaves a stretch to the branch's verifier.
    #[inline]
    pub fn suspect(&mut self, branch: u32, first: usize, last: usize) {
        match self.list.last_mut() {
            Some(candidate)
                if candidate.branch == branch
                    && !candidate.settled
                    && (candidate.first..=candidate.last + JOIN_DISTANCE).contains(&first) =>
            {
                candidate.last = candidate.last.max(last);
            }
            _ => self.list.push(Candidate { first, last, branch, settled: false }),
        }
    }
}
