//! Gathers the arguments of this run: those of the configuration file, then those typed.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::arguments::{Arguments, Document};
use super::files::read_file;
use super::parser::parse;
use crate::input::Encoding;
use crate::sys;

const CONFIG_VARIABLE: &str = "SGREP_CONFIG_PATH";

pub fn read() -> Result<Arguments> {
    let typed: Vec<OsString> = std::env::args_os().skip(1).collect();
    let mut args = Arguments::default();
    parse(&typed, &mut args)?;
    if let Some(path) = std::env::var_os(CONFIG_VARIABLE)
        && !path.is_empty()
        && !args.no_config
    {
        let has_typed_budget = args.mismatches.or(args.edits).is_some();
        args = configuration(path.as_ref()).context(CONFIG_VARIABLE)?;
        if has_typed_budget {
            (args.mismatches, args.edits) = (None, None);
        }
        parse(&typed, &mut args)?;
    }
    if args.mismatches.is_some() && args.edits.is_some() {
        bail!("-k and -K cannot be combined; -K counts substitutions too, and --costs sets the price of each kind");
    }
    args.take_pattern_operand();
    // To grep -h hides file names, and to most other programs it asks for help. Only the first needs a pattern.
    if args.lacks_pattern() && args.with_filename == Some(false) {
        args.document = Some(Document::ShortHelp);
    }
    Ok(args)
}

/// One argument a line. Empty lines and those that start with `#` are passed over.
fn configuration(path: &Path) -> Result<Arguments> {
    let text = read_file(path, Encoding::Auto)?;
    let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let configured: Vec<OsString> = lines
        .filter(|line| !line.is_empty() && !line.starts_with(b"#"))
        .map(|line| sys::os_string(line.to_vec()))
        .collect();
    let mut args = Arguments::default();
    parse(&configured, &mut args)?;
    if let Some(stray) = args.operands.first() {
        bail!("'{}' is no flag, nor the value of one", stray.display());
    }
    Ok(Arguments { configured, typed: Vec::new(), ..args })
}
