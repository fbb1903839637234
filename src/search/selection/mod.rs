//! Decides which of the records that were found are printed, for every kind of record alike.
//!
//! There are three steps. A [`SpanFilter`] drops spans, on the thread that found them. A file's [`Selector`] then takes
//! its records in order, and applies `-v` and `-m`. What depends on other files (`--best`, `--top`, `--which`) is settled by the
//! one [`Selection`] of the whole search, when the file is committed to it.

mod best;
mod budgets;
mod filter;
mod rules;
mod run;
mod selector;
mod tiebreak;
mod top;
mod which;

pub use filter::SpanFilter;
pub use rules::{Rules, TopRule, Which};
pub use run::{Selected, Selection};
pub use selector::{Admission, Selector};
