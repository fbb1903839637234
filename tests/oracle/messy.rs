//! What the options for messy text mean, for the few odd characters that the tests use, and cases that have them.

use std::ops::Range;

use super::brute::{Span, all_spans};
use super::corpus::Case;
use super::generate::Generator;
use super::model::{Messy, Node, Query, Symbol, Syntax, character, letters};
use super::spans;

const ACUTE: char = '\u{301}';
const COLOUR: &str = "\x1B[1m";

/// What `--fold` changes.
const FOLDS: [(&str, &str); 11] = [
    ("é", "e"),
    ("\u{301}", ""),
    ("ﬁ", "fi"),
    ("ﬀ", "ff"),
    ("ß", "ss"),
    ("ſ", "s"),
    ("ｉ", "i"),
    ("\u{A0}", " "),
    ("–", "-"),
    ("\u{200B}", ""),
    (COLOUR, ""),
];

const COMPOSITIONS: [(&str, &str); 7] = [
    ("e\u{301}", "é"),
    ("i\u{301}", "í"),
    ("s\u{301}", "ś"),
    ("S\u{301}", "Ś"),
    ("m\u{301}", "ḿ"),
    ("n\u{301}", "ń"),
    ("r\u{301}", "ŕ"),
];

/// A character of the view, and the symbols of the line that it comes from.
type Seen = (char, Range<usize>);

fn symbols_of(text: &str) -> Vec<Symbol> {
    text.chars().map(|one| one as Symbol).collect()
}

/// Replaces each stretch at whose start `change` gives a length and an image. It sees what precedes too.
fn rewritten(seen: &[Seen], change: impl Fn(&str, &str) -> Option<(usize, String)>) -> Vec<Seen> {
    let (text, mut out, mut at) = (String::from_iter(seen.iter().map(|one| one.0)), Vec::new(), 0);
    let offsets = Vec::from_iter(text.char_indices().map(|(offset, _)| offset));
    while at < seen.len() {
        let (before, rest) = text.split_at(offsets[at]);
        let (length, image) = change(before, rest).unwrap_or((1, seen[at].0.into()));
        out.extend(image.chars().map(|one| (one, seen[at].1.start..seen[at + length - 1].1.end)));
        at += length;
    }
    out
}

fn replaced(seen: &[Seen], table: &[(&str, &str)]) -> Vec<Seen> {
    rewritten(seen, |_, rest| {
        table.iter().find(|entry| rest.starts_with(entry.0)).map(|entry| (entry.0.chars().count(), entry.1.into()))
    })
}

fn unwrapped(seen: &[Seen]) -> Vec<Seen> {
    rewritten(seen, |before, rest| {
        let spaces = |text: &str| text.len() - text.trim_start().len();
        let Some(after) = rest.strip_prefix('-') else { return (spaces(rest) > 0).then(|| (spaces(rest), " ".into())) };
        let (gap, next) = after.split_at(spaces(after));
        let joins = before.ends_with(char::is_alphabetic) && next.starts_with(char::is_alphabetic);
        (joins && (gap.is_empty() || gap.contains('\n'))).then(|| (1 + gap.len(), String::new()))
    })
}

fn options(query: &Query) -> Messy {
    query.messy.unwrap_or_default()
}

fn composes(query: &Query) -> bool {
    (0..query.patterns.len())
        .map(|pattern| query.label(pattern))
        .any(|text| text.contains('é') || text.contains("e\u{301}"))
}

/// The line as it is spelt, and then as it is searched.
fn viewed(query: &Query, line: &[Symbol]) -> [Vec<Seen>; 2] {
    let Messy { fold, prose, ignored, .. } = options(query);
    let seen = Vec::from_iter(line.iter().enumerate().map(|(at, &symbol)| (character(symbol), at..at + 1)));
    let spelt = match (fold || prose, composes(query)) {
        (true, _) => replaced(&seen, &FOLDS),
        (false, true) => replaced(&seen, &COMPOSITIONS),
        (false, false) => seen,
    };
    let kept = Vec::from_iter(spelt.iter().filter(|one| !ignored.contains(one.0)).cloned());
    [spelt, if prose { unwrapped(&kept) } else { kept }]
}

/// Whether a span may have an edge between these, with `outside` as its neighbour.
fn is_edge(query: &Query, [before, after]: [Option<char>; 2], outside: Option<char>) -> bool {
    let is_word = |one: char| one.is_alphanumeric() || one == ACUTE || one == '_' && !options(query).subword;
    let parts = |(before, after): (char, char)| {
        before.is_lowercase() && after.is_uppercase()
            || before.is_alphanumeric() && after.is_alphanumeric() && before.is_numeric() != after.is_numeric()
    };
    !outside.is_some_and(is_word) || options(query).subword && before.zip(after).is_some_and(parts)
}

/// Every way to spell a literal text.
fn spellings(text: &str, pairs: &[(&str, &str)]) -> Vec<String> {
    let Some(first) = text.chars().next().map(|first| &text[..first.len_utf8()]) else { return vec![String::new()] };
    let both_ways = pairs.iter().flat_map(|&(left, right)| [(left, right), (right, left)]);
    let heads = both_ways.chain([(first, first)]).filter_map(|(side, other)| Some((other, text.strip_prefix(side)?)));
    heads.flat_map(|(head, rest)| spellings(rest, pairs).into_iter().map(move |tail| format!("{head}{tail}"))).collect()
}

/// A literal pattern in the view, with all its spellings. The tests give other patterns nothing that would change.
fn viewed_pattern(query: &Query, pattern: &Node) -> Node {
    let only = |part: &Node| match part {
        Node::OneOf(members) if members.len() == 1 => Some(members[0]),
        _ => None,
    };
    let Some(literal) = pattern.parts().iter().map(only).collect::<Option<Vec<_>>>() else { return pattern.clone() };
    let text = String::from_iter(viewed(query, &literal)[1].iter().map(|one| one.0));
    let mut all =
        Vec::from_iter(spellings(&text, options(query).alike).iter().map(|one| Node::literal(&symbols_of(one))));
    if all.len() == 1 { all.remove(0) } else { Node::Either(all) }
}

/// All spans, those shown, and those of `--overlapping`, in symbols of the line as it is.
pub fn spans_of(query: &Query, line: &[Symbol]) -> [Vec<Span>; 3] {
    let [spelt, seen] = viewed(query, line);
    let patterns = query.patterns.iter().map(|pattern| viewed_pattern(query, pattern)).collect();
    let plain = Query { patterns, words: false, ..query.clone() };
    let symbols = Vec::from_iter(seen.iter().map(|one| one.0 as Symbol));
    let mut all = all_spans(&plain, &symbols);
    // Beside an edge lies what was there before any character was ignored.
    let around = |at: usize, is_start: bool| {
        let own = if is_start { at } else { at.wrapping_sub(1) };
        let (text, at) = match seen.get(own) {
            Some(one) if !options(query).ignored.is_empty() => {
                let twins = seen[..own].iter().filter(|other| other.1 == one.1).count();
                let first = spelt.iter().position(|other| other.1.start == one.1.start).unwrap();
                let last = spelt.iter().rposition(|other| other.1.end == one.1.end).unwrap();
                let is_space = one.0 == ' ' && !is_start;
                (&spelt, if is_space { last + 1 } else { first + twins + usize::from(!is_start) })
            }
            _ => (&seen, at),
        };
        [at.wrapping_sub(1), at].map(|at| text.get(at).map(|one| one.0))
    };
    if (query.words || options(query).subword) && !query.whole_lines {
        all.retain(|span| {
            let (start, end) = (around(span.start, true), around(span.end, false));
            is_edge(query, start, start[0]) && is_edge(query, end, end[1])
        });
    }
    let ranked = Query { words: query.words || options(query).subword, ..plain };
    let takes_marks =
        options(query).fold || options(query).prose || !options(query).ignored.is_empty() || composes(query);
    let is_inside = |at: usize| takes_marks && at > 0 && line.get(at) == Some(&(ACUTE as Symbol)) && line[at - 1] >= 32;
    let in_line = |span: Span| {
        let (mut start, mut end) = (seen[span.start].1.start, seen[span.end - 1].1.end);
        while is_inside(start) {
            start -= 1;
        }
        while is_inside(end) {
            end += 1;
        }
        Span { start, end, ..span }
    };
    let mut free = 0;
    let apart = spans::shown(&ranked, &symbols, &all).into_iter().map(in_line).filter_map(|span| {
        let start = span.start.max(std::mem::replace(&mut free, span.end));
        (start < span.end).then_some(Span { start, ..span })
    });
    let (shown, mut overlapping) = (apart.collect(), Vec::from_iter(spans::overlapping(&all).into_iter().map(in_line)));
    overlapping.dedup();
    [all, shown, overlapping]
}

impl Generator {
    /// Some of the options for messy text, on lines that need them.
    pub fn messy_case(&mut self, multiline: bool) -> Case {
        let prose = multiline && !self.one_in(3);
        let mut messy = Messy { prose, fold: self.one_in(2), subword: self.one_in(5), ..Messy::default() };
        messy.ignored = self.pick(&["", "", "_", if prose { "_>" } else { "_- " }]);
        let is_literal = self.one_in(2);
        if is_literal {
            self.use_one_of(&["efis ", "efiSé1_", "fis- ß", "eé\u{301}ﬁ", "rnm"]);
            messy.alike =
                self.pick(&[&[][..], &[], &[("f", "s")], &[("rn", "m"), ("nn", "m"), ("fi", "ii"), ("n", "r")]]);
        } else {
            self.use_one_of(&["efis", "efiS1"]);
        }
        let pattern = |this: &mut Self| if is_literal { this.literal(3..=7) } else { this.any_pattern() };
        let mut patterns = Vec::from_iter((0..self.pick(&[1, 1, 2])).map(|_| pattern(self)));
        if prose {
            patterns.retain(|pattern| !pattern.typed(false).replace("[^", "").contains(['^', '$']));
            patterns.resize(patterns.len().max(1), self.literal(4..=6));
        }
        let largest_budget = self.pick(&[0, 1, 2]);
        let mut query = Query { multiline, messy: Some(messy), ..self.query(patterns, largest_budget) };
        query.whole_lines &= !prose;
        query.words |= !query.whole_lines && self.one_in(4);
        query.ignore_case &= messy.alike.is_empty() && (messy.fold || prose || !is_literal);
        // Which of several spellings Perl's syntax prefers is left open.
        if !messy.alike.is_empty() {
            query.syntax = Syntax::Posix;
        }
        let lines = self.lines(&query, if multiline { 4 } else { 10 }, 5);
        let lines = Vec::from_iter(lines.iter().map(|line| self.disturbed(&query, line)));
        Case::new(query, if multiline { vec![lines.join(&('\n' as Symbol))] } else { lines })
    }

    /// The line with differences that some option takes for no error.
    fn disturbed(&mut self, query: &Query, line: &[Symbol]) -> Vec<Symbol> {
        let mut variants = Vec::from_iter(FOLDS.iter().map(|&(odd, plain)| (plain, odd)));
        // Case is beside the point, and the oracle knows none for this letter.
        variants.retain(|variant| variant.1 != "ſ" || !query.ignore_case);
        variants.extend([("é", "e\u{301}"), ("", "_"), ("", "-"), ("", " "), (" ", " \t ")]);
        variants.extend(options(query).alike);
        if query.multiline {
            variants.extend([(" ", "\n"), (" ", " \n\n  "), ("", "-\n"), ("", "- \n >")]);
        }
        let (text, mut out) = (letters(line), String::new());
        let mut rest = text.as_str();
        while let Some(next) = rest.chars().next() {
            let (plain, odd) = self.pick(&variants);
            match rest.strip_prefix(plain) {
                Some(later) if !plain.is_empty() || self.one_in(3) => (out, rest) = (out + odd, later),
                _ => (out, rest) = (out + &rest[..next.len_utf8()], &rest[next.len_utf8()..]),
            }
        }
        symbols_of(&(out + self.pick(&["", "", "", "_", COLOUR])))
    }
}
