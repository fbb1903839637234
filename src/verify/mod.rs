//! Verifiers: the engines that give the costs of spans in a window of one record.
//!
//! Each implements [`Verifier`], and knows neither the others nor how spans are chosen. Their bounds are in terms of
//! n symbols in the window, m in the pattern, a budget of k, and 64 bits in a word, w.

// What several verifiers share.
mod chaining;
mod gap;
mod nfa;
mod peek;
mod program;
mod traversal;
mod verifier;

// The verifiers.
mod automaton;
mod backtrack;
mod bit_parallel;
mod dfa;
mod regex;
mod scaled;
mod sellers;
mod shape;
mod sparse;
mod transposed;

// It measures a span that has been found.
mod unexcused;

pub use automaton::Automaton;
pub use backtrack::{Backtracker, MatchRules};
pub use bit_parallel::BitParallel;
pub use dfa::Dfa;
pub use regex::RegexVerifier;
pub use scaled::Scaled;
pub use sellers::Sellers;
pub use shape::ShapeVerifier;
pub use sparse::SparseDp;
pub use transposed::{Transposed, TransposedEdits, TransposedGapped};
pub use unexcused::UnexcusedSum;
pub use verifier::{Cache, Input, SearchKind, Verifier};
