//! A linear pattern as the steps of the dynamic programme.

use crate::pattern::{Class, Edits, Linear, Look};
use crate::verify::gap::GapPart;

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
    Look(Look),
}

impl Step {
    /// How far back in the text its result depends on.
    pub fn length(&self) -> usize {
        match *self {
            Self::Gap { max, .. } => max,
            _ => 1,
        }
    }
}

pub fn compile(linear: &Linear, edits: Edits) -> Vec<Step> {
    let mut steps: Vec<Step> = linear.before.iter().copied().map(Step::Look).collect();
    for (index, piece) in linear.pieces.iter().enumerate() {
        steps.extend(piece.iter().cloned().map(Step::Symbol));
        let Some(&gap) = linear.gaps.get(index) else { break };
        for part in GapPart::split(gap, edits) {
            match part {
                GapPart::Required(count) => steps.resize(steps.len() + count, Step::Symbol(Class::Any)),
                GapPart::Optional => steps.push(Step::Optional),
                GapPart::Inner { min, max: Some(max @ ..=WIDEST_SHIFTED) } => steps.push(Step::Gap { min, max }),
                GapPart::Inner { min, max } => steps.push(Step::WideGap { min, max: max.unwrap_or(usize::MAX) }),
            }
        }
    }
    steps.extend(linear.after.iter().copied().map(Step::Look));
    steps
}
