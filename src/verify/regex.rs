//! Exact search for a regular pattern with the `regex-automata` crate: mostly a lazy DFA, in O(n), and O(nm) at worst.

use std::sync::OnceLock;

use regex_automata::meta::Regex;
use regex_automata::{self as automata, Anchored, MatchKind};
use regex_syntax::hir::Hir;

use super::verifier::{Cache, Declined, Input, SearchKind, Verifier};
use crate::pattern::hir::{self, Translator};
use crate::pattern::{Edges, Node};
use crate::span::Span;
use crate::text::Symbols;

/// Each form of the pattern is compiled when it is first needed. The one for bytes is far smaller than that for UTF-8.
pub struct RegexVerifier {
    node: Node,
    edges: Edges,
    /// Whether the syntax prefers the longest span at a start, as POSIX does.
    longest: bool,
    /// For bytes and for UTF-8: the leftmost-first form, and the one that sees every end.
    forms: [[OnceLock<Option<Regex>>; 2]; 2],
}

impl RegexVerifier {
    pub fn new(node: Node, edges: Edges, longest: bool) -> Self {
        Self { node, edges, longest, forms: Default::default() }
    }

    fn form(&self, utf8: bool, all_ends: bool) -> Result<&Regex, Declined> {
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
        self.forms[usize::from(utf8)][usize::from(all_ends)].get_or_init(compile).as_ref().ok_or(Declined)
    }

    /// The offsets of the first match that is not empty.
    fn first(&self, mut haystack: automata::Input, utf8: bool) -> Result<Option<(usize, usize)>, Declined> {
        while let Some(found) = self.form(utf8, false)?.search(&haystack) {
            let mut end = found.end();
            if self.longest {
                let anchored = haystack.clone().span(found.start()..haystack.end()).anchored(Anchored::Yes);
                end = self.form(utf8, true)?.search_half(&anchored).map_or(end, |last| last.offset());
            }
            if end > found.start() {
                return Ok(Some((found.start(), end)));
            }
            haystack.set_start(end + 1);
        }
        Ok(None)
    }
}

/// It declines to give a span for each start or end.
impl Verifier for RegexVerifier {
    fn verify(&self, input: &Input, _: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        let window = input.window.clone();
        let (haystack, utf8) = match (input.kind, input.line) {
            (SearchKind::Starts | SearchKind::Ends, _) | (_, Symbols::Values(_)) => return Err(Declined),
            (_, Symbols::Bytes(bytes)) => (automata::Input::new(bytes).span(window.clone()), None),
            (_, Symbols::Chars(decoded)) => {
                let utf8 = decoded.utf8();
                (automata::Input::new(&utf8.text).span(utf8.offset(window.start)..utf8.offset(window.end)), Some(utf8))
            }
        };
        if input.kind == SearchKind::First {
            let index = |offset: usize| utf8.map_or(offset, |utf8| utf8.index(offset));
            let found = self.first(haystack, utf8.is_some())?;
            out.extend(found.map(|(start, end)| Span::new(index(start)..index(end), 0)));
        } else if self.form(utf8.is_some(), false)?.is_match(haystack) {
            out.push(Span::new(window, 0));
        }
        Ok(())
    }
}
