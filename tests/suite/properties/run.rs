//! Runs sgrep on a text, in one of the ways that must make no difference.

use std::fmt::Display;

use fastrand::Rng;

use crate::oracle::model::Query;
use crate::support::{INSTRUCTION_SETS, Outcome, Scratch, difference, pick, with_input};

/// A file of this size is mapped, cut into several chunks, and shared among threads.
pub const SEVERAL_CHUNKS: usize = 2_200_000;

pub struct Run {
    command: String,
    outcome: Outcome,
}

/// Searches the text from a file or a pipe, on one thread or three, with any instruction set. There must be no error.
pub fn run(random: &mut Rng, query: &Query, flags: &[&str], text: &[u8]) -> Run {
    let (scratch, instructions) = (Scratch::new(), pick(random, &INSTRUCTION_SETS));
    let mut command = scratch.sgrep(query.arguments());
    command.args(flags).arg(pick(random, &["-j1", "-j3"])).env("SGREP_SIMD", instructions);
    let outcome = if random.usize(..3) == 0 {
        with_input(&mut command, text)
    } else {
        scratch.write("text", text);
        command.arg("text").output().unwrap().into()
    };
    let command = format!("SGREP_SIMD={instructions} sgrep {:?}", Vec::from_iter(command.get_args()));
    assert!(matches!(outcome.status, 0 | 1), "{command} gave {}: {}", outcome.status, outcome.stderr);
    Run { command, outcome }
}

impl Run {
    pub fn stdout(&self) -> &[u8] {
        &self.outcome.stdout
    }

    pub fn text(&self) -> String {
        self.outcome.text()
    }

    #[track_caller]
    pub fn assert_prints(&self, expected: impl AsRef<[u8]>, input: impl Display) {
        self.assert_gives(self.stdout(), expected, input);
    }

    /// Compares something that was made of the output.
    #[track_caller]
    pub fn assert_gives(&self, found: impl AsRef<[u8]>, expected: impl AsRef<[u8]>, input: impl Display) {
        if let Some(fault) = difference(expected.as_ref(), found.as_ref()) {
            panic!("{fault}\nfrom {}\n{input}", self.command);
        }
    }
}
