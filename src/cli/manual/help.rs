//! `-h`, which fits one screen, and `--help`, which has every flag.

use super::prose::{ABOUT, DESCRIPTION, EXAMPLES, SECTIONS, USAGE, VERSION, explanation, value_notation, wrap};
use crate::cli::flag::{Flag, FlagGroup};
use crate::cli::flags::GROUPS;

const WIDTH: usize = 100;
/// The column at which the explanations of flags begin.
const MARGIN: usize = 32;

pub fn version() -> String {
    format!("{VERSION}\n")
}

pub fn missing_pattern() -> String {
    format!("no pattern was given\nusage: {}\nsgrep -h shows examples, and sgrep --help every flag", USAGE[0])
}

pub fn short() -> String {
    let examples = section("Examples", EXAMPLES);
    let rows: String = GROUPS.chunk_by(|a, b| a.row == b.row).filter_map(row).collect();
    format!("sgrep: {ABOUT}\n\n{examples}\nUsage: {}\n\n{rows}\nsgrep --help lists every flag.\n", USAGE[0])
}

/// The common flags of these groups on one line, if they have any.
fn row(groups: &[FlagGroup]) -> Option<String> {
    let mention = |flag: &Flag| {
        let (word, name) = (flag.brief?, flag.names[0]);
        Some(format!("{name}{} {word}", value_notation(flag)).trim_end().to_owned())
    };
    let mentions: Vec<String> = groups.iter().flat_map(|group| group.flags).filter_map(mention).collect();
    (!mentions.is_empty()).then(|| format!("{:12}{}\n", format!("{}:", groups[0].row), mentions.join("   ")))
}

pub fn long() -> String {
    let mut parts = Vec::from(DESCRIPTION.map(|paragraph| wrap(paragraph, WIDTH).join("\n") + "\n"));
    parts.insert(1, format!("Usage: {}\n", USAGE.join("\n       ")));
    for group in GROUPS {
        let entries: String = group.flags.iter().filter(|flag| flag.is_listed()).map(entry).collect();
        parts.push(format!("{}:\n{entries}", group.title));
    }
    parts.extend(SECTIONS.map(|(title, entries)| section(title, entries)));
    parts.join("\n")
}

fn entry(flag: &Flag) -> String {
    let indent = if flag.short().is_some() { "  " } else { "      " };
    let term = format!("{indent}{}{}", Vec::from_iter(flag.shown_names()).join(", "), value_notation(flag));
    let new_line = format!("\n{:MARGIN$}", "");
    let text = wrap(&explanation(flag), WIDTH - MARGIN).join(&new_line);
    if term.len() + 2 <= MARGIN { format!("{term:MARGIN$}{text}\n") } else { format!("{term}{new_line}{text}\n") }
}

fn section(title: &str, entries: &[(&str, &str)]) -> String {
    let width = entries.iter().map(|entry| entry.0.len()).max().unwrap_or(0);
    let lines = entries.iter().map(|(term, meaning)| format!("  {term:width$}  {meaning}\n"));
    format!("{title}:\n{}", String::from_iter(lines))
}
