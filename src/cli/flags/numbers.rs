//! The flags for series of numbers.

use crate::cli::flag::{Flag, FlagGroup};
use crate::cli::values::Choice;
use crate::pattern::Shape;

pub const GROUP: FlagGroup = FlagGroup { title: "Numbers", row: "Other data", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["--numbers"], "Take the pattern and each line as a series of numbers.")
        .switch(|args| args.numbers = true)
        .brief(""),
    Flag::new(
        &["--field"],
        "Search one column of a CSV or TSV file, given by name or by number from 1. Implies --numbers.",
    )
    .value("COLUMN", |args, value| value.store(&mut args.field))
    .brief(""),
    Flag::new(&["--group-by"], "With --field, search the rows of each value of this column as a series of their own.")
        .value("COLUMN", |args, value| value.store(&mut args.group_by)),
    Flag::new(
        &["--like"],
        "Take the pattern from lines A to B of the first file's column, and leave out the matches that overlap them; or \
         from the numbers of FILE. No PATTERN is given then. Implies --numbers.",
    )
    .value("A:B|FILE", |args, value| value.store(&mut args.like)),
    Flag::new(&["--delta"], "Let each number, or code point, differ from the pattern's by up to D.")
        .value("D", |args, value| value.store(&mut args.delta)),
    Flag::new(
        &["--gamma"],
        "Let the differences sum to at most G, or under --shape scaled, the distance be at most G.",
    )
    .value("G", |args, value| value.store(&mut args.gamma)),
    Flag::new(
        &["--shape"],
        "Match the pattern plus any constant, at any level and scale, in the same order of sizes, or with the same \
         Cartesian tree. Implies --numbers.",
    )
    .choice::<Shape>("KIND", |args, value| value.store(&mut args.shape))
    .brief(""),
];

impl Choice for Shape {
    const NAMED: &[(&str, Self)] = &[
        ("transposed", Self::Transposed),
        ("scaled", Self::Scaled),
        ("order", Self::Order),
        ("cartesian", Self::Cartesian),
    ];
}
