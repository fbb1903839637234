//! The flags that give the patterns, and say how to read them.

use crate::cli::arguments::{PatternSource, UnsetBackrefs};
use crate::cli::flag::{Flag, FlagGroup};
use crate::cli::values::Choice;
use crate::pattern::{Case, Syntax};

pub const GROUP: FlagGroup = FlagGroup { title: "Patterns", row: "Patterns", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["-e", "--regexp"], "Search for PATTERN. May be repeated, and may start with a dash.")
        .value("PATTERN", |args, value| value.read().map(|text| args.patterns.push(PatternSource::Typed(text))))
        .brief(""),
    Flag::new(
        &["-f", "--file"],
        "Read patterns from FILE, one a line. With --fasta it may be FASTA, and with --prosite a prosite.dat.",
    )
    .value("FILE", |args, value| value.read().map(|path| args.patterns.push(PatternSource::File(path))))
    .brief(""),
    Flag::new(&["-F", "--fixed-strings", "--fixed-regexp"], "Take patterns as literal strings.")
        .toggle("--no-fixed-strings", |args, on| {
            if on || args.syntax == Some(Syntax::Fixed) {
                args.syntax = on.then_some(Syntax::Fixed);
            }
        })
        .brief("literal"),
    Flag::new(&["-E", "--extended-regexp"], "Take patterns as POSIX extended regular expressions.")
        .switch(|args| args.syntax = Some(Syntax::Extended))
        .brief("POSIX"),
    Flag::new(&["-G", "--basic-regexp"], "Take patterns as POSIX basic regular expressions.")
        .switch(|args| args.syntax = Some(Syntax::Basic)),
    Flag::new(&["-P", "--perl-regexp"], "Use the default syntax, which is like Perl's and has gaps.")
        .switch(|args| args.syntax = Some(Syntax::Perl)),
    Flag::new(&["-i", "--ignore-case", "-y"], "Ignore case.")
        .switch(|args| args.case = Some(Case::Ignored))
        .brief("any case"),
    Flag::new(&["--no-ignore-case", "--case-sensitive"], "Mind case. This is the default.")
        .switch(|args| args.case = Some(Case::Sensitive)),
    Flag::new(&["-S", "--smart-case"], "Ignore case if the patterns have literal text, and none of it is upper-case.")
        .switch(|args| args.case = Some(Case::Smart)),
    Flag::new(&["-w", "--word-regexp"], "Match only spans with no word character on either side.")
        .switch(|args| args.word_regexp = true)
        .brief("word"),
    Flag::new(
        &["--subword"],
        "As -w, but a word also ends at _, between a letter and a digit, and before a capital that follows a small letter.",
    )
    .toggle("--no-subword", |args, on| args.subword = on),
    Flag::new(&["-x", "--line-regexp"], "Match only whole lines.").switch(|args| args.line_regexp = true).brief("line"),
    Flag::new(&["--multiline"], "Let matches and errors cross line breaks.").toggle(
        "--no-multiline",
        |args, on| {
            args.multiline = on;
            args.stop_on_nonmatch &= !on;
        },
    ),
    Flag::new(
        &["--record-start"],
        "Begin a record at each line that matches PATTERN, and take records in place of lines. PATTERN is exact \
         and in the default syntax, whatever the other flags say.",
    )
    .value("PATTERN", |args, value| value.store(&mut args.record_start)),
    Flag::new(&["--multiline-dotall"], "With --multiline, let . match a line break.")
        .toggle("--no-multiline-dotall", |args, on| args.multiline_dotall = on),
    Flag::new(&["--no-unicode"], r"Take each byte as a character, and keep case and classes such as \w to ASCII.")
        .toggle("--unicode", |args, on| args.no_unicode = on),
    Flag::unlisted(&["--no-pcre2-unicode"]).toggle("--pcre2-unicode", |args, on| args.no_unicode = on),
    Flag::new(
        &["--unset-backrefs"],
        "What a reference to a group that has captured nothing does. By default it fails.",
    )
    .choice::<UnsetBackrefs>("MEANING", |args, value| value.store(&mut args.unset_backrefs)),
    Flag::unlisted(&["-U"]).refused("write --multiline or --binary"),
];

impl Choice for UnsetBackrefs {
    const NAMED: &[(&str, Self)] = &[("fail", Self::Fail), ("empty", Self::Empty)];
}
