//! Faults of the world outside, each really caused.

use crate::support::{INSTRUCTION_SETS, Outcome, SGREP, Scratch, has};

fn assert_outcome(outcome: &Outcome, stdout: &str, complaint: &str, status: i32) {
    let has_complaint = outcome.stderr.contains(complaint) && outcome.stderr.is_empty() == complaint.is_empty();
    assert!(outcome.text() == stdout && has_complaint && outcome.status == status, "{:?} {outcome:?}", outcome.text());
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for flags in ["", "-c", "--json", "--help"] {
        let outcome = Scratch::new().shell(&format!("echo x | sgrep {flags} x > /dev/full"));
        assert_outcome(&outcome, "", "write error: No space left on device", 2);
    }
}

/// Valgrind has no AVX-512, so the fuzzers' sanitizer sees to that.
#[test]
fn nothing_is_read_past_a_mapping_that_ends_at_a_page_edge() {
    let scratch = Scratch::new();
    let ending = "é timeuot".as_bytes();
    scratch.write("text", [&b"0123456\n".repeat(1 << 18)[ending.len()..], ending].concat());
    let watcher = if has("valgrind") { &["valgrind", "--quiet", "--error-exitcode=9"][..] } else { &["env"] };
    let searches = [
        ["-k2", "--engine=columns"],
        ["-K2", "--engine=pieces"],
        ["-K2", "--engine=bitmaps"],
        ["-k2", "--engine=dictionary"],
    ];
    for (search, instructions) in searches.iter().flat_map(|search| INSTRUCTION_SETS.map(|set| (search, set))) {
        let watcher = if instructions == "avx2" { watcher } else { &["env"] };
        let mut command = scratch.command(watcher[0]);
        command
            .args(&watcher[1..])
            .arg(SGREP)
            .args(search)
            .args(["-o", "timeout", "text"])
            .env("SGREP_SIMD", instructions);
        assert_outcome(&command.output().unwrap().into(), "timeuot\n", "", 0);
    }
}

#[test]
fn an_unreadable_file_leaves_the_others_searched() {
    let scratch = Scratch::new();
    scratch.write("good", "x\n");
    // Unlike permissions, a link to itself stops root too.
    std::os::unix::fs::symlink("bad", scratch.path("bad")).unwrap();
    assert_outcome(&scratch.run(["x", "bad", "good"]), "good:x\n", "sgrep: bad: ", 2);
    assert_outcome(&scratch.run(["-s", "x", "bad", "good"]), "good:x\n", "", 2);
    assert_outcome(&scratch.run(["-q", "x", "bad", "good"]), "", "sgrep: bad: ", 0);
    assert_outcome(&scratch.run(["--allow-no-match", "y", "bad", "good"]), "", "sgrep: bad: ", 2);
}

#[test]
fn a_walk_passes_a_fifo_and_reports_a_link_loop() {
    let scratch = Scratch::new();
    scratch.write("tree/file", "x\n");
    assert_eq!(scratch.shell("mkfifo tree/fifo && ln -s . tree/loop && ln -s /dev/zero tree/device").status, 0);
    for threads in ["-j1", "-j3"] {
        assert_outcome(&scratch.run([threads, "x", "tree"]), "tree/file:x\n", "", 0);
        assert_outcome(&scratch.run([threads, "-r", "x", "tree"]), "tree/file:x\n", "", 0);
        assert_outcome(
            &scratch.run([threads, "-R", "x", "tree"]),
            "tree/file:x\n",
            "tree/loop: this link makes a loop",
            2,
        );
    }
}

#[test]
fn the_output_file_is_never_searched() {
    let scratch = Scratch::new();
    scratch.write("tree/file", "x\n".repeat(100_000));
    assert_outcome(
        &scratch.shell("echo x > tree/out; sgrep x tree >> tree/out && sgrep -c x tree/out"),
        "100001\n",
        "",
        0,
    );
    assert_outcome(&scratch.shell("sgrep x tree/out >> tree/out"), "", "input file is also the output", 2);
}

#[test]
fn an_endless_line_is_refused() {
    assert_outcome(&Scratch::new().run(["-a", "x", "/dev/zero"]), "", "longer than the limit of 1 GiB", 2);
}

#[test]
fn a_deep_tree_is_walked() {
    let (scratch, path) = (Scratch::new(), "d/".repeat(400) + "file");
    scratch.write(&path, "x\n");
    assert_outcome(&scratch.run(["-l", "x", "d"]), &format!("{path}\n"), "", 0);
}

#[test]
fn a_line_over_the_backtrack_limit_is_reported_and_the_search_goes_on() {
    let scratch = Scratch::new();
    scratch.write(
        "text",
        format!("{}!\naaaaaa!\n", String::from_iter((0..400).map(|at| char::from(b'a' + (at * at % 23) as u8)))),
    );
    let outcome = scratch.run(["--backtrack-limit=2000", r"(\w+)(\w+)(\w+)\3\2\1!", "text"]);
    assert_outcome(&outcome, "aaaaaa!\n", "text:1: this needs more steps than --backtrack-limit", 2);
}

#[test]
fn named_files_come_out_in_order_on_any_number_of_threads() {
    let (scratch, names) = (Scratch::new(), Vec::from_iter((0..60).map(|number| format!("tree/{number:02}"))));
    let lines = |index: usize| if index % 20 == 3 { 400_000 } else { index + 1 };
    names.iter().enumerate().for_each(|(index, name)| scratch.write(name, format!("{name}\n").repeat(lines(index))));
    let expected: String =
        names.iter().enumerate().map(|(index, name)| format!("{name}\n").repeat(lines(index))).collect();
    assert!(scratch.sgrep(["-j4", "-h", "tree"]).args(&names).output().unwrap().stdout == expected.as_bytes());
    assert!(scratch.run(["-j4", "-h", "--sort=path", "tree", "tree"]).stdout == expected.as_bytes());
    let mut files = Vec::from_iter(scratch.run(["-j4", "-h", "tree", "tree"]).text().lines().map(str::to_owned));
    files.dedup();
    assert_eq!(files.len(), names.len(), "each file of a walk comes out whole");
}

#[test]
fn a_late_nul_takes_a_file_out_of_a_walk_however_much_it_gave() {
    let (scratch, text) = (Scratch::new(), "timeout\n".repeat(400_000));
    scratch.write("tree/binary", text.clone() + "\0");
    scratch.write("tree/compressed", super::compression::gzip((text + "\0").as_bytes()));
    scratch.write("tree/text", "timeout\n");
    for threads in ["-j1", "-j3"] {
        assert_outcome(&scratch.run([threads, "--decompress", "timeout", "tree"]), "tree/text:timeout\n", "", 0);
    }
    // A member cannot be read twice, so what it gave before the NUL has been written by then.
    let outcome = scratch.shell("tar -c tree/binary | sgrep --decompress -h timeout | uniq");
    assert_outcome(&outcome, "timeout\n", "tree/binary: warning: it is binary further on", 0);
}
