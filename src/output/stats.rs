//! The counts behind `--stats`, which JSON output carries too.

use std::mem::take;
use std::ops::AddAssign;
use std::time::Duration;

#[derive(Clone, Copy, Default)]
pub struct Stats {
    pub elapsed: Duration,
    pub searches: u64,
    pub searches_with_match: u64,
    pub bytes_searched: u64,
    /// Those of the bytes searched that an index spared from being read.
    pub bytes_ruled_out: u64,
    pub bytes_printed: u64,
    pub records: u64,
    /// More than the records, where those span lines.
    pub matched_lines: u64,
    pub matches: u64,
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.elapsed += other.elapsed;
        self.searches += other.searches;
        self.searches_with_match += other.searches_with_match;
        self.bytes_searched += other.bytes_searched;
        self.bytes_ruled_out += other.bytes_ruled_out;
        self.bytes_printed += other.bytes_printed;
        self.records += other.records;
        self.matched_lines += other.matched_lines;
        self.matches += other.matches;
    }
}

impl Stats {
    /// Takes out the counts of what was searched, and leaves those of what was found.
    pub fn split_off_effort(&mut self) -> Self {
        let (elapsed, searches, bytes_searched) =
            (take(&mut self.elapsed), take(&mut self.searches), take(&mut self.bytes_searched));
        Self { elapsed, searches, bytes_searched, bytes_ruled_out: take(&mut self.bytes_ruled_out), ..Self::default() }
    }

    pub fn summary(&self, total: Duration) -> String {
        let Self { searches, searches_with_match, bytes_searched, bytes_printed, matched_lines, matches, .. } = self;
        let ruled_out = match self.bytes_ruled_out {
            0 => String::new(),
            bytes => format!("{bytes} bytes ruled out by an index\n"),
        };
        format!(
            "\n{matches} matches\n{matched_lines} matched lines\n{searches_with_match} files contained matches\n\
             {searches} files searched\n{bytes_printed} bytes printed\n{bytes_searched} bytes searched\n\
             {ruled_out}{:.6} seconds spent searching\n{:.6} seconds total\n",
            self.elapsed.as_secs_f64(),
            total.as_secs_f64(),
        )
    }
}
