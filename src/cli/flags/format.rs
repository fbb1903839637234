//! The flags that say how results look.

use anyhow::ensure;

use crate::cli::arguments::Escaped;
use crate::cli::flag::{Flag, FlagGroup};

pub const GROUP: FlagGroup = FlagGroup { title: "How to print", row: "Output", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["-n", "--line-number"], "Print line numbers. This is the default on a terminal.")
        .switch(|args| args.line_number = Some(true))
        .brief("numbers"),
    Flag::new(&["-N", "--no-line-number"], "Print no line numbers.").switch(|args| args.line_number = Some(false)),
    Flag::new(&["--column"], "Print the column of the first span, in bytes from 1. Implies -n.")
        .toggle("--no-column", |args, on| args.column = Some(on)),
    Flag::new(&["-b", "--byte-offset"], "Print the byte offset of each line, or with -o of each span.")
        .toggle("--no-byte-offset", |args, on| args.byte_offset = on),
    Flag::new(&["-H", "--with-filename"], "Print file names. This is the default for more than one file.")
        .switch(|args| args.with_filename = Some(true)),
    Flag::new(&["-h", "--no-filename"], "Print no file names. Without a pattern, -h prints a short help.")
        .switch(|args| args.with_filename = Some(false)),
    Flag::new(&["--heading"], "Print each file's name once, above its lines. This is the default on a terminal.")
        .toggle("--no-heading", |args, on| args.heading = Some(on)),
    Flag::new(&["--label"], "Call standard input NAME.").value("NAME", |args, value| value.store(&mut args.label)),
    Flag::new(&["-Z", "--null"], "End each file name with a NUL byte, for xargs -0.").switch(|args| args.null = true),
    Flag::new(&["-M", "--max-columns"], "Print a note in place of any line longer than N bytes.")
        .value("N", |args, value| value.store(&mut args.max_columns)),
    Flag::new(&["--max-columns-preview"], "With -M, print the first N characters of a long line before the note.")
        .toggle("--no-max-columns-preview", |args, on| args.max_columns_preview = on),
    Flag::new(&["--trim"], "Drop the white space at the start of each line.")
        .toggle("--no-trim", |args, on| args.trim = on),
    Flag::new(&["--initial-tab"], "Pad the numbers and print a tab before the text, so that it lines up.")
        .switch(|args| args.initial_tab = true),
    Flag::new(
        &["--field-match-separator"],
        r"Print TEXT after each field, in place of a colon. It may have escapes such as \t.",
    )
    .value("TEXT", |args, value| value.store(&mut args.field_match_separator)),
    Flag::new(&["--field-context-separator"], "Print TEXT after each field of a line of context, in place of a dash.")
        .value("TEXT", |args, value| value.store(&mut args.field_context_separator)),
    Flag::new(&["--path-separator"], "Print BYTE in place of each / in a file's name.").value("BYTE", |args, value| {
        let Escaped(bytes) = value.read()?;
        ensure!(bytes.len() <= 1, "a separator is one byte");
        args.path_separator = bytes.first().copied();
        Ok(())
    }),
    Flag::new(&["--line-buffered"], "Write each result at once. Results from a pipe always are.")
        .toggle("--no-line-buffered", |args, on| args.line_buffered = on.then_some(true)),
    Flag::new(&["--block-buffered"], "Write results in blocks, to a terminal too.")
        .toggle("--no-block-buffered", |args, on| args.line_buffered = on.then_some(false)),
    Flag::new(&["-s", "--no-messages"], "Say nothing of files that cannot be read. The exit status still tells.")
        .toggle("--messages", |args, on| args.no_messages = on),
    Flag::new(&["--no-progress"], "Show no progress on a terminal during a long search.")
        .switch(|args| args.no_progress = true),
    Flag::unlisted(&["-T"]).refused("write --initial-tab or --type-not"),
];
