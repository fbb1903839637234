//! The flags that say how a file's bytes become text.

use crate::cli::flag::{Flag, FlagGroup};
use crate::cli::values::Choice;
use crate::search::Binary;

pub const GROUP: FlagGroup = FlagGroup { title: "How to read", row: "Files", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["-a", "--text"], "Print the lines of binary files too.")
        .toggle("--no-text", |args, on| (args.binary, args.walks_binary) = (on.then_some(Binary::Text), false)),
    Flag::new(&["-I"], "Take binary files as having no match.").switch(|args| args.binary = Some(Binary::Unmatched)),
    Flag::new(&["--binary"], "Search binary files in a walk too, and say which match.").toggle(
        "--no-binary",
        |args, on| {
            args.walks_binary = on;
            if !on {
                args.binary = None;
            }
        },
    ),
    Flag::new(&["--binary-files"], "How to treat a file with a NUL byte. text is -a, and without-match is -I.")
        .choice::<Binary>("KIND", |args, value| {
            args.walks_binary = true;
            value.store(&mut args.binary)
        }),
    Flag::new(&["-z", "--null-data"], "Lines end with a NUL byte, in the input and the output.")
        .switch(|args| args.null_data = true),
    // CRLF always ends a line, so all that is left for this to do is to undo -z.
    Flag::unlisted(&["--crlf"]).toggle("--no-crlf", |args, on| args.null_data &= !on),
    Flag::new(
        &["--encoding"],
        "The encoding of files without a byte-order mark, such as utf-16le or koi8-r. \
         none makes each byte a character, and auto is the default.",
    )
    .value("LABEL", |args, value| value.store(&mut args.encoding)),
    Flag::unlisted(&["--no-encoding"]).switch(|args| args.encoding = None),
    Flag::new(
        &["--decompress"],
        "Search the members of tar and zip archives, and in a walk decompress gzip, zstd, xz, lzma, bzip2 and lz4. \
         Named files and standard input are always decompressed.",
    )
    .toggle("--no-decompress", |args, on| args.decompress = on)
    .brief(""),
    Flag::unlisted(&["--search-zip"]).toggle("--no-search-zip", |args, on| args.decompress = on),
    Flag::new(
        &["--pre"],
        "Search what COMMAND prints for each file. It gets the path as its one argument, with no shell.",
    )
    .value("COMMAND", |args, value| value.store(&mut args.pre)),
    Flag::unlisted(&["--no-pre"]).switch(|args| args.pre = None),
    Flag::new(&["--pre-glob"], "Run the --pre command only on files that match GLOB. A leading ! excludes.")
        .value("GLOB", |args, value| value.push(&mut args.pre_globs)),
    Flag::new(&["--no-mmap"], "Read large files, and do not map them.").toggle("--mmap", |args, on| args.no_mmap = on),
];

impl Choice for Binary {
    const NAMED: &[(&str, Self)] =
        &[("binary", Self::Report), ("text", Self::Text), ("without-match", Self::Unmatched)];
}
