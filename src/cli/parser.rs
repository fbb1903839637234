//! Applies a list of arguments, from left to right, as the flags define.

use std::ffi::{OsStr, OsString};

use anyhow::{Context, Result, anyhow, bail};
use lexopt::{Arg, Parser};

use super::arguments::{Arguments, Document};
use super::flag::{Action, Flag, Parameter};
use super::flags;
use super::values::FlagValue;

/// GNU grep's long flags, which it lets one cut short. No others may be, so a new flag never breaks an abbreviation.
const ABBREVIABLE: &str = "--after-context --basic-regexp --before-context --binary --binary-files --byte-offset \
    --color --context --count --dereference-recursive --devices --directories --exclude --exclude-dir --exclude-from \
    --extended-regexp --file --files-with-matches --files-without-match --fixed-strings --group-separator --help \
    --ignore-case --include --initial-tab --invert-match --label --line-buffered --line-number --line-regexp \
    --max-count --no-filename --no-group-separator --no-ignore-case --no-messages --null --null-data --only-matching \
    --perl-regexp --quiet --recursive --regexp --silent --text --version --with-filename --word-regexp";

/// The Jaro–Winkler similarity from which a known flag is offered in place of an unknown one.
const LIKELY_SLIP: f64 = 0.85;

pub fn parse(list: &[OsString], args: &mut Arguments) -> Result<()> {
    let mut parser = Parser::from_args(list);
    // The digits so far of a `-NUM`.
    let mut digits = String::new();
    while !matches!(args.document, Some(Document::Help | Document::Version)) {
        if let Some(mut rest) = parser.try_raw_args() {
            digits.clear();
            if let Some(series) = rest.next_if(is_series) {
                args.operands.push(series);
                continue;
            }
        }
        let name = match parser.next()? {
            None => break,
            Some(Arg::Value(operand)) => {
                args.operands.push(operand);
                continue;
            }
            Some(Arg::Short(digit @ '0'..='9')) => {
                digits.push(digit);
                flags::set_context(args, FlagValue(digits.as_ref()))?;
                continue;
            }
            Some(Arg::Short(letter)) => format!("-{letter}"),
            Some(Arg::Long(word)) => format!("--{word}"),
        };
        digits.clear();
        apply(&name, &mut parser, args)?;
    }
    Ok(())
}

/// Whether an argument such as `-1 2` or `-0.5` is a pattern of numbers, and no bundle of flags.
fn is_series(argument: &OsStr) -> bool {
    matches!(argument.as_encoded_bytes(), [b'-', b'0'..=b'9' | b'.', rest @ ..] if rest.iter().any(|byte| b" ,.<".contains(byte)))
}

fn apply(name: &str, parser: &mut Parser, args: &mut Arguments) -> Result<()> {
    let flag = find(name)?;
    args.typed.retain(|&earlier| Some(earlier) != flag.long());
    if flag.negation() != Some(name) {
        args.typed.extend(flag.long());
    }
    match &flag.action {
        Action::Switch(apply) => apply(args),
        Action::Toggle { negation, apply } => apply(args, name != *negation),
        Action::Refusal(advice) => bail!("{name} means different things to grep and ripgrep; {advice}"),
        Action::Value(parameter) => {
            let value = take_value(name, parameter, parser)?;
            return (parameter.apply)(args, FlagValue(&value))
                .with_context(|| format!("invalid value '{}' for {name}", value.display()));
        }
    }
    if name.starts_with("--") && parser.optional_value().is_some() {
        bail!("{name} takes no value");
    }
    Ok(())
}

fn take_value(name: &str, parameter: &Parameter, parser: &mut Parser) -> Result<OsString> {
    // To grep, the = in -e=x is part of the pattern. To ripgrep, that in -k=2 is no part of the value.
    parser.set_short_equals(name != "-e");
    let Some(implied) = parameter.implied else {
        return parser.value().map_err(|_| anyhow!("{name} needs a value, as in {name} {}", parameter.name));
    };
    let is_choice = |next: &OsStr| (parameter.choices)().iter().any(|choice| next == *choice);
    let given = parser.optional_value().or_else(|| parser.try_raw_args()?.next_if(is_choice));
    Ok(given.unwrap_or_else(|| implied.into()))
}

fn find(name: &str) -> Result<&'static Flag> {
    let called = |name| flags::all().find(|flag| flag.answers_to(name));
    if let Some(flag) = called(name) {
        return Ok(flag);
    }
    let completions: Vec<&str> = ABBREVIABLE.split(' ').filter(|long| name != "--" && long.starts_with(name)).collect();
    match completions[..] {
        [] => Err(unknown(name)),
        [only] => called(only).ok_or_else(|| unknown(name)),
        _ => bail!("{name} is short for more than one flag: {}", completions.join(", ")),
    }
}

fn unknown(name: &str) -> anyhow::Error {
    let similarity = |long: &str| strsim::jaro_winkler(name.trim_start_matches('-'), &long[2..]);
    let longs = flags::listed().flat_map(|flag| flag.long().into_iter().chain(flag.negation()));
    let nearest = longs.max_by(|a, b| similarity(a).total_cmp(&similarity(b)));
    match nearest {
        Some(long) if name.starts_with("--") && similarity(long) >= LIKELY_SLIP => {
            anyhow!("unknown flag {name}; did you mean {long}?")
        }
        _ => anyhow!("unknown flag {name}; --help lists the flags, and -e takes a pattern that starts with a dash"),
    }
}
