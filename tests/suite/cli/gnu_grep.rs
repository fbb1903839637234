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
const FLAGS: [&str; 30] = [
    "-i", "-v", "-w", "-x", "-c", "-l", "-L", "-m1", "-m2", "-o", "-q", "-s", "-b", "-H", "-h", "-n", "-n", "-Z", "-A1",
    "-B2", "-C1", "-2", "-a", "--label=in", "--group-separator=::", "--no-group-separator", "--no-ignore-case",
    "--exclude=t*", "--include=o*", "--line-buffered",
];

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

fn compare(scratch: &Scratch, arguments: &[&str], input: &str) {
    let [theirs, ours]: [Outcome; 2] =
        ["grep", SGREP].map(|program| with_input(scratch.command(program).args(arguments), input.as_bytes()));
    assert_eq!(difference(&theirs.stdout, &ours.stdout), None, "{arguments:?} on {input:.300?}");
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
        compare(&scratch, &arguments, &input);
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
        compare(&scratch, &[flags, &["-E", "foo (bar|ab)", "large"]].concat(), "");
        compare(&scratch, &[flags, &["-E", "foo (bar|ab)"]].concat(), &input);
    }
}
