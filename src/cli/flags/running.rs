//! The flags that leave the results as they are, and those that print a document instead.

use log::LevelFilter;

use crate::cli::arguments::{Document, Size};
use crate::cli::flag::{Flag, FlagGroup};
use crate::cli::values::Choice;
use crate::meta::Engine;

pub const GROUP: FlagGroup = FlagGroup { title: "Running", row: "Running", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["--allow-no-match"], "Exit with 0, not 1, when nothing is selected.")
        .switch(|args| args.allow_no_match = true),
    Flag::new(&["-j", "--threads"], "Use N threads. The default is 0, which means one for each core.")
        .value("N", |args, value| value.store(&mut args.threads)),
    Flag::new(&["--explain"], "Print the plan, and exit.").switch(|args| args.explain = true),
    Flag::new(&["--debug"], "Print the planner's decisions, and why files are skipped, on standard error.")
        .switch(|args| args.logging = Some(LevelFilter::Debug)),
    Flag::unlisted(&["--trace"]).switch(|args| args.logging = Some(LevelFilter::Trace)),
    Flag::new(&["--engine"], "Use this engine. All give the same output.").choice::<Engine>("NAME", |args, value| {
        let is_ripgreps = matches!(value.text()?, "auto" | "default" | "pcre2");
        args.engine = if is_ripgreps { None } else { value.read()? };
        Ok(())
    }),
    Flag::new(
        &["--backtrack-limit"],
        "The steps that backtracking may take on a line, for each 100,000 characters of it. The default is 10000000.",
    )
    .value("STEPS", |args, value| value.store(&mut args.backtrack_limit)),
    Flag::new(&["--no-config"], "Do not read the file that SGREP_CONFIG_PATH names.")
        .switch(|args| args.no_config = true),
    Flag::new(&["--generate"], "Print the man page or the completions for a shell, and exit.")
        .choice::<Document>("WHAT", |args, value| value.store(&mut args.document)),
    Flag::new(&["--help"], "Print this help.").switch(|args| args.document = Some(Document::Help)),
    Flag::new(&["-V", "--version"], "Print the version.").switch(|args| args.document = Some(Document::Version)),
    // These tune ripgrep's engines, which sgrep does not have.
    Flag::unlisted(&["--pcre2", "--no-pcre2", "--auto-hybrid-regex", "--no-auto-hybrid-regex"]),
    Flag::unlisted(&["--dfa-size-limit", "--regex-size-limit"])
        .value("SIZE", |_, value| value.read::<Size>().map(drop)),
    Flag::unlisted(&["--pcre2-version"]).switch(|args| args.document = Some(Document::Pcre2Version)),
];

impl Choice for Engine {
    const NAMED: &[(&str, Self)] = &Engine::NAMED;
}

impl Choice for Document {
    const NAMED: &[(&str, Self)] = &[
        ("man", Self::Man),
        ("bash", Self::Bash),
        ("zsh", Self::Zsh),
        ("fish", Self::Fish),
        ("powershell", Self::PowerShell),
    ];
    const ALIASES: &[(&str, Self)] = &[
        ("complete-bash", Self::Bash),
        ("complete-zsh", Self::Zsh),
        ("complete-fish", Self::Fish),
        ("complete-powershell", Self::PowerShell),
    ];
}
