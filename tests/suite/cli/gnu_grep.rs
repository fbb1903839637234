//! Into a pipe, the output and the exit status are GNU grep's.

use fastrand::Rng;

use crate::support::{Outcome, SGREP, Scratch, difference, pick, seeds, skip, with_input};

const WORDS: [&str; 14] = ["foo", "Foo", "bar", "foobar", "ab", "abab", "a", "é", "É", "x_1", "42", "a+b", "(", "."];

#[rustfmt::skip]
const PATTERNS: [(&str, &[&str]); 3] = [
    ("-F", &["foo", "foob", "a", "ab", "é", "a+b", ".", "", "nothing", "bar foo"]),
    ("-G", &["fo*", "^a", "b$", r"\(ab\)\1", r"a\{2,\}", r"foo\|foobar", "a+b", "[[:digit:]]", r"\<b", "[^ a-z]", "^$", "*a", r"\w\+r"]),
    ("-E", &["fo+", "a|ab|aba", "(ab)+", r"(o)\1", "^.{3}$", "[[:upper:]][a-z]*", r"\bab?", "x?", "(foo|foob)(ar)?", r"a\+", "[]é.]"]),
];

#[rustfmt::skip]
const FLAGS: [&str; 36] = [
    "-i", "-v", "-w", "-x", "-c", "-l", "-L", "-m1", "-m2", "-o", "-q", "-s", "-b", "-H", "-h", "-n", "-n", "-Z", "-A1",
    "-B2", "-C1", "-2", "-a", "--label=in", "--group-separator=::", "--no-group-separator", "--no-ignore-case",
    "--exclude=t*", "--include=o*", "--line-buffered", "--initial-tab", "--color=always", "--color=always", "-y",
    "--byte-o", "--binary",
];

const COLOURS: [&str; 5] =
    ["", "mt=1:sl=2:cx=3:fn=4:ln=5:bn=6:se=7", "ms=1:mc=4:sl=2:cx=3:rv:ne", "ms=:sl=2:se=:fn=", "ln=1:new:se=x:bn=3"];

fn has_gnu_grep(scratch: &Scratch) -> bool {
    let found = scratch.shell("grep --version && echo é | grep -q '^.$'");
    let is_usable = found.status == 0 && found.text().starts_with("grep (GNU grep) 3.");
    if !is_usable {
        skip("GNU grep 3 with a UTF-8 locale is not installed");
    }
    is_usable
}

fn text(random: &mut Rng, lines: usize, terminator: &str) -> String {
    let line = |_| Vec::from_iter((0..random.usize(..4)).map(|_| pick(random, &WORDS))).join(" ");
    Vec::from_iter((0..lines).map(line)).join(terminator) + pick(random, &[terminator, terminator, ""])
}

fn patterns(random: &mut Rng) -> Vec<&'static str> {
    let (syntax, patterns) = pick(random, &PATTERNS);
    [syntax].into_iter().chain((0..pick(random, &[1, 1, 2])).flat_map(|_| ["-e", pick(random, patterns)])).collect()
}

fn compare(scratch: &Scratch, arguments: &[&str], colours: &str, input: &str) {
    let [theirs, ours]: [Outcome; 2] = ["grep", SGREP].map(|program| {
        with_input(scratch.command(program).args(arguments).env("GREP_COLORS", colours), input.as_bytes())
    });
    assert_eq!(difference(&theirs.stdout, &ours.stdout), None, "{arguments:?} in {colours:?} on {input:.300?}");
    let complains = |outcome: &Outcome| outcome.stderr.lines().any(|line| !line.contains("warning"));
    assert_eq!((theirs.status, complains(&theirs)), (ours.status, complains(&ours)), "{arguments:?}: {}", ours.stderr);
}

#[test]
fn random_flags() {
    let scratch = Scratch::new();
    if !has_gnu_grep(&scratch) {
        return;
    }
    for mut random in seeds(600) {
        let mut arguments = patterns(&mut random);
        arguments.extend((0..random.usize(..5)).map(|_| pick(&mut random, &FLAGS)));
        // With all three, GNU grep 3.8 prints an empty line after each match.
        if ["-w", "-x", "-o"].iter().all(|flag| arguments.contains(flag)) {
            continue;
        }
        let terminator = if random.usize(..10) == 0 { "\0" } else { "\n" };
        arguments.extend((terminator == "\0").then_some("-z"));
        let input = text(&mut random, 14, terminator);
        scratch.write("one", &input);
        scratch.write("two", text(&mut random, 6, terminator));
        scratch.write("empty", "");
        arguments.extend(pick(
            &mut random,
            &[&[][..], &["one"], &["one", "two"], &["two", "-", "empty"], &["missing", "one"]],
        ));
        compare(&scratch, &arguments, pick(&mut random, &COLOURS), &input);
    }
}

#[test]
fn context_across_chunks_and_threads() {
    let scratch = Scratch::new();
    if !has_gnu_grep(&scratch) {
        return;
    }
    let input = text(&mut Rng::with_seed(1), 400_000, "\n");
    scratch.write("large", &input);
    for flags in [&["-n", "-C3"][..], &["-b", "-B40"], &["-A40"], &["-vc"], &["-m9000", "-nA2"], &["-ob"], &["-vnC1"]] {
        compare(&scratch, &[flags, &["-E", "foo (bar|ab)", "large"]].concat(), "", "");
        compare(&scratch, &[flags, &["-E", "foo (bar|ab)"]].concat(), "", &input);
    }
}

#[test]
fn random_wildcards() {
    #[rustfmt::skip]
    const PIECES: [&str; 17] = [
        "*", "*", "?", "a", "b", ".", "[ab]", "[!a]", "[^.]", "[a-c]", "[]a]", "[[:upper:]]", "[", r"\*", "{a,b}", "/", "d",
    ];
    // They are ASCII because glibc lets both `?` and `??` match `é`.
    const NAMES: [&str; 12] = ["a", "b", "c", "A", "a.a", "c.b", "]", "[a", "*", "{a,b}", "d/a", "d/ab"];
    let scratch = Scratch::new();
    if !has_gnu_grep(&scratch) {
        return;
    }
    NAMES.iter().for_each(|name| scratch.write(format!("tree/{name}"), "word\n"));
    for mut random in seeds(200) {
        let mut glob = || String::from_iter((0..random.usize(1..4)).map(|_| pick(&mut random, &PIECES)));
        scratch.write("list", format!("{} \n\n{}", glob(), glob()));
        let flags = [
            format!("--include={}", glob()),
            format!("--exclude={}", glob()),
            format!("--exclude-dir={}", glob()),
            "--exclude-from=list".to_owned(),
        ];
        let flags = [pick(&mut random, &flags), pick(&mut random, &flags)];
        let [theirs, ours] = ["grep", SGREP].map(|program| {
            let mut command = scratch.command(program);
            let outcome =
                Outcome::from(command.args(&flags).args(["-rl", "word", "tree", "tree/d/a"]).output().unwrap());
            let mut names = Vec::from_iter(outcome.text().lines().map(str::to_owned));
            names.sort();
            names
        });
        assert_eq!(theirs, ours, "{flags:?}");
    }
}
