//! The index in memory. `tests/engines/index.rs` holds it to the oracle.

use super::exercise::{build, file, literal, open, read_anything, surviving_lines};
use super::fault::IndexFault;
use super::pages::HEADER;
use super::records::SEGMENT_BLOCKS;
use crate::pattern::Factors;

const TEXTS: [&[u8]; 3] = [b"one two\nthree four five\nsix\n", b"\nseven\neight\n\n\n\n\n\n", b"a\nb\nc\nd\ntwo\ne"];

fn sample() -> Vec<u8> {
    build(&Vec::from_iter(TEXTS.into_iter().enumerate()), None, &[], 9).unwrap()
}

/// Whether a line survives among empty ones.
fn survives(line: &str, pattern: &str, errors: usize) -> bool {
    let index = open(build(&[(0, format!("{line}\n\n\n").as_bytes())], None, &[], SEGMENT_BLOCKS).unwrap()).unwrap();
    surviving_lines(&index, 0, &literal(pattern, errors)).unwrap().unwrap()[0]
}

#[test]
fn an_error_may_be_a_separator() {
    for line in ["photo ynthesis", "photosyn-thesis", "a photosynthesi", "-hotosynthesis", "biophotosynthesise"] {
        assert!(survives(line, "photosynthesis", 1), "{line}");
    }
    assert!(survives("tcpfastopen.cookie", "tcp_fastopen_cookie", 2));
}

#[test]
fn lines_that_only_share_parts_with_the_pattern_are_ruled_out() {
    for line in ["photo thesis", "photograph synthesis", "fotosynthesis"] {
        assert!(!survives(line, "photosynthesis", 1), "{line}");
    }
    assert!(!survives("tcp cookie open", "tcp_fastopen_cookie", 2));
    assert!(!survives("the quick dog jumps", "the quick brown fox jumps over the lazy dog", 6));
}

#[test]
fn noise_is_always_searched_and_takes_no_room() {
    let mut random = fastrand::Rng::with_seed(0);
    let mut noise = |words| String::from_iter((0..words).map(|_| format!("z{:031x} ", random.u128(..) >> 4))) + "\n";
    // The long lines are refused at once, and the short ones once the credit is used up.
    let text = String::from_iter([2000; 10].into_iter().chain([100; 1000]).map(&mut noise)) + &"\n".repeat(2000);
    let bytes = build(&[(0, text.as_bytes())], None, &[], SEGMENT_BLOCKS).unwrap();
    assert!(bytes.len() < 3 << 19, "{} bytes", bytes.len());
    let lines = surviving_lines(&open(bytes).unwrap(), 0, &literal("needle", 0)).unwrap().unwrap();
    assert_eq!([0, 10, 1009, 1010].map(|line| lines[line]), [true, false, true, false]);
}

#[test]
fn a_line_with_many_numbers_is_ruled_out_unless_they_may_be_what_matches() {
    let line = String::from_iter((1000..1400).map(|number| format!("request {number:x}{number} done ")));
    for (pattern, errors) in [("deadbeef", 0), ("deadbeer", 1), ("request 77 done", 0), ("requests 12-34", 1)] {
        assert!(survives(&line, pattern, errors), "{pattern}");
    }
    for (pattern, errors) in [("deadbeer", 0), ("request 77 failed", 1), ("photosynthesis", 2)] {
        assert!(!survives(&line, pattern, errors), "{pattern}");
    }
}

#[test]
fn a_refresh_keeps_the_words_of_the_files_that_it_keeps() {
    let old = open(sample()).unwrap();
    let kept = [2, 1, 2].map(|number| file(&old, number).unwrap().unwrap());
    let new = open(build(&[(3, b"two\nnine\n")], Some(&old), &kept, 9).unwrap()).unwrap();
    let lines = |number| surviving_lines(&new, number, &literal("two", 0)).unwrap();
    assert_eq!((new.file_count(), new.block_count(), lines(0)), (3, 16, None));
    assert_eq!(lines(2).unwrap(), [false, false, false, false, true, false]);
    assert_eq!(lines(3).unwrap(), [true, false]);
}

#[test]
fn every_flip_and_every_cut_is_noticed() {
    let whole = sample();
    let check = |bytes: Vec<u8>| open(bytes).and_then(|index| index.pages.check_all());
    for at in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[at] ^= 0x10;
        assert_eq!(
            check(flipped),
            Err(if (12..HEADER).contains(&at) { IndexFault::LaterVersion } else { IndexFault::Damaged })
        );
        assert_eq!(check(whole[..at].to_vec()), Err(IndexFault::Damaged));
    }
}

#[test]
fn damage_under_right_checksums_is_no_crash() {
    let body = open(sample()).map(|index| index.pages.get(HEADER..index.pages.len()).unwrap().to_vec()).unwrap();
    for at in 0..body.len() {
        for byte in [0, body[at] ^ 1, b'\n', 0xFF] {
            read_anything(&[&body[..at], &[byte], &body[at + 1..]].concat());
        }
    }
}

/// An index of each released version stays in `tests/indexes`, and must go on giving these answers.
#[test]
fn version_1_is_read() {
    let index = open(include_bytes!("../../tests/indexes/version-1.index").to_vec()).unwrap();
    index.pages.check_all().unwrap();
    assert_eq!((index.root().unwrap(), index.segments.len(), index.file_count()), (&b"/tree"[..], 2, 3));
    let lines = |number, text, errors| {
        let lines = surviving_lines(&index, number, &literal(text, errors)).unwrap().unwrap();
        Vec::from_iter((1..).zip(lines).filter(|line| line.1).map(|line| line.0))
    };
    assert_eq!([lines(0, "spin_lock", 0), lines(0, "fastopen kookie", 1)], [vec![1, 3], vec![2]]);
    assert_eq!([lines(1, "привет", 0), lines(1, "café", 0)], [vec![1], vec![2, 3]]);
    let marked = |mark| surviving_lines(&index, 1, &mark).unwrap().unwrap();
    assert_eq!(marked(Factors::Messy), [true, true, true, false, true]);
    assert_eq!(marked(Factors::Uncomposed), [false, false, false, false, true]);
    // Its first line has a word that is too long to be recorded.
    assert_eq!(lines(2, "needle", 0), [1, 202]);
    // Its second has too many numbers.
    assert_eq!(lines(2, "id 123456", 0), [1, 2]);
}
