//! Matches any rotation of a pattern of numbers, plus any one constant.

use std::ops::Range;
use std::sync::OnceLock;

use super::at_once::AtOnce;
use super::{Site, Transposed};
use crate::span::Span;
use crate::text::Symbols;
use crate::verify::{Cache, SearchKind, Shortcut};

/// The least effort for each value that one rotation takes by itself.
const ROTATION: usize = 4;

pub struct Revolving {
    /// Its dense passes take all rotations at once.
    all: Transposed,
    /// For a window with too many constants for that.
    each: OnceLock<Vec<Transposed>>,
}

impl Revolving {
    pub fn new(mut all: Transposed) -> Option<Self> {
        all.dense = Some(all.dense?.rotating(&all.linear)?);
        all.network = None;
        Some(Self { all, each: OnceLock::new() })
    }
}

/// It declines no window.
impl Shortcut for Revolving {
    fn try_sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut Cache,
        out: &mut Vec<Span>,
    ) -> bool {
        let (Symbols::Values(series), all @ &Transposed { ref linear, tolerance, edges, isa, .. }) = (line, &self.all)
        else {
            return true;
        };
        let (site, earlier) = (Site::new(all, (series, window.clone()), goal), out.len());
        if AtOnce::new(&site).try_sweep([ROTATION * linear.symbols() * window.len(); 2], cache, out) {
            return true;
        }
        let build = || linear.rotations().iter().map(|own| Transposed::new(own, tolerance, edges, isa)).collect();
        let goal = if goal == SearchKind::Shown { SearchKind::Starts } else { goal };
        for rotation in self.each.get_or_init(build) {
            Site::new(rotation, (series, window.clone()), goal).sweep(false, cache, out);
            goal.reduce(out, earlier);
            if out.get(earlier).is_some_and(|span| goal.is_met_by(span.cost)) {
                break;
            }
        }
        true
    }
}
