//! The flags that allow errors, and choose among matches by their cost.

use crate::cli::flag::{Flag, FlagGroup};

pub const GROUP: FlagGroup = FlagGroup { title: "Approximate search", row: "Errors", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["-k", "--mismatches"], "Allow N substituted characters. N% is a share of each pattern's length.")
        .value("N", |args, value| value.store(&mut args.mismatches))
        .brief("mismatches"),
    Flag::new(
        &["-K", "--edits"],
        "Allow N insertions, deletions and substitutions. N% is a share of each pattern's length.",
    )
    .value("N", |args, value| value.store(&mut args.edits))
    .brief("edits"),
    Flag::new(
        &["--costs"],
        "With -K, the price of each kind of error, as in ins=1,del=2,sub=1,swap=1. A kind not named is forbidden.",
    )
    .value("PRICES", |args, value| value.store(&mut args.costs)),
    Flag::new(
        &["--swaps"],
        "Let two neighbours change places. With -k or -K that costs 1, and otherwise any number may.",
    )
    .switch(|args| args.swaps = true)
    .brief(""),
    Flag::new(&["--rotations"], "Match any circular shift of the pattern.").switch(|args| args.rotations = true),
    Flag::new(&["--alpha"], "Allow up to N other symbols between all neighbours of the pattern.")
        .value("N", |args, value| value.store(&mut args.alpha)),
    Flag::new(&["--best"], "Keep only the lines of the lowest cost in all the input.")
        .switch(|args| args.best = true)
        .brief(""),
    Flag::new(&["--min-cost"], "Drop spans that cost less than N, and lines that are left with none.")
        .value("N", |args, value| value.store(&mut args.min_cost))
        .brief(""),
    Flag::new(&["--overlapping"], "Show the best span for each pattern and end, though they overlap.")
        .switch(|args| args.overlapping = true),
    Flag::new(&["--show-cost"], "Print the cost before the text.").switch(|args| args.show_cost = true).brief(""),
];
