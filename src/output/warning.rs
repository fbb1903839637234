//! Every warning: text that went unsearched, and likely slips.
//!
//! A warning names its cause and the flag that helps. It is said once a run, changes neither the output nor the exit
//! status, and `-s` hides it.

use std::fmt;

#[derive(Clone, Debug)]
pub enum Warning {
    BudgetCoversPattern { pattern: String },
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BudgetCoversPattern { pattern } => {
                write!(formatter, "the budget covers all of '{pattern:.60}', so every long enough line matches")
            }
        }
    }
}
