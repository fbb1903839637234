//! Finds the lines on which any of some regular expressions may match, with the lazy DFA of `regex-automata`.
//!
//! O(n) while its states fit the cache, O(nm) at worst.

use regex_automata::Input;
use regex_automata::meta::Regex;
use regex_syntax::hir::Hir;

use super::{Candidates, Prefilter};
use crate::text;

pub struct LazyDfa {
    regex: Regex,
    branches: Vec<u32>,
    terminator: u8,
    proves: bool,
}

impl LazyDfa {
    /// The nanoseconds a byte that a search for so many patterns should take.
    pub fn cost(patterns: usize) -> f64 {
        1.4 + 0.002 * patterns as f64
    }

    /// `expression` must not match a terminator.
    pub fn new(expression: &Hir, branches: Vec<u32>, terminator: u8, proves: bool) -> Option<Self> {
        let config = crate::pattern::hir::regex_config().line_terminator(terminator).utf8_empty(false);
        let regex = Regex::builder().configure(config).build_from_hir(expression).ok()?;
        Some(Self { regex, branches, terminator, proves })
    }
}

impl Prefilter for LazyDfa {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        let mut from = 0;
        while from < text.len() {
            let Some(found) = self.regex.search_half(&Input::new(text).range(from..).earliest(true)) else { return };
            let at = found.offset();
            from = self.proves.then(|| candidates.settle(text, at, at)).flatten().unwrap_or_else(|| {
                let line = text::line_around(text, at, self.terminator);
                self.branches.iter().for_each(|&branch| candidates.suspect(branch, line.start, line.end));
                line.end + 1
            });
        }
    }

    fn describe(&self) -> String {
        format!("a lazy DFA for {} patterns", self.branches.len())
    }
}
