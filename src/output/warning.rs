//! Every warning: text that went unsearched, and likely slips.
//!
//! A warning names its cause and the flag that helps. It is said once a run, changes neither the output nor the exit
//! status, and `-s` hides it.

use std::fmt;

#[derive(Clone, Debug)]
pub enum Warning {
    BudgetCoversPattern { pattern: String },
    MissingValues { column: String, count: usize, line: u64 },
    BlankRow { line: u64 },
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BudgetCoversPattern { pattern } => {
                write!(formatter, "the budget covers all of '{pattern:.60}', so every long enough line matches")
            }
            Self::MissingValues { column, count, line } => write!(
                formatter,
                "in column {column}, {count} {} empty or not a number and cannot match; the first is on line {line}",
                if *count == 1 { "cell is" } else { "cells are" }
            ),
            Self::BlankRow { line } => write!(
                formatter,
                "line {line} is empty and was passed over; if it is a missing value, write NA there, so that no match \
                 runs across it"
            ),
        }
    }
}
