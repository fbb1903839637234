//! Gathers the arguments: those of the configuration file, then those typed, with grep's odd forms made regular.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use clap::{Arg, ArgMatches, Command, CommandFactory, FromArgMatches};

use super::flags::Flags;
use crate::input::Encoding;
use crate::sys;

pub struct Invocation {
    pub flags: Flags,
    /// The arguments of the configuration file.
    pub configured: OsString,
    matches: ArgMatches,
}

impl Invocation {
    pub fn read() -> Result<Self> {
        let typed: Vec<OsString> = std::env::args_os().skip(1).collect();
        let wants_configuration =
            !typed.iter().take_while(|argument| *argument != "--").any(|argument| argument == "--no-config");
        let path = std::env::var_os("SGREP_CONFIG_PATH").filter(|path| wants_configuration && !path.is_empty());
        let configured = path.map(|path| configuration(path.as_ref())).transpose()?.unwrap_or_default();
        if !configured.is_empty() {
            let alone =
                Self::parse(configured.iter()).map_err(|error| anyhow!("SGREP_CONFIG_PATH: {}", first_line(&error)))?;
            if let Some(stray) = alone.flags.operands.first() {
                bail!("SGREP_CONFIG_PATH: '{}' is no flag, nor the value of one", stray.display());
            }
        }
        let mut invocation = Self::parse(configured.iter().chain(&typed))?;
        invocation.configured = configured.join(" ".as_ref());
        let flags = &mut invocation.flags;
        if flags.mismatches.is_some() && flags.edits.is_some() {
            let Flags { mismatches, edits, .. } = Self::parse(typed.iter())?.flags;
            if mismatches.is_some() == edits.is_some() {
                bail!(
                    "-k and -K cannot be combined; -K counts substitutions too, and --costs sets the price of each kind"
                );
            }
            (flags.mismatches, flags.edits) = (mismatches, edits);
        }
        Ok(invocation)
    }

    fn parse<'a>(arguments: impl Iterator<Item = &'a OsString> + Clone) -> Result<Self> {
        let command = Flags::command();
        let regular = regularise(&command, arguments);
        let matches = command.try_get_matches_from(["sgrep".into()].into_iter().chain(regular))?;
        let mut flags = Flags::from_arg_matches(&matches)?;
        // Patterns are numbered in the order given, so -e and -f have to be told apart again later.
        let place =
            |id: &'static str| matches.indices_of(id).into_iter().flatten().map(move |index| (index, id == "file"));
        let mut order: Vec<(usize, bool)> = place("regexp").chain(place("file")).collect();
        order.sort_unstable();
        flags.pattern_is_file = order.into_iter().map(|entry| entry.1).collect();
        Ok(Self { flags, configured: OsString::new(), matches })
    }

    /// The values of two flags in the order given, each with whether it belongs to the first.
    pub fn interleaved(&self, first: &str, second: &str) -> Vec<(&str, bool)> {
        let values = |id: &str| {
            self.matches
                .indices_of(id)
                .into_iter()
                .flatten()
                .zip(self.matches.get_many::<String>(id).into_iter().flatten())
        };
        let mut all: Vec<_> =
            values(first).map(|entry| (entry, true)).chain(values(second).map(|entry| (entry, false))).collect();
        all.sort_unstable();
        all.into_iter().map(|((_, value), is_first)| (value.as_str(), is_first)).collect()
    }
}

fn first_line(error: &anyhow::Error) -> String {
    error.to_string().trim_start_matches("error: ").lines().next().unwrap_or_default().to_owned()
}

/// Reads a file as any input is read. `-` is standard input.
pub fn read_file(path: &Path, encoding: Encoding) -> Result<Vec<u8>> {
    crate::input::read_all(path, encoding).with_context(|| path.display().to_string())
}

/// One argument a line. Empty lines and those that start with `#` are passed over.
fn configuration(path: &Path) -> Result<Vec<OsString>> {
    let text = read_file(path, Encoding::Auto).context("SGREP_CONFIG_PATH")?;
    let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    Ok(lines
        .filter(|line| !line.is_empty() && !line.starts_with(b"#"))
        .map(|line| sys::os_string(line.to_vec()))
        .collect())
}

/// Rewrites what clap cannot read: `-3` for `-C3`, `--color never`, a value after `-e=`, and a series such as `-1 2`.
fn regularise<'a>(command: &Command, arguments: impl Iterator<Item = &'a OsString>) -> Vec<OsString> {
    let takes_value =
        |flag: Option<&Arg>| flag.is_some_and(|flag| flag.get_action().takes_values() && !flag.is_require_equals_set());
    let mut arguments = arguments.map(|argument| argument.as_encoded_bytes()).peekable();
    let mut regular: Vec<Vec<u8>> = Vec::new();
    while let Some(argument) = arguments.next() {
        let mut needs_value = false;
        match argument {
            b"--" => regular.extend([argument].into_iter().chain(arguments.by_ref()).map(<[u8]>::to_vec)),
            b"--color" | b"--colour" => {
                let when = arguments.next_if(|next| [&b"auto"[..], b"always", b"never"].contains(next));
                regular.push([b"--color=", when.unwrap_or(b"auto")].concat());
            }
            [b'-', b'-', name @ ..] => {
                needs_value = takes_value(
                    command.get_arguments().find(|flag| flag.get_long().is_some_and(|long| long.as_bytes() == name)),
                );
                regular.push(argument.to_vec());
            }
            [b'-', b'0'..=b'9' | b'.', rest @ ..] if rest.iter().any(|byte| b" ,.<".contains(byte)) => {
                regular.push([b" ", argument].concat())
            }
            [b'-', bundle @ ..] if !bundle.is_empty() && bundle[0].is_ascii() => {
                let mut rest = bundle;
                while let [letter, after @ ..] = rest {
                    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
                    if digits > 0 {
                        regular.push([b"--context=", &rest[..digits]].concat());
                        rest = &rest[digits..];
                        continue;
                    }
                    let flag = command.get_arguments().find(|flag| flag.get_short() == Some(char::from(*letter)));
                    if let Some(long) = flag.and_then(Arg::get_long).filter(|_| takes_value(flag) && !after.is_empty())
                    {
                        // To grep, the = in -e=x is part of the pattern. To ripgrep, that in -k=2 is not.
                        let value = after.strip_prefix(b"=").filter(|_| *letter != b'e').unwrap_or(after);
                        regular.push([b"--", long.as_bytes(), b"=", value].concat());
                        break;
                    }
                    regular.push(if flag.is_some() {
                        vec![b'-', *letter]
                    } else {
                        vec![b'-', if letter.is_ascii_graphic() && *letter != b'-' { *letter } else { b'?' }]
                    });
                    (needs_value, rest) = (takes_value(flag), after);
                }
            }
            _ => regular.push(argument.to_vec()),
        }
        regular.extend(arguments.next_if(|_| needs_value).map(<[u8]>::to_vec));
    }
    regular.into_iter().map(sys::os_string).collect()
}
