//! Index files: where they are kept, and what happens when they or their makers come to harm.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::time::Instant;

use crate::support::{Outcome, Scratch, project, seeds};

const UPDATE: [&str; 2] = ["--update-index", "tree"];

fn write_file(scratch: &Scratch, number: usize, line: &str) {
    let filler = String::from_iter((0..300).map(|word| format!("file{number} word{word}\n")));
    scratch.write(format!("tree/{number}"), filler + line);
}

fn indexed_tree() -> Scratch {
    let scratch = Scratch::new();
    (0..20).for_each(|number| write_file(&scratch, number, if number == 7 { "photo ynthesis\n" } else { "" }));
    assert_eq!(scratch.run(UPDATE).status, 0);
    scratch
}

fn stored(scratch: &Scratch) -> Vec<PathBuf> {
    fs::read_dir(scratch.path(".cache/sgrep")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// Checks the answer, and tells whether an index was used.
fn search(scratch: &Scratch) -> (bool, String) {
    let outcome = scratch.run(["-nK1", "--stats", "photosynthesis", "tree"]);
    assert!(outcome.status == 0 && outcome.text().starts_with("tree/7:301:photo ynthesis\n\n1 matches"), "{outcome:?}");
    (outcome.text().contains("bytes ruled out"), outcome.stderr)
}

#[test]
fn an_index_is_private_and_leaves_nothing_behind() {
    let scratch = indexed_tree();
    let mode = |path: &PathBuf| path.metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(Vec::from_iter(stored(&scratch).iter().map(mode)), [0o600]);
    assert_eq!(mode(&scratch.path(".cache/sgrep")), 0o700);
    fs::remove_dir_all(scratch.path("tree")).unwrap();
    assert_eq!(scratch.run(["--drop-index", "tree"]).stderr, "");
    assert!(stored(&scratch).is_empty());
}

#[test]
fn a_damaged_index_draws_a_warning_and_is_replaced() {
    let scratch = indexed_tree();
    let path = stored(&scratch).remove(0);
    let whole = fs::read(&path).unwrap();
    for mut random in seeds(20) {
        let (mut bytes, at) = (whole.clone(), random.usize(..whole.len()));
        if random.bool() {
            bytes.truncate(at);
        } else {
            bytes[at] ^= 1 << random.u8(..8);
        }
        fs::write(&path, bytes).unwrap();
        let (is_used, warning) = search(&scratch);
        assert!(!is_used && warning.lines().count() == 1 && warning.contains("--update-index"), "{warning}");
    }
    assert!(scratch.run(UPDATE).stderr.contains("is being replaced"));
    assert_eq!(search(&scratch), (true, String::new()));
}

#[test]
fn an_index_of_another_version_is_opened_unless_that_is_later() {
    let scratch = indexed_tree();
    let (path, mut bytes) = (stored(&scratch).remove(0), fs::read(project("tests/indexes/version-1.index")).unwrap());
    fs::write(&path, &bytes).unwrap();
    assert_eq!(search(&scratch), (false, String::new()));
    bytes[12] = 0xFF;
    fs::write(&path, &bytes).unwrap();
    assert!(search(&scratch).1.contains("is from a later version"));
}

#[test]
fn a_refresh_that_is_killed_leaves_the_old_index_or_the_new() {
    let scratch = indexed_tree();
    write_file(&scratch, 0, "");
    let start = Instant::now();
    scratch.run(UPDATE);
    let whole_run = start.elapsed();
    for mut random in seeds(15) {
        write_file(&scratch, random.usize(..7), "");
        let mut refresh = scratch.sgrep(UPDATE).spawn().unwrap();
        std::thread::sleep(whole_run.mul_f64(random.f64()));
        refresh.kill().and_then(|()| refresh.wait()).unwrap();
        assert_eq!(search(&scratch), (true, String::new()));
    }
    assert_eq!((scratch.run(UPDATE).status, stored(&scratch).len()), (0, 1));
}

#[test]
fn refreshes_run_beside_each_other_and_a_search() {
    let scratch = indexed_tree();
    for mut random in seeds(5) {
        let refreshes = [(); 3].map(|()| {
            write_file(&scratch, random.usize(..7), "");
            scratch.sgrep(UPDATE).spawn().unwrap()
        });
        for refresh in refreshes {
            assert_eq!(search(&scratch), (true, String::new()));
            let outcome = Outcome::from(refresh.wait_with_output().unwrap());
            assert_eq!((outcome.status, &outcome.stderr[..]), (0, ""));
        }
    }
    assert_eq!(stored(&scratch).len(), 1);
}
