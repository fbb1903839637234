//! Chooses the view of the text that a query's patterns and options ask for.

use regex_syntax::hir::{self, HirKind};

use super::fault::{Fault, Parsed};
use super::{Alphabet, Leniency, Options, PatternText, Syntax};
use crate::error::{Error, ErrorKind, Message, Setting};
use crate::simd::Isa;
use crate::text;
use crate::text::view::{self, View, ViewCache};

pub fn check(options: &Options) -> Result<(), Error> {
    let (setting, problem) = match &options.leniency {
        Leniency { prose: true, .. } if options.edges.are_lines() => {
            (Setting::Prose, " reads line breaks as spaces, so it cannot match whole lines; to match those, only fold")
        }
        Leniency { alike, .. } if !alike.is_empty() && options.alphabet != Alphabet::Unicode => {
            (Setting::Alike, " is for the literal text of words; for other symbols write a class, such as [AG]")
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Options, Message::naming("", setting, problem)))
}

/// Whether patterns and text are read composed. All the patterns of a query share one view.
pub fn composes(sources: &[PatternText], options: &Options) -> bool {
    let texts = || sources.iter().map(|source| source.text.as_str());
    let has_letter = texts().chain([&options.leniency.ignored_chars[..]]).any(view::has_composable_letter)
        || options.leniency.alike.iter().any(|pairs| view::has_composable_letter(pairs));
    options.leniency.fold
        || options.leniency.prose
        || has_letter
            && options.alphabet == Alphabet::Unicode
            && !(options.syntax == Syntax::Perl && texts().any(escapes_a_mark))
}

pub fn view_for(options: &Options, composes: bool, ignore_case: bool) -> View {
    let Leniency { fold, prose, ref ignored_chars, .. } = options.leniency;
    let spelling = match (fold || prose, composes) {
        (true, _) => View::folded(),
        (false, true) => View::composed(),
        (false, false) => View::default(),
    };
    let mut ignored = Vec::from_iter(spelling.show(ignored_chars.as_bytes()).chars());
    if ignore_case {
        ignored = ignored.into_iter().flat_map(text::cases_of).collect();
    }
    if prose {
        return View::prose(&ignored);
    }
    ignored.retain(|&character| options.multiline || character != char::from(options.terminator));
    spelling.without(&ignored)
}

/// Parses a pattern in its composed form, if that is asked for. A class or a repetition then takes a letter whole.
pub fn parse_composed<T>(text: &str, composes: bool, parse: impl FnOnce(&str) -> Parsed<T>) -> Parsed<T> {
    if !composes || text.is_ascii() {
        return parse(text);
    }
    let mut cache = ViewCache::default();
    let viewed = View::composed().read(Isa::Portable, text.as_bytes(), &mut cache);
    parse(&text::to_string(viewed.text()))
        .map_err(|fault| Fault::new(viewed.start(fault.place.start)..viewed.end(fault.place.end), fault.message))
}

/// Whether a pattern in the default syntax asks for a mark as such, as `\x{301}` and `\p{M}` do.
fn escapes_a_mark(pattern: &str) -> bool {
    let mut rest = pattern;
    while let Some((_, escape)) = rest.split_once('\\') {
        let length = match escape.as_bytes() {
            [b'p' | b'P' | b'x' | b'u' | b'U', b'{', ..] => escape.find('}').map(|at| at + 1),
            [b'p' | b'P', ..] => Some(2),
            [b'u', ..] => Some(5),
            [b'U', ..] => Some(9),
            _ => None,
        };
        if length.and_then(|length| escape.get(..length)).is_some_and(stands_for_marks) {
            return true;
        }
        rest = escape.strip_prefix('\\').unwrap_or(escape);
    }
    false
}

fn stands_for_marks(escape: &str) -> bool {
    match regex_syntax::parse(&format!("\\{escape}")).map(hir::Hir::into_kind) {
        Ok(HirKind::Literal(hir::Literal(bytes))) => view::is_mark(text::first_char(&bytes).0),
        Ok(HirKind::Class(hir::Class::Unicode(class))) => {
            class.iter().take(1).any(|range| view::is_mark(range.start()))
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_the_escapes_that_reach_a_mark() {
        for pattern in [r"\x{301}", r"é\p{M}", r"\pM", r"[\p{L}\p{Mn}]", r"[\u0300-\u036f]", r"\\\U00000301"] {
            assert!(escapes_a_mark(pattern), "{pattern}");
        }
        for pattern in [r"é\w\S", r"\p{L}", r"\P{M}", r"\x{e9}", r"\\x{301}", "e\u{301}", r"\p{", r"\pé", "\\"] {
            assert!(!escapes_a_mark(pattern), "{pattern}");
        }
    }
}
