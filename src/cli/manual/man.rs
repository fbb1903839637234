//! The man page.

use roff::{Inline, Roff, bold, italic, roman};

use super::prose::{ABOUT, DESCRIPTION, SECTIONS, USAGE, VERSION, explanation, value_notation, wrap};
use crate::cli::flags::GROUPS;

/// Leaves room for escapes within the 80 bytes that `mandoc` allows a line.
const SOURCE_WIDTH: usize = 66;

pub fn page() -> String {
    let mut page = Roff::new();
    page.control("TH", ["SGREP", "1", "2026-12-25", VERSION, "User Commands"]);
    page.control("SH", ["NAME"]).text([roman(format!("sgrep - {ABOUT}"))]);
    page.control("SH", ["SYNOPSIS"]).control("nf", []).text([roman(USAGE.join("\n"))]).control("fi", []);
    let [purpose, operands] = DESCRIPTION.map(paragraph);
    page.control("SH", ["DESCRIPTION"]).text([purpose]).control("PP", []).text([operands]);
    for group in GROUPS {
        page.control("SH", [group.title.to_uppercase().as_str()]);
        for flag in group.flags.iter().filter(|flag| flag.is_listed()) {
            let mut term = vec![bold(Vec::from_iter(flag.shown_names()).join(", "))];
            if flag.parameter().is_some() {
                term.push(italic(value_notation(flag)));
            }
            page.control("TP", []).text(term).text([paragraph(&explanation(flag))]);
        }
    }
    for (title, entries) in SECTIONS {
        page.control("SH", [title.to_uppercase().as_str()]);
        for (term, meaning) in entries {
            page.control("TP", []).text([bold(*term)]).text([roman(*meaning)]);
        }
    }
    page.control("SH", ["SEE ALSO"]).text([bold("grep"), roman("(1), "), bold("rg"), roman("(1)")]);
    page.to_roff()
}

/// In roff each sentence starts a line.
fn paragraph(text: &str) -> Inline {
    let sentences = text.split_inclusive(". ").flat_map(|sentence| wrap(sentence.trim_end(), SOURCE_WIDTH));
    roman(Vec::from_iter(sentences).join("\n"))
}
