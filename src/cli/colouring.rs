//! Resolves the flags and variables that choose colours and links.

use std::env::var;
use std::process::{Command, Stdio};

use super::arguments::{Arguments, When};
use crate::output::{LinkFormat, Palette};
use crate::sys;

pub fn is_coloured(args: &Arguments, is_terminal: bool) -> bool {
    let is_declined = || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    match args.color {
        When::Auto => is_terminal && sys::terminal_has_colour() && !is_declined(),
        when => when == When::Always,
    }
}

pub fn palette(args: &Arguments) -> Palette {
    if !args.colors.is_empty() {
        return Palette::like_ripgrep(&args.colors);
    }
    let mut capabilities = var("GREP_COLORS").unwrap_or_default();
    // The older variable has only the colour of a match.
    if let Ok(code) = var("GREP_COLOR")
        && !code.is_empty()
        && code.bytes().all(|byte| byte.is_ascii_digit() || byte == b';')
    {
        capabilities = format!("mt={code}:{capabilities}");
    }
    Palette::like_grep(&capabilities, args.invert_match)
}

pub fn links(args: &Arguments) -> LinkFormat {
    args.hyperlink_format.clone().on_this_machine(|| named_host(args).unwrap_or_else(sys::host_name))
}

/// What `--hostname-bin` prints. As in ripgrep, the system is asked if that fails.
fn named_host(args: &Arguments) -> Option<String> {
    if args.hostname_bin.is_empty() {
        return None;
    }
    let run = Command::new(&args.hostname_bin).stdin(Stdio::null()).output();
    let output = run.inspect_err(|error| log::debug!("--hostname-bin: {error}")).ok()?;
    let host = String::from_utf8_lossy(&output.stdout).trim().to_owned();
    (output.status.success() && !host.is_empty()).then_some(host)
}
