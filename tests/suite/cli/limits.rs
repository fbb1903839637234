//! Patterns up to the stated limits work, and those past them are refused by name.

use crate::support::{Outcome, Scratch};

fn search(patterns: &str, flags: &[&str], text: &str) -> Outcome {
    let scratch = Scratch::new();
    scratch.write("patterns", patterns);
    scratch.write("text", text);
    scratch.run([flags, &["-c", "-f", "patterns", "text"]].concat())
}

#[test]
fn a_literal_of_a_megabyte() {
    let mut random = fastrand::Rng::with_seed(1);
    let literal = String::from_iter((0..1_000_000).map(|_| random.alphanumeric()));
    let text = format!("{literal}\n-{}\n{}\n", &literal[1..], &literal[2..]);
    assert_eq!(search(&literal, &["-F"], &text).text(), "1\n");
    assert_eq!(search(&literal, &["-k1"], &text).text(), "2\n");
    assert_eq!(search(&literal, &["-K2"], &text).text(), "3\n");
}

#[test]
fn a_million_patterns() {
    let patterns: String = (0..1_000_000).map(|number| format!("id{number:07}\n")).collect();
    assert_eq!(search(&patterns, &["-w"], "id0999999\nid1000000\nsee id0000017.\nid00000170\n").text(), "2\n");
}

#[test]
fn gaps_of_any_width() {
    let text = format!("ab{}cd\n", "x".repeat(100_000));
    for (pattern, count) in [("ab<0,100000>cd", "1\n"), ("ab<0,99999>cd", "0\n"), ("ab.{100000,2000000000}cd", "1\n")] {
        assert_eq!(search(pattern, &[], &text).text(), count, "{pattern}");
    }
}

#[test]
fn nested_repetition_before_a_backreference_does_not_blow_up() {
    for pattern in [r"^(a+)+\1b", r"^((a*)*)*\2b", r"(a|aa)+\1b"] {
        let outcome = search(pattern, &[], &format!("{}c ab\n", "a".repeat(60)));
        assert_eq!((&outcome.text()[..], outcome.status), ("0\n", 1), "{pattern}: {}", outcome.stderr);
    }
}

#[test]
fn nesting_up_to_the_limit() {
    for flags in [&[][..], &["-K1"], &["-E"], &["--engine=backtrack"]] {
        assert_eq!(search(&("(".repeat(60) + "cd" + &")+".repeat(60)), flags, "cd\nxx\n").text(), "1\n");
        assert_eq!(search(&("(ab|".repeat(250) + "cd" + &")+".repeat(250)), flags, "cd\nxx\n").text(), "1\n");
    }
}

#[test]
fn patterns_past_a_limit_are_refused() {
    let cases = [
        ("(".repeat(100_000) + &")".repeat(100_000), "the limit on nesting is 250"),
        ("a".to_owned() + &"{1}".repeat(100_000), "the limit on nesting is 250"),
        ("[".repeat(100_000) + "a" + &"]".repeat(100_000), "nested"),
        ("((a{1000}){1000}){1000}".into(), "the limit of 1000000 symbols"),
        ("a".repeat(8_000_001), "the limit on a pattern's length is 8000000 bytes"),
        ("a<0,99999999999>b".into(), "the limit on a gap is 2000000000"),
        ("a\n".repeat(5_000_001), "the limit is 5000000"),
    ];
    for (patterns, complaint) in cases {
        let outcome = search(&patterns, &[], "a\n");
        assert!(outcome.status == 2 && outcome.stderr.contains(complaint), "{patterns:.30}: {outcome:?}");
    }
}
