//! The words around the flags, and the documents made from them: the help, the man page and the completions.

use std::fmt::Write;

use anyhow::Result;
use clap::{Arg, CommandFactory};
use clap_complete::Shell;
use roff::{Inline, Roff, bold, italic, roman};

use super::flags::{Flags, Generated};

pub const ABOUT: &str = "search for text that is not quite what you typed";

pub const USAGE: &str = "sgrep [OPTIONS] PATTERN [PATH...]\n       sgrep [OPTIONS] (-e PATTERN | -f FILE)... [PATH...]";

pub const DESCRIPTION: &str = "sgrep prints the lines that match a pattern, exactly or within a budget of errors. It also \
    searches DNA and protein sequences, and series of numbers. No match within the budget is missed.";

const EXAMPLES: [(&str, &str); 8] = [
    ("sgrep -k2 timeout app.log", "up to 2 wrong characters"),
    ("sgrep -K1 -w receive src/", "1 insertion, deletion or substitution"),
    ("tail -f app.log | sgrep -ik1 error", "a live pipe, in any case"),
    ("sgrep 'water<0,40>fire' book.txt.gz", "a gap of 0 to 40 characters"),
    ("sgrep -K3 --best -x acomodate words", "only the closest lines"),
    ("sgrep --bed -k2 GATTACAGATTACA a.fa", "places in a genome"),
    ("sgrep --field 2 --delta 1 '5 9 7' a.csv", "a run of numbers in a column"),
    ("sgrep --explain -K2 'colou?r'", "how the search would run"),
];

const COMMON_FLAGS: &str = "\
Errors:    -k N mismatches   -K N edits   --swaps   --best   --min-cost N   --show-cost
Patterns:  -e PATTERN   -f FILE   -F literal   -E, -G POSIX   -i any case   -w word   -x line
Output:    -n numbers   -o spans   -c count   -l files   -v invert   -C N context   --json
Files:     -g GLOB   -t TYPE   --hidden   --no-ignore   -r every file   --decompress
Other data: --fasta   --both-strands   --iupac   --prosite   --numbers   --field   --shape
";

/// Each has a title, and terms with their meanings.
const SECTIONS: [(&str, &[(&str, &str)]); 4] = [
    ("Examples", &EXAMPLES),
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
            ("SGREP_SIMD", "the widest instructions to use: portable, avx2 or avx512"),
            ("NO_COLOR", "turns colour off, unless --color=always is given"),
        ],
    ),
];

fn section(title: &str, entries: &[(&str, &str)]) -> String {
    let width = entries.iter().map(|entry| entry.0.len()).max().unwrap_or(0);
    entries.iter().fold(format!("{title}:\n"), |mut text, (term, meaning)| {
        let _ = writeln!(text, "  {term:width$}  {meaning}");
        text
    })
}

pub fn closing_sections() -> String {
    SECTIONS.map(|(title, entries)| section(title, entries)).join("\n")
}

/// The text that the flags ask for in place of a search, if any.
pub fn requested(flags: &Flags) -> Result<Option<Vec<u8>>> {
    if flags.no_filename
        && flags.operands.is_empty()
        && flags.pattern_is_file.is_empty()
        && !flags.files
        && !flags.type_list
    {
        let examples = section("Examples", &EXAMPLES);
        let help = format!(
            "sgrep: {ABOUT}\n\n{examples}\nUsage: sgrep [OPTIONS] PATTERN [PATH...]\n\n{COMMON_FLAGS}\nsgrep --help lists every flag.\n"
        );
        return Ok(Some(help.into_bytes()));
    }
    if flags.type_list {
        let types = super::walking::known_types(flags)?.definitions();
        return Ok(Some(
            types
                .iter()
                .flat_map(|kind| format!("{}: {}\n", kind.name(), kind.globs().join(", ")).into_bytes())
                .collect(),
        ));
    }
    let shell = match flags.generate {
        None => return Ok(None),
        Some(Generated::Man) => return Ok(Some(man_page())),
        Some(Generated::Bash) => Shell::Bash,
        Some(Generated::Zsh) => Shell::Zsh,
        Some(Generated::Fish) => Shell::Fish,
        Some(Generated::Powershell) => Shell::PowerShell,
    };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Flags::command(), "sgrep", &mut script);
    Ok(Some(script))
}

fn man_page() -> Vec<u8> {
    let mut page = Roff::new();
    page.control("TH", ["SGREP", "1", "2026-12-21", concat!("sgrep ", env!("CARGO_PKG_VERSION")), "User Commands"]);
    page.control("SH", ["NAME"])
        .text([roman(format!("sgrep - {ABOUT}"))])
        .control("SH", ["SYNOPSIS"])
        .control("nf", []);
    for line in USAGE.lines() {
        page.text([roman(line.trim())]);
    }
    page.control("fi", []).control("SH", ["DESCRIPTION"]).text([roman(wrap(DESCRIPTION))]);
    let (command, mut heading) = (Flags::command(), None);
    for flag in command.get_arguments() {
        let title = flag.get_help_heading().unwrap_or("Operands");
        if heading.replace(title) != Some(title) {
            page.control("SH", [title.to_uppercase().as_str()]);
        }
        page.control("TP", []).text(term(flag)).text([roman(explanation(flag))]);
    }
    for (title, entries) in SECTIONS {
        page.control("SH", [title.to_uppercase().as_str()]);
        for (term, meaning) in entries {
            page.control("TP", []).text([bold(*term)]).text([roman(*meaning)]);
        }
    }
    page.control("SH", ["SEE ALSO"]).text([bold("grep"), roman("(1), "), bold("rg"), roman("(1)")]);
    page.to_roff().into_bytes()
}

fn term(flag: &Arg) -> Vec<Inline> {
    let names = [flag.get_short().map(|short| format!("-{short}")), flag.get_long().map(|long| format!("--{long}"))];
    let names = names.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let value = flag.get_value_names().and_then(<[_]>::first).filter(|_| flag.get_action().takes_values());
    let joint = if flag.is_require_equals_set() { "=" } else { " " };
    match value {
        Some(value) if names.is_empty() => vec![italic(value.as_str())],
        Some(value) => vec![bold(names), roman(joint), italic(value.as_str())],
        None => vec![bold(names)],
    }
}

/// The help, in lines short enough for a man-page linter.
fn explanation(flag: &Arg) -> String {
    let mut text =
        flag.get_help().map(|help| help.to_string().trim_end_matches('.').to_owned() + ".").unwrap_or_default();
    let values: Vec<String> = flag.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
    if flag.get_action().takes_values() && !values.is_empty() {
        let _ = write!(text, " One of: {}.", values.join(", "));
    }
    if let [default] = flag.get_default_values() {
        let _ = write!(text, " The default is {}.", default.display());
    }
    wrap(&text)
}

fn wrap(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.len() + word.len() < 66 && !line.ends_with('.')) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}
