//! Plain searches for regular patterns, with `regex-automata`.

use std::ops::Range;
use std::sync::OnceLock;

use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::Hir;

use super::{Automaton, Cache, GaveUp, Picker, SearchKind, Verifier};
use crate::pattern::hir::{self, Translator};
use crate::pattern::{Edges, Edits, Node};
use crate::span::Span;
use crate::text::Symbols;

/// Each form of the pattern is compiled when it is first needed. That for bytes is far smaller than that for UTF-8.
pub struct RegexVerifier {
    node: Node,
    edges: Edges,
    longest: bool,
    /// For bytes and for UTF-8: the leftmost-first form, and the one that sees every end.
    forms: [[OnceLock<Option<Regex>>; 2]; 2],
    sweeper: OnceLock<Automaton>,
}

impl RegexVerifier {
    pub fn new(node: Node, edges: Edges, longest: bool) -> Self {
        Self { node, edges, longest, forms: Default::default(), sweeper: OnceLock::new() }
    }

    fn form(&self, utf8: bool, all_ends: bool) -> Result<&Regex, GaveUp> {
        let compile = || {
            let translator = match utf8 {
                true => Translator { class: &hir::characters, look: &Hir::look },
                false => Translator {
                    class: &|class| hir::bytes(class.low_bytes()),
                    look: &|look| Hir::look(hir::in_ascii(look)),
                },
            };
            let kind = if all_ends { MatchKind::All } else { MatchKind::LeftmostFirst };
            let config = hir::regex_config().utf8_empty(utf8).match_kind(kind);
            Regex::builder().configure(config).build_from_hir(&translator.pattern(&self.node, self.edges)).ok()
        };
        self.forms[usize::from(utf8)][usize::from(all_ends)].get_or_init(compile).as_ref().ok_or(GaveUp)
    }
}

/// The text to search, and whether it is UTF-8.
fn input(line: Symbols<'_>, window: Range<usize>) -> (Input<'_>, bool) {
    match line {
        Symbols::Bytes(bytes) => (Input::new(bytes).span(window), false),
        Symbols::Chars(decoded) => {
            let utf8 = decoded.utf8();
            (Input::new(&utf8.text).span(utf8.offset(window.start)..utf8.offset(window.end)), true)
        }
        Symbols::Values(_) => (Input::new(""), false),
    }
}

impl Verifier for RegexVerifier {
    fn sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut Cache,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        if goal.wants_extents() {
            let sweeper = self.sweeper.get_or_init(|| Automaton::new(&self.node, Edits::default(), self.edges));
            return sweeper.sweep(line, window, goal, cache, out);
        }
        let (input, utf8) = input(line, window.clone());
        out.extend(self.form(utf8, false)?.is_match(input).then(|| Span::new(window, 0)));
        Ok(())
    }
}

impl Picker for RegexVerifier {
    fn first(&self, line: Symbols, window: Range<usize>, _: &mut Cache) -> Result<Option<Range<usize>>, GaveUp> {
        let (mut input, utf8) = input(line, window);
        let index =
            |offset: usize| if let Symbols::Chars(decoded) = line { decoded.utf8().index(offset) } else { offset };
        while let Some(found) = self.form(utf8, false)?.search(&input) {
            let mut end = found.end();
            if self.longest {
                let anchored = input.clone().span(found.start()..input.end()).anchored(Anchored::Yes);
                end = self.form(utf8, true)?.search_half(&anchored).map_or(end, |last| last.offset());
            }
            if end > found.start() {
                return Ok(Some(index(found.start())..index(end)));
            }
            input.set_start(end + 1);
        }
        Ok(None)
    }
}
