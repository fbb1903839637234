//! The flags that trim, pair and sort reads.

use anyhow::{Context, Result, bail, ensure};

use crate::cli::flag::{self, Flag};
use crate::cli::values::{Choice, FlagValue, FromValue};
use crate::pattern::{Group, Overhang};
use crate::search::{Keep, Pairing};

pub const GROUP: flag::FlagGroup = flag::FlagGroup { title: "Reads", row: "Other data", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(
        &["--keep"],
        "Cut each selected record to PART: before, after, match, or a group's number or name. With --passthru, the \
         other records are printed unchanged. Implies --fasta.",
    )
    .value("PART", |args, value| value.store(&mut args.keep)),
    Flag::new(
        &["--overhang"],
        "Let a pattern run off a record's end, if N of its symbols are left. start=N,end=N sets either edge. Implies \
         --fasta.",
    )
    .value("N", |args, value| value.store(&mut args.overhang)),
    Flag::new(&["--circular"], "Let a match pass from a record's end to its start. Implies --fasta.")
        .switch(|args| args.circular = true),
    Flag::new(
        &["--paired"],
        "Take the paths two at a time, as mates, and select a pair if WHICH of them match. Implies --fasta.",
    )
    .choice::<Pairing>("WHICH", |args, value| value.store(&mut args.paired))
    .implying("any"),
    Flag::new(
        &["--out"],
        "Write the selected records or lines to FILE. In its name, {pattern} is the cheapest pattern and {mate} is 1 \
         or 2. A name that ends in .gz or .zst is compressed.",
    )
    .value("FILE", |args, value| value.store(&mut args.out)),
];

impl Choice for Pairing {
    const NAMED: &[(&str, Self)] =
        &[("any", Self::Any), ("both", Self::Both), ("first", Self::First), ("second", Self::Second)];
}

impl FromValue for Keep {
    fn from_value(value: FlagValue) -> Result<Self> {
        Ok(match value.text()? {
            "before" => Self::Before,
            "after" => Self::After,
            "match" | "0" => Self::Match,
            group => Self::Group(Group::new(group)),
        })
    }
}

impl FromValue for Overhang {
    fn from_value(value: FlagValue) -> Result<Self> {
        const EXPECTED: &str = "expected the fewest symbols to be left, as in 3 or start=3,end=3";
        let mut overhang = Self::default();
        for entry in value.text()?.split(',') {
            let (edge, least) = entry.split_once('=').unwrap_or(("end", entry));
            let least = least.trim().parse().ok().context(EXPECTED)?;
            ensure!(least > 0, "at least 1 symbol has to be left, or every record would match");
            match edge.trim() {
                "start" => overhang.start = Some(least),
                "end" => overhang.end = Some(least),
                _ => bail!(EXPECTED),
            }
        }
        Ok(overhang)
    }
}
