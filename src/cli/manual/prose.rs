//! The words that the help and the man page share.

use crate::cli::flag::Flag;

pub const ABOUT: &str = "search for text that is not quite what you typed";

pub const VERSION: &str = concat!("sgrep ", env!("CARGO_PKG_VERSION"));

pub const USAGE: [&str; 2] =
    ["sgrep [OPTIONS] PATTERN [PATH...]", "sgrep [OPTIONS] (-e PATTERN | -f FILE)... [PATH...]"];

pub const DESCRIPTION: [&str; 2] = [
    "sgrep prints the lines that match a pattern, exactly or within a budget of errors. It also searches DNA and \
     protein sequences, and series of numbers. No match within the budget is missed.",
    "Each PATH is a file or a directory. - is standard input, which is also the default unless -r is given or it is a \
     terminal. Flags may follow operands, and of two that contradict each other the last wins.",
];

pub const EXAMPLES: &[(&str, &str)] = &[
    ("sgrep --top 5 'a half-remembered line'", "the closest lines, with no budget to guess"),
    ("sgrep -k2 timeout app.log", "up to 2 wrong characters"),
    ("sgrep -K1 -w receive src/", "1 insertion, deletion or substitution"),
    ("tail -f app.log | sgrep -ik1 error", "a live pipe, in any case"),
    ("sgrep 'water<0,40>fire' book.txt.gz", "a gap of 0 to 40 characters"),
    ("sgrep --bed -k2 GATTACAGATTACA a.fa", "places in a genome"),
    ("sgrep --field 2 --delta 1 '5 9 7' a.csv", "a run of numbers in a column"),
    ("sgrep --explain -K2 'colou?r'", "how the search would run"),
];

/// Each has a title, and terms with their meanings.
pub const SECTIONS: [(&str, &[(&str, &str)]); 4] = [
    ("Examples", EXAMPLES),
    (
        "Pattern syntax",
        &[
            (". [a-z] \\d \\w \\b ^ $ ( | ) * + ? {n,m}", "as in ripgrep"),
            ("<a,b> <a,>", "a gap of a to b, or more, characters; a may be negative"),
            ("\\1 \\g{-1} \\k<name>", "the text that a group captured"),
            ("(?=x) (?!x) (?<=x) (?<!x)", "look-around, which is always exact"),
            ("(?>x) x*+", "atomic groups and possessive repetition, without a budget"),
        ],
    ),
    (
        "Exit status",
        &[("0", "a line was selected"), ("1", "none was"), ("2", "an error occurred, unless -q found a line")],
    ),
    (
        "Environment",
        &[
            ("SGREP_CONFIG_PATH", "a file of default arguments, one a line; # starts a comment"),
            ("SGREP_INDEX_DIR", "where indexes are kept, in place of the cache folder"),
            ("SGREP_INDEX_BLOCK", "the bytes in a block of a new index, by default 32768"),
            ("SGREP_SIMD", "the widest instructions to use: portable, avx2 or avx512"),
            ("GREP_COLORS", "the colours, written as for GNU grep"),
            ("NO_COLOR", "turns colour off, unless --color=always is given"),
        ],
    ),
];

/// A flag's help, with its choices and its negation.
pub fn explanation(flag: &Flag) -> String {
    let choices = flag.parameter().map(|parameter| (parameter.choices)()).unwrap_or_default();
    match flag.negation() {
        Some(negation) => format!("{} {negation} undoes it.", flag.help),
        None if choices.is_empty() => flag.help.to_owned(),
        None => format!("{} One of: {}.", flag.help, choices.join(", ")),
    }
}

/// How a flag's value is written after its names: ` N`, `[=WHEN]`, or nothing.
pub fn value_notation(flag: &Flag) -> String {
    match flag.parameter() {
        Some(parameter) if parameter.implied.is_some() => format!("[={}]", parameter.name),
        Some(parameter) => format!(" {}", parameter.name),
        None => String::new(),
    }
}

/// Breaks text at spaces, into lines of at most `width` bytes where the words allow.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < width => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
