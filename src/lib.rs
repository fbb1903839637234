//! sgrep: a grep for text that is not quite what you typed.
//!
//! The command line is the interface, so this library offers only [`run`]. `docs/architecture.md` describes the parts.

mod cli;
mod error;
#[cfg(fuzzing)]
pub mod fuzzing;
mod input;
mod matcher;
mod meta;
mod output;
mod pattern;
mod prefilter;
mod search;
mod simd;
mod span;
mod sys;
mod text;
mod verify;

pub use error::{Error, ErrorKind};
pub use matcher::Matcher;

/// Runs sgrep with the arguments and standard streams of this process, and gives its exit status.
///
/// It is meant to be all that `main` does: it ends the process if standard output fails, and it handles SIGBUS.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
