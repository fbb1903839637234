//! Exact search for a regular pattern with the `regex-automata` crate: mostly a lazy DFA, in O(n), and O(nm) at worst.

use std::ops::Range;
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
    fn first(&self, mut haystack: automata::Input, utf8: bool) -> Result<Option<Range<usize>>, Declined> {
        while let Some(found) = self.form(utf8, false)?.search(&haystack) {
            let mut end = found.end();
            if self.longest {
                let anchored = haystack.clone().span(found.start()..haystack.end()).anchored(Anchored::Yes);
                end = self.form(utf8, true)?.search_half(&anchored).map_or(end, |last| last.offset());
            }
            if end > found.start() {
                return Ok(Some(found.start()..end));
            }
            haystack.set_start(end + 1);
        }
        Ok(None)
    }

    fn find(&self, text: &[u8], window: Range<usize>, kind: SearchKind, utf8: bool) -> Result<Option<Span>, Declined> {
        let haystack = automata::Input::new(text).span(window.clone());
        let found = match kind {
            SearchKind::Starts { .. } | SearchKind::Ends => return Err(Declined),
            SearchKind::First => self.first(haystack, utf8)?,
            SearchKind::Any | SearchKind::Cheapest => self.form(utf8, false)?.is_match(haystack).then_some(window),
        };
        Ok(found.map(|range| Span::new(range, 0)))
    }
}

/// It declines to give a span for each start or end.
impl Verifier for RegexVerifier {
    fn verify(&self, input: &Input, _: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        let (window, kind) = (input.window.clone(), input.kind);
        match (kind, input.line) {
            (SearchKind::Starts { .. } | SearchKind::Ends, _) | (_, Symbols::Values(_)) => return Err(Declined),
            (_, Symbols::Bytes(bytes)) => out.extend(self.find(bytes, window, kind, false)?),
            (_, Symbols::Chars(decoded)) => {
                let utf8 = decoded.utf8();
                let window = utf8.offset(window.start)..utf8.offset(window.end);
                let found = self.find(utf8.text.as_bytes(), window, kind, true)?;
                out.extend(found.map(|span| span.moved_to(utf8.index(span.start)..utf8.index(span.end))));
            }
        }
        Ok(())
    }

    fn find_in_utf8(&self, text: &[u8], window: Range<usize>, kind: SearchKind) -> Result<Option<Span>, Declined> {
        self.find(text, window, kind, true)
    }
}
