//! Times the library beside the `regex` crate on short strings: `cargo bench --bench library [-- FILE]`.
//!
//! The lines are the first 80 bytes of those of FILE that have so many, by default of the manual.

use std::hint::black_box;
use std::time::Instant;

use regex::bytes::Regex;
use sgrep::Matcher;

const LINE: usize = 80;
const MOST_LINES: usize = 10_000;
const WORDS: [&str; 3] = ["receive", "circumstance", "connection refused"];
const MANUAL: &str = concat!(include_str!("../README.md"), include_str!("../docs/patterns.md"));

/// The nanoseconds that one call takes, in the quickest of several rounds.
fn time<T>(calls: usize, mut call: impl FnMut(usize) -> T) -> f64 {
    let round = |_| {
        let start = Instant::now();
        (0..calls).for_each(|index| drop(black_box(call(index))));
        start.elapsed().as_nanos() as f64 / calls as f64
    };
    (0..9).map(round).fold(f64::INFINITY, f64::min)
}

fn report(job: &str, word: &str, ours: f64, theirs: f64) {
    println!("{job:<24} {word:<20} {ours:>9.0} ns {theirs:>9.0} ns {:>7.2}", ours / theirs);
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let text = file.map_or(Ok(MANUAL.into()), std::fs::read)?;
    let lines = Vec::from_iter(text.split(|&byte| byte == b'\n').filter_map(|line| line.get(..LINE)).take(MOST_LINES));
    let first = *lines.first().ok_or("no line is long enough")?;
    println!("{:<45} {:>12} {:>12} {:>7}", "", "two edits", "regex, exact", "ratio");
    for word in WORDS {
        let (ours, theirs) = (|| Matcher::builder().edits(2).build([word]), || Regex::new(word));
        report("build", word, time(1000, |_| ours()), time(1000, |_| theirs()));
        let once = time(1000, |_| ours().map(|matcher| matcher.find(first).is_some()));
        report("build and find once", word, once, time(1000, |_| theirs().map(|regex| regex.find(first).is_some())));
        let (matcher, regex, line) = (ours()?, theirs()?, |index: usize| lines[index % lines.len()]);
        let exact = time(MOST_LINES, |index| regex.is_match(line(index)));
        report("is_match", word, time(MOST_LINES, |index| matcher.is_match(line(index))), exact);
        let exact = time(MOST_LINES, |index| regex.find(line(index)));
        report("find", word, time(MOST_LINES, |index| matcher.find(line(index))), exact);
    }
    Ok(())
}
