//! Flags that would do nothing in a mode, though the user asked for something.
//!
//! Only sgrep's own modes and flags are here: what grep or ripgrep takes in silence, such as `-c -n`, stays silent. So
//! does all that the configuration file adds, since that is meant for many searches.

use anyhow::{Result, bail};

use super::arguments::Arguments;
use crate::input::Encoding;
use crate::output::Warning;

struct Mode {
    name: &'static str,
    holds: fn(&Arguments) -> bool,
    /// Long names between spaces. Scripts may already pass these, so they only draw a warning.
    tolerated: &'static str,
    refused: &'static str,
}

const MODES: &[Mode] = &[
    Mode {
        name: "--numbers, --field or --shape",
        holds: Arguments::reads_numbers,
        tolerated: "--ignore-case --smart-case --fixed-strings --extended-regexp --basic-regexp --perl-regexp \
                    --unset-backrefs",
        refused: "--multiline-dotall --no-unicode",
    },
    Mode { name: "--field", holds: |args| args.field.is_some(), tolerated: "", refused: "--stop-on-nonmatch" },
    Mode {
        name: "sequences, in which case and line breaks never matter",
        holds: Arguments::reads_sequences,
        tolerated: "--no-ignore-case --smart-case",
        refused: "--multiline-dotall --stop-on-nonmatch",
    },
    Mode {
        name: "--bed, whose columns are fixed",
        holds: |args| args.bed && args.count.is_none() && args.list.is_none(),
        tolerated: "--line-number --column --byte-offset --with-filename --heading --null --max-columns",
        refused: "--trim --initial-tab --field-match-separator",
    },
    Mode {
        name: "--which, which prints only patterns",
        holds: |args| args.which,
        tolerated: "--max-count --only-matching --after-context --before-context --context --passthru --replace \
                    --show-cost --overlapping --line-number --column --byte-offset --with-filename",
        refused: "--stop-on-nonmatch --trim --initial-tab --field-match-separator",
    },
    Mode {
        name: "-c, -l or -L",
        holds: |args| args.count.is_some() || args.list.is_some(),
        tolerated: "--show-cost",
        refused: "",
    },
    Mode { name: "--best", holds: |args| args.best, tolerated: "", refused: "--stop-on-nonmatch" },
    Mode {
        name: "--encoding none, which takes all bytes as they are",
        holds: |args| args.encoding() == Encoding::None,
        tolerated: "--decompress",
        refused: "",
    },
];

/// Fails on a flag that is refused, and gives a warning for those that are tolerated.
pub fn check(args: &Arguments) -> Result<Option<Warning>> {
    let typed = |names: &'static str| Vec::from_iter(names.split(' ').filter(|name| args.typed.contains(name)));
    let mut warning = None;
    for mode in MODES.iter().filter(|mode| (mode.holds)(args)) {
        if let Some(flag) = typed(mode.refused).first() {
            bail!("{flag} cannot be combined with {}; leave it out", mode.name);
        }
        let flags = typed(mode.tolerated);
        if warning.is_none() && !flags.is_empty() {
            warning = Some(Warning::NoEffect { flags, mode: mode.name });
        }
    }
    Ok(warning)
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_name_is_a_flag() {
        for name in super::MODES.iter().flat_map(|mode| [mode.tolerated, mode.refused]).flat_map(str::split_whitespace)
        {
            assert!(crate::cli::flags::all().any(|flag| flag.long() == Some(name)), "{name}");
        }
    }
}
