//! `--best`: holds each file's output until the lowest cost of all is known.

use crate::output::Finished;
use crate::pattern::Cost;

/// One file's output, in its two possible forms.
pub struct HeldOutput {
    /// The cost of its records, if it has any.
    pub lowest: Option<Cost>,
    pub output: Finished,
    /// What is printed if another file does better, such as a count of zero.
    pub output_if_beaten: Finished,
}

#[derive(Default)]
pub struct Best {
    held: Vec<HeldOutput>,
    lowest: Option<Cost>,
}

impl Best {
    pub fn add(&mut self, contender: HeldOutput) {
        let lowest = self.lowest.into_iter().chain(contender.lowest).min();
        let first_at_risk = if lowest == self.lowest { self.held.len() } else { 0 };
        self.lowest = lowest;
        self.held.push(contender);
        for held in &mut self.held[first_at_risk..] {
            if held.lowest.take_if(|&mut cost| Some(cost) != lowest).is_some() {
                held.output = std::mem::take(&mut held.output_if_beaten);
            }
        }
    }

    pub fn into_outputs(self) -> impl Iterator<Item = Finished> {
        self.held.into_iter().map(|held| held.output)
    }
}
