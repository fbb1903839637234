//! The flags for colours and links.

use crate::cli::arguments::When;
use crate::cli::flag::{Flag, FlagGroup};
use crate::cli::values::Choice;

pub const GROUP: FlagGroup = FlagGroup { title: "Colours and links", row: "Output", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["--color", "--colour"], "When to use colour. By default on a terminal, unless NO_COLOR is set.")
        .choice::<When>("WHEN", |args, value| value.store(&mut args.color))
        .implying("auto"),
    Flag::new(&["-p", "--pretty"], "Print colour, headings and line numbers, as on a terminal.")
        .switch(|args| (args.color, args.heading, args.line_number) = (When::Always, Some(true), Some(true))),
    Flag::new(
        &["--colors"],
        "Change a colour, as in match:fg:blue, line:style:bold or path:none. The others are then ripgrep's.",
    )
    .value("RULE", |args, value| value.push(&mut args.colors)),
    Flag::new(
        &["--hyperlink-format"],
        "Where colour is used, make file names links. FORMAT is a URL with {path}, {line}, {column} and {host}, \
         or a name such as default, kitty or vscode.",
    )
    .value("FORMAT", |args, value| value.store(&mut args.hyperlink_format)),
    Flag::new(&["--hostname-bin"], "Take the {host} of links from what COMMAND prints.")
        .value("COMMAND", |args, value| value.store(&mut args.hostname_bin)),
];

impl Choice for When {
    const NAMED: &[(&str, Self)] = &[("auto", Self::Auto), ("always", Self::Always), ("never", Self::Never)];
    const ALIASES: &[(&str, Self)] = &[
        ("tty", Self::Auto),
        ("if-tty", Self::Auto),
        ("yes", Self::Always),
        ("force", Self::Always),
        ("ansi", Self::Always),
        ("no", Self::Never),
        ("none", Self::Never),
    ];
}
