//! Holds every engine, under every instruction set of this CPU, to the oracle.
//!
//! These are unit tests of the library, so that they can force an engine and ask which ones ran.

mod check;
#[cfg(feature = "cli")]
mod index;
mod library;
mod numbers;
#[path = "../oracle/mod.rs"]
mod oracle;
mod search;
mod sequences;
mod text;
