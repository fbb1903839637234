//! Searches one long record that arrives in parts, with the same result as if it were whole.
//!
//! The choice of spans cannot be made on each side of a cut alone. So a thread looks near each end of its part for a
//! *quiet* place, which no span crosses, and settles all between the two. The ends are joined and searched in order.
//! Where matches overlap without a break, the joined parts are searched as far as they go, and the spans that nothing
//! later can oust are settled.

use std::ops::{Add, Range};

use rustc_hash::FxHashMap;

use super::strands::{Seeker, StrandMatches, Stretch};
use crate::meta::Want;
use crate::output::StrandSpan;
use crate::pattern::Cost;

/// Places tried at each end of a part, before all of it is left to be joined.
const TRIES: usize = 64;

/// Places tried at the end of the joined parts, before they are searched without one.
const LATE_TRIES: usize = 4;

/// A distance into a record.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub symbols: usize,
    pub lines: u64,
    pub bytes: u64,
}

impl Add for Place {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { symbols: self.symbols + other.symbols, lines: self.lines + other.lines, bytes: self.bytes + other.bytes }
    }
}

/// A stretch of a record, with whatever else its kind keeps for each symbol.
pub trait Strip {
    type Owned: Send + Default;

    fn stretch(&self) -> Stretch<'_>;
    fn place(&self, index: usize) -> Place;
    fn copy(&self, range: Range<usize>, onto: &mut Self::Owned);

    fn len(&self) -> usize {
        self.stretch().len()
    }
}

/// How the records of a search are stitched.
#[derive(Clone, Copy)]
pub struct Stitching {
    /// The most symbols around a position that bear on its spans. Without a bound, a record is searched whole.
    pub context: Option<usize>,
    /// Whether each batch gets a copy of the strip that its spans cover.
    pub keeps_strip: bool,
}

/// Matches that are certain.
pub struct Batch<O> {
    /// Where the spans count from, and where the strip starts.
    pub start: Place,
    pub matches: StrandMatches,
    pub strip: O,
}

/// What a thread makes of one part.
pub struct Part<O> {
    /// Up to the first quiet place and the context after it, or all of the part.
    head: O,
    middle: Option<Middle<O>>,
}

/// Its places count from the start of the part.
struct Middle<O> {
    batch: Batch<O>,
    /// From the context before the last quiet place on.
    tail: O,
    tail_start: Place,
}

impl Stitching {
    /// Settles the stretch between a part's first and last quiet places, if there are two.
    pub fn part<S: Strip + ?Sized>(self, strip: &S, seeker: &mut Seeker) -> Part<S::Owned> {
        let (length, mut head, mut tail) = (strip.len(), S::Owned::default(), S::Owned::default());
        let between_quiet_places = self.context.and_then(|context| {
            let places = || (2 * context..length / 2).step_by(context).take(TRIES);
            let mut is_quiet = |at: &usize| seeker.is_quiet(strip.stretch(), *at, context);
            Some((places().find(&mut is_quiet)?..places().map(|from_end| length - from_end).find(is_quiet)?, context))
        });
        let Some((middle, context)) = between_quiet_places else {
            strip.copy(0..length, &mut head);
            return Part { head, middle: None };
        };
        strip.copy(0..middle.start + context, &mut head);
        strip.copy(middle.end - context..length, &mut tail);
        let tail_start = strip.place(middle.end - context);
        let batch = self.batch(strip, Place::default(), seeker.within(strip.stretch(), middle));
        Part { head, middle: Some(Middle { batch, tail, tail_start }) }
    }

    fn batch<S: Strip + ?Sized>(self, strip: &S, start: Place, mut matches: StrandMatches) -> Batch<S::Owned> {
        let mut kept = S::Owned::default();
        if !self.keeps_strip || matches.spans.is_empty() {
            return Batch { start, matches, strip: kept };
        }
        let spans = matches.spans.iter().map(|stranded| stranded.span);
        let (first, end) = spans.fold((usize::MAX, 0), |(first, end), span| (first.min(span.start), end.max(span.end)));
        strip.copy(first..end, &mut kept);
        for StrandSpan { span, .. } in &mut matches.spans {
            *span = span.moved_to(span.start - first..span.end - first);
        }
        Batch { start: start + strip.place(first), matches, strip: kept }
    }
}

/// Joins the parts of one record.
pub struct Stitcher<O> {
    stitching: Stitching,
    /// What is not yet settled, after some context.
    carried: O,
    start: Place,
    cut: Settled,
    /// How much has to be carried before more of it is settled.
    next_try: usize,
}

/// How far a strip is settled.
#[derive(Clone, Copy, Default)]
struct Settled {
    /// Where the search goes on.
    resume: usize,
    /// The spans that end here or before have been given.
    given: usize,
}

impl Settled {
    /// At a place that no span crosses.
    fn clean(at: usize) -> Self {
        Self { resume: at, given: at }
    }
}

impl<O: Strip<Owned = O> + Default> Stitcher<O> {
    pub fn new(stitching: Stitching, start: Place) -> Self {
        Self { stitching, carried: O::default(), start, cut: Settled::default(), next_try: 0 }
    }

    /// Gives the matches that are now certain.
    pub fn add(&mut self, part: Part<O>, seeker: &mut Seeker) -> Vec<Batch<O>> {
        let joint = self.carried.len();
        part.head.copy(0..part.head.len(), &mut self.carried);
        let mut batches = Vec::new();
        let Some(context) = self.stitching.context else { return batches };
        if let Some(Middle { batch, tail, tail_start }) = part.middle {
            let part_start = self.start + self.carried.place(joint);
            let seam = self.search_until(self.carried.len() - context, seeker);
            batches = vec![self.batch(seam), Batch { start: part_start + batch.start, ..batch }];
            *self = Self {
                carried: tail,
                cut: Settled::clean(context),
                ..Self::new(self.stitching, part_start + tail_start)
            };
        }
        batches.extend(self.settle_late(context, seeker));
        batches
    }

    /// What is carried, and the first of its symbols that a match may yet start with.
    pub fn unsettled(&self) -> (&O, usize) {
        (&self.carried, self.cut.resume)
    }

    /// All of the record so far, if it is searched whole.
    pub fn carried(&self) -> &O {
        &self.carried
    }

    pub fn finish(&self, seeker: &mut Seeker) -> Batch<O> {
        self.batch(self.search_until(self.carried.len(), seeker))
    }

    fn batch(&self, matches: StrandMatches) -> Batch<O> {
        self.stitching.batch(&self.carried, self.start, matches)
    }

    fn search_until(&self, end: usize, seeker: &mut Seeker) -> StrandMatches {
        let Settled { resume, given } = self.cut;
        let mut matches = seeker.within(self.carried.stretch(), resume..end);
        if resume < given {
            matches.spans.retain(|stranded| stranded.span.end > given);
        }
        matches
    }

    /// Settles what it can of all that is carried. A slow pipe gives parts too short to have quiet places, and a dense
    /// text has none.
    fn settle_late(&mut self, context: usize, seeker: &mut Seeker) -> Option<Batch<O>> {
        let length = self.carried.len();
        if length < self.next_try.max(self.cut.given.max(context) + 3 * context) {
            return None;
        }
        let earliest = self.cut.given.max(2 * context);
        let mut places = (earliest..=length - 2 * context).rev().step_by(context).take(LATE_TRIES);
        let quiet = places.find(|&at| seeker.is_quiet(self.carried.stretch(), at, context));
        let end = quiet.unwrap_or(length - context);
        let mut matches = self.search_until(end, seeker);
        let cut = match seeker.strands.needs.want {
            _ if quiet.is_some() => Settled::clean(end),
            Want::Spans => {
                let (branches, apart) = (&seeker.searcher.info().query.branches, seeker.strands.needs.patterns_apart);
                let party = |branch: u32| if apart { branches[branch as usize].pattern } else { 0 };
                Settled::clean(last_clean_cut(&matches.spans, self.cut.resume..end, context, party))
            }
            Want::Overlapping => Settled { resume: end - 2 * context, given: end - context },
            Want::Count | Want::Records | Want::Costs | Want::Patterns => Settled { resume: end - context, given: end },
        };
        matches.spans.retain(|stranded| stranded.span.end <= cut.given);
        let batch = self.batch(matches);
        self.drop_settled(cut, context);
        Some(batch)
    }

    fn drop_settled(&mut self, cut: Settled, context: usize) {
        let (dropped, mut rest) = (cut.resume.saturating_sub(context), O::default());
        self.carried.copy(dropped..self.carried.len(), &mut rest);
        self.start = self.start + self.carried.place(dropped);
        self.cut = Settled { resume: cut.resume - dropped, given: cut.given - dropped };
        // Where little is settled, waiting for twice as much keeps the time linear.
        self.next_try = rest.len() + rest.len().saturating_sub(8 * context).max(context);
        self.carried = rest;
    }
}

/// Spans that compete with each other, as seen from the end of a search.
struct Overlap {
    /// The start of the leftmost that may yet be ousted, and the lowest cost of those.
    unsure_from: usize,
    cheapest: Cost,
    /// The end of the rightmost that is sure.
    sure_until: Option<usize>,
}

/// The last place in `searched` that no span crosses, and before which the chosen spans stay chosen whatever follows.
/// Spans compete if they are on one strand, and their branches of one `party`.
///
/// A span that crosses the end can oust those that it overlaps, and so free others further left. That stops at a gap
/// which no span can bridge, and at a span which outranks all that are unsure. Of equal costs, the first on its own
/// strand outranks the rest: so on the reverse strand, a run of equal spans is unsure until it ends.
fn last_clean_cut(
    chosen: &[StrandSpan],
    searched: Range<usize>,
    max_len: usize,
    party: impl Fn(u32) -> usize,
) -> usize {
    let mut groups = FxHashMap::default();
    for &StrandSpan { span, is_reverse, .. } in chosen.iter().rev() {
        let untouched = Overlap { unsure_from: searched.end, cheapest: Cost::MAX, sure_until: None };
        let rivals = groups.entry((is_reverse, party(span.branch))).or_insert(untouched);
        if rivals.sure_until.is_some() {
            continue;
        }
        let outranks = span.cost < rivals.cheapest || span.cost == rivals.cheapest && !is_reverse;
        if span.end + max_len <= if outranks { searched.end } else { rivals.unsure_from } {
            rivals.sure_until = Some(span.end);
        } else {
            (rivals.unsure_from, rivals.cheapest) = (span.start, rivals.cheapest.min(span.cost));
        }
    }
    let limit =
        |rivals: &Overlap| rivals.unsure_from.saturating_sub(max_len).max(rivals.sure_until.unwrap_or(searched.start));
    let mut cut = groups.values().map(limit).min().unwrap_or(searched.end - max_len);
    for StrandSpan { span, .. } in chosen.iter().rev() {
        if span.start < cut && cut < span.end {
            cut = span.start;
        }
    }
    cut
}
