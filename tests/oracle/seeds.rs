//! The seeds of the property tests.
//!
//! `SGREP_TEST_SEED` gives the first seed, and `SGREP_TEST_ROUNDS` multiplies the number of cases. One always runs.

use std::ops::Range;
use std::str::FromStr;

use fastrand::Rng;

/// Gives a source of randomness for each case. If a case panics, it says how to replay that one.
pub struct Seeds {
    left: Range<u64>,
    current: Option<u64>,
}

pub fn seeds(count: u64) -> Seeds {
    let first = setting("SGREP_TEST_SEED").unwrap_or(0);
    let count = (count as f64 * setting("SGREP_TEST_ROUNDS").unwrap_or(1.0)) as u64;
    Seeds { left: first..first + count.max(1), current: None }
}

fn setting<T: FromStr>(name: &str) -> Option<T> {
    let value = std::env::var(name).ok()?;
    Some(value.parse().unwrap_or_else(|_| panic!("{name} is no number")))
}

impl Iterator for Seeds {
    type Item = Rng;

    fn next(&mut self) -> Option<Rng> {
        self.current = self.left.next();
        self.current.map(Rng::with_seed)
    }
}

impl Drop for Seeds {
    fn drop(&mut self) {
        let thread = std::thread::current();
        if std::thread::panicking()
            && let (Some(seed), Some(test)) = (self.current, thread.name())
        {
            eprintln!(
                "seed {seed} failed; replay it with SGREP_TEST_SEED={seed} SGREP_TEST_ROUNDS=0 cargo test {test}"
            );
        }
    }
}

/// Fails unless something `happened` in a third of the cases that `ran`, so that no test passes on nothing.
///
/// A run of fewer cases than the `usual` number, such as a replay, is too short to judge.
pub fn assert_common(what: &str, happened: u64, ran: u64, usual: u64) {
    assert!(ran < usual || 3 * happened >= ran, "{what} in only {happened} of {ran} cases");
}

pub fn pick<T: Clone>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())].clone()
}
