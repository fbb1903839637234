//! Judges the edges of words at the places where a view has dropped characters, by the text that still has them.

use std::ops::Range;

use crate::pattern::Edges;
use crate::text::view::Viewed;
use crate::text::{self, Decoded, Side};

/// The view that a record lies in.
#[derive(Clone, Copy)]
pub struct Seams<'a> {
    pub viewed: &'a Viewed<'a>,
    /// Where the record starts in the view's text.
    pub start: usize,
}

impl Seams<'_> {
    /// The places in a stretch of the record, its ends included, where the view has changed something.
    pub fn within(self, stretch: Range<usize>) -> Vec<usize> {
        let (first, last) = (self.start + stretch.start, self.start + stretch.end);
        let seams = self.viewed.after_spelling().seams(first..last);
        seams.into_iter().filter(|at| (first..=last).contains(at)).map(|at| at - self.start).collect()
    }

    /// Notes the verdicts for one such place, in symbols that were decoded from `decoded_from` on.
    pub fn judge(self, at: usize, edges: Edges, decoded: &mut Decoded, decoded_from: usize) {
        let (viewed, place) = (self.viewed.after_spelling(), self.start + at);
        for (side, place) in [(Side::Start, viewed.start(place)), (Side::End, viewed.end(place))] {
            let (before, after) = viewed.original().split_at(place);
            let before = if before.is_empty() { ' ' } else { text::last_char(before).0 };
            let after = if after.is_empty() { ' ' } else { text::first_char(after).0 };
            decoded.judge_edge(at - decoded_from, side, edges.allows_word_edge(&[before, after], 1, side));
        }
    }
}
