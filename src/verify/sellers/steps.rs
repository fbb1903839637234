//! A linear pattern as the steps of the dynamic programme.

use crate::pattern::{Class, Edits, Linear, Look};
use crate::verify::gap::GapPart;

/// A wider gap goes through a queue, and adds nothing to the overlap of blocks.
const WIDEST_SHIFTED: usize = 128;

#[derive(Clone)]
pub enum SellersOp {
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

impl SellersOp {
    /// How far back in the text its result depends on.
    pub fn length(&self) -> usize {
        match *self {
            Self::Gap { max, .. } => max,
            _ => 1,
        }
    }
}

pub fn compile(linear: &Linear, edits: Edits) -> Vec<SellersOp> {
    let mut steps: Vec<SellersOp> = linear.before.iter().copied().map(SellersOp::Look).collect();
    for (index, piece) in linear.pieces.iter().enumerate() {
        steps.extend(piece.iter().cloned().map(SellersOp::Symbol));
        let Some(&gap) = linear.gaps.get(index) else { break };
        for part in GapPart::split(gap, edits) {
            match part {
                GapPart::Required(count) => steps.resize(steps.len() + count, SellersOp::Symbol(Class::Any)),
                GapPart::Optional => steps.push(SellersOp::Optional),
                GapPart::Inner { min, max: Some(max @ ..=WIDEST_SHIFTED) } => steps.push(SellersOp::Gap { min, max }),
                GapPart::Inner { min, max } => steps.push(SellersOp::WideGap { min, max: max.unwrap_or(usize::MAX) }),
            }
        }
    }
    steps.extend(linear.after.iter().copied().map(SellersOp::Look));
    steps
}
