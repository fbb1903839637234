//! The flags that say which differences are no errors.

use crate::cli::flag::{Flag, FlagGroup};

pub const GROUP: FlagGroup = FlagGroup { title: "Messy text", row: "Messy", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(
        &["--fold"],
        "Ignore accents, ligatures, the style of quotes, dashes and spaces, invisible characters and colour sequences.",
    )
    .toggle("--no-fold", |args, on| args.leniency.fold = on)
    .brief("accents"),
    Flag::new(
        &["--prose"],
        "As --fold, and ignore layout: line breaks, runs of white space, and hyphens in words. -c counts matches.",
    )
    .toggle("--no-prose", |args, on| args.leniency.prose = on)
    .brief("line wraps"),
    Flag::new(&["--ignore-chars"], "Pass over these characters, in patterns and text. May be repeated.")
        .value("SET", |args, value| value.text().map(|set| args.leniency.ignored_chars.push_str(set))),
    Flag::new(
        &["--alike"],
        "Let either side of a pair stand for the other, as in rn=m,f=s. The name ocr is a set of pairs. May be repeated.",
    )
    .value("PAIRS", |args, value| value.push(&mut args.leniency.alike)),
];
