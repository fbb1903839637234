//! The flags that say which files are searched.

use crate::cli::arguments::{DirectoryAction, Document, NameGlob, TypeChange};
use crate::cli::flag::{Flag, FlagGroup};
use crate::cli::values::Choice;
use crate::search::{Devices, Order, SortKey};

pub const GROUP: FlagGroup = FlagGroup { title: "Which files", row: "Files", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["-r", "--recursive"], "Walk directories as GNU grep does: every file, hidden, ignored or binary.")
        .switch(|args| args.directories = Some(DirectoryAction::Recurse))
        .brief("every file"),
    Flag::new(&["-R", "--dereference-recursive"], "As -r, and follow links.")
        .switch(|args| (args.directories, args.follow) = (Some(DirectoryAction::Recurse), true)),
    Flag::new(
        &["-d", "--directories"],
        "What to do with a directory that is named. read makes it an error, and recurse is -r.",
    )
    .choice::<DirectoryAction>("ACTION", |args, value| value.store(&mut args.directories)),
    Flag::new(&["-D", "--devices"], "What to do with a FIFO, socket or device. By default it is read only if named.")
        .choice::<Devices>("ACTION", |args, value| value.store(&mut args.devices)),
    Flag::new(&["--include"], "Search only files whose name matches GLOB, which may have *, ? and [...].")
        .value("GLOB", |args, value| value.read().map(|glob| args.name_globs.push(NameGlob::Include(glob)))),
    Flag::new(&["--exclude"], "Skip files whose name matches GLOB.")
        .value("GLOB", |args, value| value.read().map(|glob| args.name_globs.push(NameGlob::Exclude(glob)))),
    Flag::new(&["--exclude-from"], "As --exclude, for each line of FILE.")
        .value("FILE", |args, value| value.read().map(|path| args.name_globs.push(NameGlob::ExcludeFrom(path)))),
    Flag::new(&["--exclude-dir"], "Skip directories whose name matches GLOB.")
        .value("GLOB", |args, value| value.push(&mut args.exclude_dir)),
    Flag::new(
        &["-g", "--glob"],
        "Walk only paths that match GLOB, written as in .gitignore. With ! before it, skip them.",
    )
    .value("GLOB", |args, value| value.push(&mut args.globs))
    .brief(""),
    Flag::new(&["--iglob"], "As --glob, in any case.").value("GLOB", |args, value| value.push(&mut args.iglobs)),
    Flag::new(&["--glob-case-insensitive"], "Take every --glob as an --iglob.")
        .toggle("--no-glob-case-insensitive", |args, on| args.glob_case_insensitive = on),
    Flag::new(&["-t", "--type"], "Walk only files of this type.")
        .value("TYPE", |args, value| value.read().map(|name| args.type_changes.push(TypeChange::Select(name))))
        .brief(""),
    Flag::new(&["--type-not"], "Skip files of this type.")
        .value("TYPE", |args, value| value.read().map(|name| args.type_changes.push(TypeChange::Negate(name)))),
    Flag::new(&["--type-add"], "Define a type, as in web:*.html.")
        .value("TYPE:GLOB", |args, value| value.read().map(|rule| args.type_changes.push(TypeChange::Add(rule)))),
    Flag::new(&["--type-clear"], "Forget the globs that this type has so far.")
        .value("TYPE", |args, value| value.read().map(|name| args.type_changes.push(TypeChange::Clear(name)))),
    Flag::new(&["--type-list"], "List the types, and exit.").switch(|args| args.document = Some(Document::Types)),
    Flag::new(&["-.", "--hidden"], "Walk hidden files too.").toggle("--no-hidden", |args, on| args.hidden = on),
    Flag::new(&["--follow"], "Follow links in a walk.").toggle("--no-follow", |args, on| args.follow = on),
    Flag::new(&["--one-file-system"], "Keep each walk on the file system where it starts.")
        .toggle("--no-one-file-system", |args, on| args.one_file_system = on),
    Flag::new(&["--max-depth", "--maxdepth"], "Go at most N directories deep.")
        .value("N", |args, value| value.store(&mut args.max_depth)),
    Flag::new(&["--max-filesize"], "In a walk, skip files larger than SIZE, which may end in K, M or G.")
        .value("SIZE", |args, value| value.store(&mut args.max_filesize)),
    Flag::new(&["--sort"], "Give the files an order. They are still searched in parallel.")
        .choice::<SortKey>("KEY", |args, value| value.read().map(|key| args.sort = Order { key, is_reversed: false })),
    Flag::new(&["--sortr"], "As --sort, in reverse.")
        .choice::<SortKey>("KEY", |args, value| value.read().map(|key| args.sort = Order { key, is_reversed: true })),
    Flag::unlisted(&["--sort-files"]).toggle("--no-sort-files", |args, on| {
        args.sort = Order { key: if on { SortKey::Path } else { SortKey::None }, is_reversed: false }
    }),
    Flag::new(&["--files"], "List the files that would be searched, and exit.").switch(|args| args.files = true),
];

impl Choice for DirectoryAction {
    const NAMED: &[(&str, Self)] = &[("read", Self::Read), ("skip", Self::Skip), ("recurse", Self::Recurse)];
}

impl Choice for Devices {
    const NAMED: &[(&str, Self)] = &[("read", Self::Read), ("skip", Self::Skip)];
}

impl Choice for SortKey {
    const NAMED: &[(&str, Self)] = &[
        ("none", Self::None),
        ("path", Self::Path),
        ("modified", Self::Modified),
        ("accessed", Self::Accessed),
        ("created", Self::Created),
    ];
}
