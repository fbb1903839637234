//! What a verifier is asked, and how it answers.

use std::any::Any;
use std::cmp::Reverse;
use std::ops::Range;

use crate::pattern::Cost;
use crate::span::{self, Span};
use crate::text::Symbols;

pub trait Verifier: Send + Sync {
    /// Adds to `out` the spans that `input` asks for, in any order. If it declines, what it has added is void.
    fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined>;

    /// Searches valid UTF-8 that has not been decoded, for a kind that has one span at most. Positions count bytes.
    fn find_in_utf8(&self, _text: &[u8], _window: Range<usize>, _kind: SearchKind) -> Result<Option<Span>, Declined> {
        Err(Declined)
    }
}

/// A verifier has no answer for an input: it is not made for it, or would take too long.
#[derive(Clone, Copy, Debug)]
pub struct Declined;

#[derive(Clone)]
pub struct Input<'a> {
    /// The whole record, all of which assertions see.
    pub line: Symbols<'a>,
    /// Where spans have to lie.
    pub window: Range<usize>,
    pub kind: SearchKind,
}

/// Which spans a verifier has to report. It reports none that is over the budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchKind {
    /// Anything, if there is a span. Empty spans count.
    Any,
    /// Something with the lowest cost of all spans. Empty spans count.
    Cheapest,
    /// For each end, the cheapest and then longest span that is not empty.
    Ends,
    /// For each start, the cheapest and then longest span that is not empty.
    Starts {
        /// Whether these spans compete only with each other, by cost and then start. The best of them is then sure to be
        /// chosen, so a start may be left out if each span from it overlaps that one.
        unrivalled: bool,
    },
    /// The leftmost exact span that is not empty. Of several there, the one that the pattern's syntax prefers.
    First,
}

impl SearchKind {
    /// Whether both ends of each span matter, and not just its cost.
    pub(super) fn wants_extents(self) -> bool {
        !matches!(self, Self::Any | Self::Cheapest)
    }

    pub(super) fn is_by_start(self) -> bool {
        matches!(self, Self::Starts { .. })
    }

    /// Whether nothing more is needed once a span of this cost is reported.
    pub(super) fn is_met_by(self, cost: Cost) -> bool {
        self == Self::Any || self == Self::Cheapest && cost == 0
    }

    /// Drops those of the spans from `earlier` on that this kind of search does not ask for.
    pub(super) fn reduce(self, spans: &mut Vec<Span>, earlier: usize) {
        match self {
            Self::Ends => span::by_end(spans, earlier, |_| 0),
            Self::Starts { .. } | Self::First => {
                spans[earlier..].sort_by_key(|span| (span.start, span.cost, Reverse(span.end)));
                span::dedup_from(spans, earlier, |span| span.start);
            }
            Self::Any | Self::Cheapest => {
                let cheapest = spans.drain(earlier..).min_by_key(|span| span.cost);
                spans.extend(cheapest);
            }
        }
    }
}

/// One thread's working memory, kept between records. Each verifier finds its own part by its type.
#[derive(Default)]
pub struct Cache(Vec<Box<dyn Any + Send + Sync>>);

impl Cache {
    /// The part of this type, which is made when it is first asked for.
    #[inline]
    pub(super) fn get<T: Any + Default + Send + Sync>(&mut self) -> &mut T {
        let index = self.0.iter().position(|part| part.is::<T>()).unwrap_or(self.0.len());
        if index == self.0.len() {
            self.0.push(Box::<T>::default());
        }
        self.0[index].downcast_mut().expect("the part at this index has this type")
    }
}
