//! Decides which of the records that were found are printed, for every kind of record alike.
//!
//! There are three steps. On the thread that found them, a [`SpanFilter`] drops spans and each [`Term`] drops records. A
//! file's [`Selector`] then takes its records in order, and applies `-v` and `-m`. What depends on other files (`--best`,
//! `--top`, `--which`) is settled by the one [`Selection`] of the whole search, when the file is committed to it.

mod best;
mod budgets;
mod comparison;
mod filter;
mod rules;
mod run;
mod selector;
mod terms;
mod tiebreak;
mod top;
mod which;

pub use comparison::Comparison;
pub use filter::{SpanFilter, SpanText};
pub use rules::{Rules, TopRule, Unit, Which};
pub use run::{Selected, Selection};
pub use selector::{Admission, Selector};
pub use terms::{Role, Term, apply_terms};
