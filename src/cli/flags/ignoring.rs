//! The flags that say which ignore files a walk honours.

use crate::cli::arguments::Arguments;
use crate::cli::flag::{Flag, FlagGroup};

pub const GROUP: FlagGroup = FlagGroup { title: "Ignore files", row: "Files", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["--no-ignore"], "Read no ignore files but those of --ignore-file.").toggle("--ignore", set_no_ignore),
    Flag::new(&["-u", "--unrestricted"], "Once, --no-ignore. Twice, also --hidden. Three times, also --binary.")
        .switch(lift_restriction)
        .brief("ignored too"),
    Flag::new(&["--no-ignore-dot"], "Do not read .ignore and .rgignore.")
        .toggle("--ignore-dot", |args, on| args.no_ignore_dot = on),
    Flag::new(&["--no-ignore-vcs"], "Do not read .gitignore, nor git's other ignore files.")
        .toggle("--ignore-vcs", |args, on| args.no_ignore_vcs = on),
    Flag::new(&["--no-ignore-exclude"], "Do not read .git/info/exclude.")
        .toggle("--ignore-exclude", |args, on| args.no_ignore_exclude = on),
    Flag::new(&["--no-ignore-global"], "Do not read git's ignore file for the user.")
        .toggle("--ignore-global", |args, on| args.no_ignore_global = on),
    Flag::new(&["--no-ignore-parent"], "Do not read the ignore files above the directory that is walked.")
        .toggle("--ignore-parent", |args, on| args.no_ignore_parent = on),
    Flag::new(&["--no-require-git"], "Honour git's ignore files outside a repository too.")
        .toggle("--require-git", |args, on| args.no_require_git = on),
    Flag::new(
        &["--ignore-file"],
        "Also honour the rules in FILE, from the working directory. All others outrank them.",
    )
    .value("FILE", |args, value| value.push(&mut args.ignore_files)),
    Flag::new(&["--no-ignore-files"], "Pass over every --ignore-file.")
        .toggle("--ignore-files", |args, on| args.no_ignore_files = on),
    Flag::new(&["--ignore-file-case-insensitive"], "Match the rules of the ignore files in a tree in any case.")
        .toggle("--no-ignore-file-case-insensitive", |args, on| args.ignore_file_case_insensitive = on),
    Flag::new(&["--no-ignore-messages"], "Say nothing of faults in ignore files.")
        .toggle("--ignore-messages", |args, on| args.no_ignore_messages = on),
];

fn set_no_ignore(args: &mut Arguments, on: bool) {
    (args.no_ignore_dot, args.no_ignore_vcs, args.no_ignore_parent) = (on, on, on);
    (args.no_ignore_exclude, args.no_ignore_global) = (on, on);
}

fn lift_restriction(args: &mut Arguments) {
    args.unrestricted += 1;
    match args.unrestricted {
        1 => set_no_ignore(args, true),
        2 => args.hidden = true,
        _ => args.walks_binary = true,
    }
}
