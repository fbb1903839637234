//! The flags that rank results, or put further conditions on them.

use crate::cli::flag::{Flag, FlagGroup};

pub const GROUP: FlagGroup = FlagGroup { title: "Choosing results", row: "Choose", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["--top"], "Print the N cheapest results of all the input, cheapest first. It needs no budget.")
        .value("N", |args, value| value.store(&mut args.top))
        .brief("closest"),
    Flag::new(&["--and"], "The line must match PATTERN too, anywhere, within a budget of its own. Its cost is added.")
        .value("PATTERN", |args, value| value.push(&mut args.and))
        .brief(""),
    Flag::new(&["--not"], "The line must not match PATTERN, exactly.")
        .value("PATTERN", |args, value| value.push(&mut args.not))
        .brief(""),
    Flag::new(&["--except"], "Drop the spans whose text is a line of FILE, and lines that are left with none.")
        .value("FILE", |args, value| value.push(&mut args.except)),
    Flag::new(
        &["--where"],
        "Keep the spans whose group, by name or number, compares so, as in 'ms>100'. The operators are < <= = != >= >. \
         Numbers compare by value, and anything else by bytes.",
    )
    .value("COMPARISON", |args, value| value.push(&mut args.comparisons)),
];
