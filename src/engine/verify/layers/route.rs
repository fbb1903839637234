//! A linear pattern, read in one direction, as steps for rows of bits.

use crate::engine::verify::GapPart;
use crate::pattern::{Class, Edits, Gap, Linear, Look, Prices};

#[derive(Clone, Copy)]
pub enum Step {
    /// `class` numbers the pattern's distinct classes. A swap is begun by the first of its two symbols.
    Symbol {
        class: usize,
        may_swap: bool,
        is_optional: bool,
    },
    Gap(Gap),
    Look(Look),
}

pub struct Route {
    /// The parts between negative gaps. Within a leg, a match never goes back.
    pub legs: Vec<Vec<Step>>,
    pub leaps: Vec<Gap>,
    /// The most that a later leg can start before the first.
    pub lag: usize,
}

impl Route {
    /// Adds to `classes` those that are new.
    pub fn new(linear: &Linear, edits: Edits, classes: &mut Vec<Class>) -> Self {
        let mut symbol = |class: &Class, may_swap: bool, is_optional: bool| {
            let index = classes.iter().position(|known| known == class).unwrap_or(classes.len());
            classes.extend((index == classes.len()).then(|| class.clone()));
            Step::Symbol { class: index, may_swap, is_optional }
        };
        let swaps_cross_gaps = linear.gaps.iter().all(|gap| gap.min >= 0);
        let swap = edits.prices.swap.filter(|_| swaps_cross_gaps);
        let in_gaps = Edits { prices: Prices { swap, ..edits.prices }, ..edits };
        let mut route = Self { legs: Vec::new(), leaps: Vec::new(), lag: 0 };
        let mut steps = Vec::from_iter(linear.before.iter().copied().map(Step::Look));
        let mut least_advance = -(edits.most(edits.prices.delete) as i64);
        for (index, piece) in linear.pieces.iter().enumerate() {
            let counted = (1..).zip(piece);
            steps.extend(counted.map(|(count, class)| symbol(class, swaps_cross_gaps || count < piece.len(), false)));
            let Some(&gap) = linear.gaps.get(index) else { break };
            least_advance += piece.len() as i64 + gap.min;
            if gap.min < 0 {
                route.legs.push(std::mem::take(&mut steps));
                route.leaps.push(gap);
                route.lag = route.lag.max((-least_advance).max(0) as usize);
                continue;
            }
            for part in GapPart::split(gap, in_gaps) {
                match part {
                    GapPart::Required(count) => {
                        steps.resize(steps.len() + count, symbol(&Class::Any, swaps_cross_gaps, false));
                    }
                    GapPart::Optional => steps.push(symbol(&Class::Any, true, true)),
                    GapPart::Inner { min, max } => {
                        steps.push(Step::Gap(Gap { min: min as i64, max: max.map(|max| max as i64) }));
                    }
                }
            }
        }
        steps.extend(linear.after.iter().copied().map(Step::Look));
        route.legs.push(steps);
        route
    }
}
