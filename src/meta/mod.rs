//! The planner, and the searcher that runs its plan.
//!
//! [`ladder`] picks each branch's verifier by what its pattern needs. [`filter`] picks the prefilters, by their
//! estimates and by a [`trial`] on a sample of the text. No choice changes an answer.

mod chain;
mod choice;
mod clock;
mod engine;
mod explain;
mod extent;
mod extract;
mod filter;
mod info;
mod ladder;
mod non_ascii;
mod scan_form;
mod searcher;
mod shortlist;
mod sketch;
mod strategy;
mod trial;
mod trim;
mod verifiers;

#[cfg(any(test, fuzzing))]
#[allow(unused_imports)]
pub use clock::Clock;
pub use engine::Engine;
pub use explain::explain;
pub use info::{Config, QueryInfo};
pub use scan_form::ScanForm;
pub use searcher::{Findings, Found, Haystack, Needs, SearchCache, Searcher, Want};
pub use strategy::Strategy;
