//! Files that another program cuts while they are searched.

use std::fs::File;
use std::io::Read;

use crate::support::{Outcome, Scratch};

/// Each search, with the line that its file repeats.
const SEARCHES: [(&str, &str); 9] = [
    ("-k1 timeout", "a timeout here\n"),
    ("-n -C1 -v absent", "a timeout here\n"),
    ("--json -k1 timeout", "a timeout here\n"),
    ("--multiline -o timeout.here", "a timeout here\n"),
    ("-o -K1 время", "было время тогда\n"),
    ("--replace=[$0] t[a-z]+", "é timeout here\n"),
    ("--numbers --json --delta=1 60,62", "60 62 64 1 2 3\n"),
    ("--field=2 5,5", "1,5\n"),
    ("--bed GATTACA", ">read\nCCGATTACACC\n"),
];

/// Large enough to be mapped.
const SIZE: usize = 2_200_000;

/// Searches `large` and then `small`, and changes the first once some of its results have come.
fn search_while(arguments: &str, line: &str, size: usize, change: impl Fn(&File, u64)) -> Outcome {
    let (scratch, text) = (Scratch::new(), line.repeat(size / line.len()));
    scratch.write("large", &text);
    scratch.write("small", line.repeat(2));
    let mut child = scratch.sgrep(arguments.split(' ')).args(["large", "small"]).spawn().unwrap();
    // Until more of its output is read, the search cannot get far.
    let mut first = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
    change(&File::options().write(true).open(scratch.path("large")).unwrap(), text.len() as u64);
    let mut outcome = Outcome::from(child.wait_with_output().unwrap());
    outcome.stdout.insert(0, first[0]);
    outcome
}

fn assert_only_real_lines(outcome: &Outcome, context: &str) {
    let text = outcome.text();
    assert!(outcome.stderr.starts_with("sgrep: large: the file was cut short"), "{context}: {}", outcome.stderr);
    assert_eq!((outcome.stderr.lines().count(), outcome.status), (1, 2), "{context}: {}", outcome.stderr);
    assert!(!text.contains('\0') && !text.contains(r"\u0000"), "{context}");
}

#[test]
fn a_mapped_file_that_is_cut_gives_only_real_lines_in_every_mode() {
    let changes: [fn(&File, u64); 3] = [
        |file, _| file.set_len(0).unwrap(),
        // The last page stays, so that no read faults.
        |file, size| file.set_len(size - 20).unwrap(),
        // A log is rotated, and its writer goes on where it was.
        |file, size| file.set_len(0).and_then(|()| file.set_len(size + 100)).unwrap(),
    ];
    for (index, (arguments, line)) in SEARCHES.into_iter().enumerate() {
        let of_small = search_while(&format!("-H {arguments}"), line, line.len() * 2, |_, _| {}).text();
        let last_of_small = of_small.lines().rfind(|line| !line.contains("elapsed")).unwrap();
        for (kind, change) in changes.into_iter().enumerate() {
            let arguments = format!("-j{} {arguments}", 1 + (index + kind) % 2);
            let outcome = search_while(&arguments, line, SIZE, change);
            assert_only_real_lines(&outcome, &format!("{arguments}, change {kind}"));
            assert!(outcome.text().lines().rev().take(3).any(|line| line == last_of_small), "{arguments}");
        }
    }
}

#[test]
fn a_file_that_is_cut_while_it_is_read_gives_no_part_of_a_line() {
    for left in [0, 2_000_003] {
        let outcome = search_while("--no-mmap -h t", "timeout here\n", SIZE, |file, _| file.set_len(left).unwrap());
        assert_only_real_lines(&outcome, "--no-mmap");
        assert!(outcome.text().lines().all(|line| line == "timeout here"));
        assert!(outcome.stdout.len() as u64 >= left);
    }
}

#[test]
fn the_lines_well_before_a_cut_are_all_printed() {
    for arguments in ["-j1 -h timeout", "-j8 -h timeout"] {
        let outcome = search_while(arguments, "timeout\n", 20_000_000, |file, _| file.set_len(16_000_000).unwrap());
        assert_only_real_lines(&outcome, arguments);
        assert!((15_000_000..16_000_100).contains(&outcome.stdout.len()), "{}", outcome.stdout.len());
    }
}

#[test]
fn a_file_may_grow() {
    let outcome = search_while("-h timeout", "timeout\n", SIZE, |file, size| file.set_len(size + 100).unwrap());
    assert_eq!((outcome.stdout.len(), &outcome.stderr[..], outcome.status), (SIZE + 16, "", 0));
}
