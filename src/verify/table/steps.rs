//! A linear pattern as the steps of the table.

use crate::pattern::{Class, Edits, Gap, Linear, Look};
use crate::verify::GapPart;

/// A wider gap goes through a queue, and adds nothing to the overlap of blocks.
const WIDEST_SHIFTED: usize = 128;

#[derive(Clone)]
pub enum Step {
    Symbol(Class),
    /// Any one symbol, or none.
    Optional,
    Gap {
        min: usize,
        max: usize,
    },
    WideGap {
        min: usize,
        max: usize,
    },
    /// The two ends of a negative gap: going back by its whole length, and noting where the match then stands.
    Back(usize),
    Land,
    Look(Look),
}

impl Step {
    /// How far back in the text its result depends on.
    pub fn length(&self) -> usize {
        match *self {
            Self::Gap { max, .. } | Self::Back(max) => max,
            _ => 1,
        }
    }
}

pub fn compile(linear: &Linear, edits: Edits) -> Vec<Step> {
    let mut steps: Vec<Step> = linear.before.iter().copied().map(Step::Look).collect();
    // The most that a match can stand behind the furthest symbol it has taken.
    let mut lag = 0;
    for (index, piece) in linear.pieces.iter().enumerate() {
        steps.extend(piece.iter().cloned().map(Step::Symbol));
        let Some(&gap) = linear.gaps.get(index) else { break };
        let back = (-gap.min).max(0);
        steps.extend((back > 0).then_some(Step::Back(back as usize)));
        lag += back as usize;
        for part in GapPart::split(Gap { min: back, max: Some(back) }.then(gap), edits) {
            match part {
                GapPart::Required(count) => steps.resize(steps.len() + count, Step::Symbol(Class::Any)),
                GapPart::Optional => steps.push(Step::Optional),
                GapPart::Inner { min, max } => {
                    push_gap(&mut steps, min, max, lag + edits.most(edits.prices.delete) * usize::from(lag > 0))
                }
            }
        }
        steps.extend((back > 0).then_some(Step::Land));
    }
    steps.extend(linear.after.iter().copied().map(Step::Look));
    steps
}

/// Only matches that do not lag take a gap as a whole, so up to `spelt_out` symbols of it go one at a time.
fn push_gap(steps: &mut Vec<Step>, min: usize, max: Option<usize>, spelt_out: usize) {
    let (required, optional) = (min.min(spelt_out), max.map_or(spelt_out, |max| spelt_out.min(max - min)));
    steps.resize(steps.len() + required, Step::Symbol(Class::Any));
    steps.resize(steps.len() + optional, Step::Optional);
    match (min - required, max.map_or(usize::MAX, |max| max - required - optional)) {
        (_, 0) => {}
        (min, max @ ..=WIDEST_SHIFTED) => steps.push(Step::Gap { min, max }),
        (min, max) => steps.push(Step::WideGap { min, max }),
    }
}
