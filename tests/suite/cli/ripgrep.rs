//! ripgrep's long flags do what they do there, except where GNU grep has a meaning of its own.

use std::fs::File;
use std::time::{Duration, SystemTime};

use fastrand::Rng;

use crate::support::{Outcome, SGREP, Scratch, difference, pick, seeds, skip};

const WORDS: [&str; 12] = ["foo", "Foo", "bar", "foobar", "ab", "abab", "a", "é", "x_1", "42", "a+b", "\t"];

const PATTERNS: [&str; 12] =
    ["foo", "Foo", "fo+", "(a)(b)", "a|ab", r"\d+", r"\p{Lu}", "^a", "r$", r"\bab", "a+b", r"o\s+\w"];

#[rustfmt::skip]
const MATCHING: [&[&str]; 11] = [
    &["--ignore-case"], &["--smart-case"], &["--case-sensitive"], &["--fixed-strings"], &["--no-fixed-strings"],
    &["--word-regexp"], &["--invert-match"], &["--no-invert-match"], &["--max-count", "2"], &["--stop-on-nonmatch"],
    &["--engine", "auto"],
];

#[rustfmt::skip]
const PRINTING: [&[&str]; 32] = [
    &["--line-number"], &["--line-number"], &["--no-line-number"], &["--column"], &["--no-column"], &["--byte-offset"],
    &["--no-byte-offset"], &["--with-filename"], &["--no-filename"], &["--heading"], &["--no-heading"], &["--null"],
    &["--trim"], &["--trim"], &["--no-trim"], &["--after-context=1"], &["--before-context", "2"], &["--context=1"],
    &["--passthru"], &["--context-separator", r"\t~"], &["--no-context-separator"], &["--field-match-separator", r"\x01|"],
    &["--field-context-separator="], &["--path-separator", "+"], &["--replace", "<$1$0>"], &["--max-columns", "9"],
    &["--max-columns-preview"], &["--include-zero"], &["--only-matching"], &["--vimgrep"], &["--block-buffered"],
    &["--color=always", "--colors=path:fg:0,128,255", "--colors=line:style:underline", "--colors=match:none",
      "--hyperlink-format=kitty"],
];

const SUMMARIES: [&str; 5] = ["--count", "--count-matches", "--files-with-matches", "--files-without-match", "--quiet"];

#[rustfmt::skip]
const WALKING: [&[&str]; 42] = [
    &["--hidden"], &["--no-hidden"], &["--unrestricted"], &["--no-ignore"], &["--ignore"], &["--no-ignore-dot"],
    &["--ignore-dot"], &["--no-ignore-vcs"], &["--ignore-vcs"], &["--no-ignore-exclude"], &["--ignore-exclude"],
    &["--no-ignore-global"], &["--ignore-global"], &["--no-ignore-parent"], &["--ignore-parent"], &["--no-require-git"],
    &["--require-git"], &["--ignore-file", "rules"], &["--no-ignore-files"], &["--ignore-files"],
    &["--ignore-file-case-insensitive"], &["--glob", "*.txt"], &["--glob=!sub"], &["--iglob", "*.TXT"], &["--iglob=!A*"],
    &["--glob-case-insensitive"], &["--type", "rust"], &["--type-not=txt"], &["--type-add", "rust:*.log"],
    &["--type-clear=txt", "--type-add=txt:*.rs"], &["--follow"], &["--no-follow"], &["--max-depth=1"], &["--max-filesize=4"],
    &["--one-file-system"], &["--sortr=path"], &["--sort=modified"], &["--sortr", "modified"], &["--sort-files"],
    &["--binary"], &["--no-binary"], &["--text"],
];

fn has_ripgrep(scratch: &Scratch) -> bool {
    let is_usable = scratch.shell("rg --version").text().starts_with("ripgrep 15.");
    if !is_usable {
        skip("ripgrep 15 is not installed");
    }
    is_usable
}

fn some_of(random: &mut Rng, flags: &[&[&'static str]], most: usize) -> Vec<&'static str> {
    (0..random.usize(..=most)).flat_map(|_| pick(random, flags)).copied().collect()
}

fn text(random: &mut Rng, lines: usize) -> String {
    let line = |_| Vec::from_iter((0..random.usize(..5)).map(|_| pick(random, &WORDS))).join(" ") + "\n";
    // ripgrep holds a line's ending against --max-columns, so it omits a line of just that length too.
    (0..lines).map(line).filter(|line| line.len() != 10 && line.trim_start().len() != 10).collect()
}

fn compare(scratch: &Scratch, arguments: &[&str]) {
    let [theirs, ours]: [Outcome; 2] =
        ["rg", SGREP].map(|program| scratch.command(program).args(arguments).output().unwrap().into());
    assert_eq!(difference(&theirs.stdout, &ours.stdout), None, "{arguments:?}: {}", ours.stderr);
    // To grep, the status of this one tells whether a line was selected. ripgrep fails a walk that has no file.
    if !arguments.contains(&"--files-without-match") && !theirs.stderr.contains("No files were searched") {
        assert_eq!(theirs.status, ours.status, "{arguments:?}: {}", ours.stderr);
    }
}

/// Whether sgrep means to print something else for these flags.
fn differs(arguments: &[&str]) -> bool {
    let has = |start: &str| arguments.iter().any(|argument| argument.starts_with(start));
    let has_context = ["--after-context", "--before-context", "--context=", "--passthru"].into_iter().any(has);
    let follows_grep = has("--only-matching") && (has_context || has("--invert-match") || has("--count"))
        || has("--max-count") && has_context;
    // ripgrep measures the replaced text with its ending, and gives columns in it, to which no editor can go.
    let keeps_columns = has("--replace") && (has("--vimgrep") || has("--only-matching") || has("--max-columns"));
    // ripgrep drops links under --path-separator, and makes empty ones where a line has no fields.
    let may_lack_fields = has("--heading") && (!has("--line-number") || has("--no-line-number"));
    let keeps_links = has("--color=") && (has("--path-separator") || may_lack_fields);
    // Inverted, ripgrep can pass over the first line that should stop it.
    let stops_sooner = has("--stop-on-nonmatch") && has("--invert-match");
    follows_grep || keeps_columns || keeps_links || stops_sooner
}

#[test]
fn every_long_flag_is_known() {
    let scratch = Scratch::new();
    if !has_ripgrep(&scratch) {
        return;
    }
    let script = scratch.shell("rg --generate complete-bash | grep -m1 'opts=\"--'").text();
    let flags = Vec::from_iter(script.split([' ', '"']).filter(|word| word.starts_with("--")));
    assert!(flags.len() > 140, "{flags:?}");
    let unknown = Vec::from_iter(flags.iter().filter(|flag| scratch.run([flag]).stderr.contains("unknown flag")));
    assert!(unknown.is_empty(), "{unknown:?}");
}

#[test]
fn random_flags_for_lines() {
    let scratch = Scratch::new();
    if !has_ripgrep(&scratch) {
        return;
    }
    for mut random in seeds(500) {
        scratch.write("tree/one", text(&mut random, 12));
        scratch.write("tree/t w o", text(&mut random, 4));
        let mut arguments = vec!["--sort=path", "--regexp", pick(&mut random, &PATTERNS), "tree"];
        arguments.extend(some_of(&mut random, &MATCHING, 2));
        arguments.extend(some_of(&mut random, &PRINTING, 5));
        arguments.extend(SUMMARIES.get(random.usize(..20)));
        if !differs(&arguments) {
            compare(&scratch, &arguments);
        }
    }
}

#[test]
fn random_flags_for_walks() {
    let scratch = Scratch::new();
    if !has_ripgrep(&scratch) {
        return;
    }
    scratch.write("rules", "*.rs\n");
    scratch.write(".config/git/ignore", "global\n");
    scratch.write("repository/.git/info/exclude", "excluded\n");
    let names = "a.txt B.TXT c.rs d.log .hidden global excluded dot DOT rg vcs sub/a.txt sub/dot sub/vcs sub/deep/e.rs";
    let mut files = Vec::new();
    for root in ["repository", "plain"] {
        for (name, rule) in [(".ignore", "dot\n"), (".rgignore", "rg\n"), (".gitignore", "vcs\n")] {
            scratch.write(format!("{root}/{name}"), rule);
        }
        scratch.write(format!("{root}/binary"), "\0 word\n");
        std::os::unix::fs::symlink("../.config", scratch.path(format!("{root}/link"))).unwrap();
        files.extend(names.split(' ').map(|name| format!("{root}/{name}")));
    }
    Rng::with_seed(0).shuffle(&mut files);
    for (file, age) in files.iter().zip(0..) {
        scratch.write(file, if age % 3 == 0 { "word" } else { "a word\n" });
        let time = SystemTime::UNIX_EPOCH + Duration::from_secs(age);
        File::open(scratch.path(file)).unwrap().set_modified(time).unwrap();
    }
    for mut random in seeds(300) {
        let mut arguments = vec!["--sort=path", "--files-with-matches", "word|global"];
        arguments.extend(pick(&mut random, &[&["repository"][..], &["plain"], &["repository/sub", "plain/sub"]]));
        arguments.extend(some_of(&mut random, &WALKING, 5));
        compare(&scratch, &arguments);
    }
}
