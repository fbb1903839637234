//! Approximate search: finds a pattern in a text that has typos, gaps or other small differences, and never misses a
//! match that is within the budget.
//!
//! ```
//! let matcher = sgrep::Matcher::builder().edits(2).build(["receive"])?;
//! for found in matcher.find_iter(b"we recieve it") {
//!     assert_eq!((found.range(), found.cost(), found.pattern()), (3..10, 2, 0));
//! }
//! # Ok::<(), sgrep::Error>(())
//! ```
//!
//! Patterns are regular expressions with gaps, backreferences and look-around, as `docs/patterns.md` describes. A
//! [`Matcher`] never prints, exits, starts a thread or sets a signal handler.
//!
//! The default feature `cli` adds the `sgrep` program. With `default-features = false`, the crate needs no C compiler
//! and none of the program's dependencies.
#![warn(missing_docs)]
// The modules below `matcher` also serve the program, with its lines, numbers and sequences.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
mod cli;
#[cfg(test)]
#[path = "../tests/engines/mod.rs"]
mod engines;
mod error;
#[cfg(fuzzing)]
pub mod fuzzing;
#[cfg(feature = "cli")]
mod index;
#[cfg(feature = "cli")]
mod input;
mod matcher;
mod meta;
#[cfg(feature = "cli")]
mod output;
mod pattern;
mod prefilter;
#[cfg(feature = "cli")]
mod search;
mod simd;
mod span;
#[cfg(feature = "cli")]
mod sys;
mod text;
mod verify;

pub use error::{Error, ErrorKind};
pub use matcher::{Builder, Match, Matcher, Matches};
pub use pattern::Edit;

/// Runs sgrep with the arguments and standard streams of this process, and gives its exit status.
///
/// It is meant to be all that `main` does: it ends the process if standard output fails, and on Unix it handles SIGBUS.
#[cfg(feature = "cli")]
pub fn run() -> std::process::ExitCode {
    sys::with_full_stack(cli::run)
}
