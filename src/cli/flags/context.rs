//! The flags for the lines around a selected one.

use anyhow::Result;

use crate::cli::arguments::{Arguments, ContextFlags, Escaped};
use crate::cli::flag::{Flag, FlagGroup};
use crate::cli::values::FlagValue;

pub const GROUP: FlagGroup = FlagGroup { title: "Context", row: "Output", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["-A", "--after-context"], "Print N lines after each selected one.")
        .value("N", |args, value| value.store(&mut limited(args).after)),
    Flag::new(&["-B", "--before-context"], "Print N lines before each selected one.")
        .value("N", |args, value| value.store(&mut limited(args).before)),
    Flag::new(&["-C", "--context"], "Print N lines on each side. -NUM, as in -3, does the same.")
        .value("N", set_context)
        .brief("context"),
    Flag::new(&["--passthru", "--passthrough"], "Print every line, as context if it is not selected.")
        .switch(|args| args.context = ContextFlags { passthru: true, ..ContextFlags::default() }),
    Flag::new(&["--group-separator"], "Print TEXT between groups of lines, in place of --.")
        .value("TEXT", |args, value| value.read().map(|text| separate_groups(args, text))),
    Flag::new(&["--context-separator"], r"As --group-separator, with escapes such as \t and \x00.")
        .value("TEXT", |args, value| value.read().map(|Escaped(text)| separate_groups(args, text))),
    Flag::new(&["--no-group-separator", "--no-context-separator"], "Print nothing between groups of lines.")
        .switch(|args| args.no_group_separator = true),
];

/// The context, with any earlier `--passthru` undone.
fn limited(args: &mut Arguments) -> &mut ContextFlags {
    args.context.passthru = false;
    &mut args.context
}

pub fn set_context(args: &mut Arguments, value: FlagValue) -> Result<()> {
    value.store(&mut limited(args).both)
}

fn separate_groups(args: &mut Arguments, separator: Vec<u8>) {
    (args.group_separator, args.no_group_separator) = (Some(separator), false);
}
