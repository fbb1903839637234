//! tar and zip, as the usual programs write them.

use std::io::Write;

use crate::support::{Outcome, Scratch, has, with_input};

const SEARCH: [&str; 4] = ["--decompress", "-n", "-k2", "timeout"];

/// A folder `logs` with two matches, and files and links that give none.
fn logs() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("logs/a.log", "ok\ndisk timeuot\n");
    scratch.write("logs/b.bin", "timeout\0");
    scratch.write("logs/c.txt", "filler PK\x03\x04 PK\x07\x08\n".repeat(40_000) + "timeout");
    scratch.write("logs/empty", "");
    scratch
}

fn found(archive: &str) -> String {
    format!("{archive}/logs/a.log:2:disk timeuot\n{archive}/logs/c.txt:40001:timeout\n")
}

fn search(scratch: &Scratch, arguments: &[&str]) -> Outcome {
    scratch.run(SEARCH.iter().chain(arguments))
}

fn assert_clean(outcome: &Outcome, expected: &str) {
    assert_eq!((&outcome.text()[..], &outcome.stderr[..], outcome.status), (expected, "", 0));
}

fn assert_searched(writers: &[String]) {
    for writer in writers {
        let scratch = logs();
        let made = scratch.shell(&format!("set -eo pipefail; {writer}; mkdir walked; cp x walked"));
        assert_eq!(made.status, 0, "{writer}: {made:?}");
        println!("{writer}");
        assert_clean(&search(&scratch, &["x"]), &found("x"));
        assert_clean(&search(&scratch, &["walked"]), &found("walked/x"));
        assert_clean(&scratch.shell("cat x | sgrep --decompress -n -k2 timeout --label x"), &found("x"));
    }
}

#[test]
fn tar_is_read_in_each_of_its_forms() {
    let forms = ["--format=ustar", "--format=pax", "-z", ""];
    assert_searched(&forms.map(|form| format!("ln -s timeout logs/link; tar {form} -cf x logs/*")));
    assert_searched(&["tar -cf 1 logs/a.log; tar -cf 2 logs/c.txt; cat 1 2 > x".into()]);
    if Scratch::new().shell("tar --version").text().contains("GNU tar") {
        assert_searched(&["tar --label=backup -cf x logs/*".into()]);
    }
}

#[test]
fn zip_is_read_with_each_method_and_from_a_writer_that_cannot_seek() {
    if has("zip") {
        let forms = ["", "-0", "-fz", "-fd", "-0 -fd"];
        assert_searched(&forms.map(|form| format!("zip -q {form} x.zip logs logs/*; mv x.zip x")));
        assert_searched(&["zip -q - logs/* | cat > x".into()]);
    }
    if has("python3") {
        let script = |method| {
            format!(
                "import glob, sys, zipfile\nwith zipfile.ZipFile(sys.stdout.buffer, 'w', zipfile.ZIP_{method}) as z: \
                 [z.write(name) for name in sorted(glob.glob('logs/*'))]"
            )
        };
        assert_searched(
            &["STORED", "BZIP2", "LZMA"].map(|method| format!("python3 -c \"{}\" | cat > x", script(method))),
        );
    }
}

fn tar_of(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, data) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(data.len() as u64);
        builder.append_data(&mut header, name, *data).unwrap();
    }
    builder.into_inner().unwrap()
}

/// Where a zip archive states the checksum and sizes of a member.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Sizes {
    Before,
    After,
    AfterWithoutSignature,
}

fn zip_of(members: &[(&str, &[u8])], method: u8, sizes: Sizes) -> Vec<u8> {
    let (mut zip, mut directory) = (Vec::new(), Vec::new());
    for (name, data) in members {
        let mut deflater = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::fast());
        deflater.write_all(data).unwrap();
        let stored = if method == 0 { data.to_vec() } else { deflater.finish().unwrap() };
        let mut checksum = flate2::Crc::new();
        checksum.update(data);
        let facts = [checksum.sum(), stored.len() as u32, data.len() as u32].map(u32::to_le_bytes).concat();
        let (flags, before, after) = match sizes {
            Sizes::Before => (0, facts.clone(), Vec::new()),
            Sizes::After => (8, vec![0; 12], [b"PK\x07\x08", &facts[..]].concat()),
            Sizes::AfterWithoutSignature => (8, vec![0; 12], facts.clone()),
        };
        let fields =
            |facts: &[u8]| [&[20, 0, flags, 0, method, 0, 0, 0, 0, 0], facts, &[name.len() as u8, 0, 0, 0]].concat();
        zip.extend([b"PK\x03\x04", &fields(&before)[..], name.as_bytes(), &stored, &after].concat());
        directory.extend([b"PK\x01\x02\x14\0", &fields(&facts)[..], &[0; 14], name.as_bytes()].concat());
    }
    [&zip[..], &directory, b"PK\x05\x06", &[0; 18]].concat()
}

#[test]
fn archives_nest_up_to_the_limit() {
    let (scratch, mut archive, mut name) = (Scratch::new(), b"timeout\n".to_vec(), String::from("x"));
    for depth in 1..=9 {
        let members = [("in", &archive[..]), ("last", b"timeuot\n")];
        archive = match depth % 3 {
            0 => zstd::encode_all(&tar_of(&members)[..], 1).unwrap(),
            1 => zip_of(&members, 8, Sizes::AfterWithoutSignature),
            _ => zip_of(&members, 0, Sizes::After),
        };
        scratch.write("x", &archive);
        let outcome = search(&scratch, &["x"]);
        if depth <= 8 {
            name += "/in";
            assert!(outcome.text().starts_with(&format!("{name}:1:timeout\n")), "{outcome:?}");
            assert_eq!((outcome.text().lines().count(), outcome.status), (depth + 1, 0), "{}", outcome.stderr);
        } else {
            assert_eq!(outcome.stderr, format!("sgrep: {name}: archives are nested deeper than the limit of 8\n"));
            assert_eq!((outcome.text().lines().count(), outcome.status), (8, 2));
        }
    }
}

#[test]
fn a_name_is_only_text() {
    let (scratch, long) = (Scratch::new(), "d/".repeat(200) + "é");
    scratch.write("x", zip_of(&[("../up", b"timeout"), ("/root", b"timeout"), ("-", b"timeout")], 0, Sizes::Before));
    scratch.write("y", tar_of(&[(&long, b"timeout")]));
    assert_clean(&search(&scratch, &["-l", "x", "y"]), &format!("x/../up\nx//root\nx/-\ny/{long}\n"));
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 2);
}

#[test]
fn a_member_that_cannot_be_read_leaves_the_rest_searched() {
    let scratch = Scratch::new();
    for sizes in [Sizes::Before, Sizes::After] {
        let zip = zip_of(&[("a", b"timeout 1\n"), ("b", b"timeout 2\n")], 0, sizes);
        let faults = [
            (6, zip[6] | 1, "x/a: this member is encrypted"),
            (8, 98, "x/a: zip's compression method 98 is not supported"),
            (32, 0, "x/a: damaged zip data: the checksum is wrong"),
        ];
        for (at, byte, message) in faults {
            scratch.write("x", [&zip[..at], &[byte], &zip[at + 1..]].concat());
            let outcome = search(&scratch, &["x"]);
            assert_eq!((&outcome.text()[..], outcome.status), ("x/b:1:timeout 2\n", 2));
            assert_eq!(outcome.stderr, format!("sgrep: {message}\n"));
        }
    }
    let mut tar = tar_of(&[("a", b"timeout 1\n"), ("b", b"timeout 2\n"), ("c", b"timeout 3\n")]);
    tar[1024] = b'?';
    scratch.write("x", tar);
    let outcome = search(&scratch, &["x"]);
    assert_eq!((&outcome.text()[..], outcome.status), ("x/a:1:timeout 1\nx/c:1:timeout 3\n", 2));
    assert_eq!(outcome.stderr, "sgrep: x: damaged tar data: a header is not valid\n");
}

#[test]
fn no_damage_to_a_zip_archive_loses_a_line_in_silence() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(1));
    let members = [("a", &b"timeout 1\n"[..]), ("b", b"x\nx\nx\ntimeout 2\n"), ("c", b"timeout 3\n")];
    for round in 0..300 {
        let sizes = [Sizes::Before, Sizes::After, Sizes::AfterWithoutSignature][round % 3];
        let mut zip = zip_of(&members, [0, 8, 9][random.usize(..3)], sizes);
        let at = random.usize(4..zip.len());
        if random.u8(..4) == 0 {
            zip.truncate(at);
        } else {
            zip[at] = random.u8(..);
        }
        let outcome = with_input(scratch.sgrep(SEARCH).arg("-h"), &zip);
        let is_whole = outcome.status == 0 && outcome.text() == "1:timeout 1\n4:timeout 2\n1:timeout 3\n";
        assert!(is_whole || outcome.status == 2 && !outcome.stderr.is_empty(), "round {round}, at {at}: {outcome:?}");
    }
}

#[test]
fn a_tar_archive_that_ends_early_is_an_error() {
    let (scratch, tar) = (Scratch::new(), tar_of(&[("a", b"timeout\n"), ("b", &[0; 2000])]));
    for (length, name) in [(600, "x"), (1100, "x"), (2000, "x/b")] {
        scratch.write("x", &tar[..length]);
        let outcome = search(&scratch, &["x"]);
        assert_eq!((&outcome.text()[..], outcome.status), ("x/a:1:timeout\n", 2));
        assert_eq!(outcome.stderr, format!("sgrep: {name}: damaged tar data: it ends too early\n"));
    }
}

#[test]
fn members_are_chosen_and_counted_as_the_files_of_a_walk() {
    let scratch = Scratch::new();
    let inner = tar_of(&[("c.log", b"timeout\n")]);
    let members = [("a.log", &b"timeout\n"[..]), ("old/b.py", b"timeout timeout\n"), ("in.tar", &inner), ("d", b"")];
    scratch.write("tree/x.tar", tar_of(&members));
    let cases: [(&[&str], &str); 9] = [
        (&["-g*.log"], "a.log in.tar/c.log"),
        (&["--include=*.log"], "a.log in.tar/c.log"),
        (&["-tpy"], "old/b.py"),
        (&["-g!*.log"], "old/b.py"),
        (&["-g!old"], "a.log in.tar/c.log"),
        (&["--exclude-dir=old", "--exclude=in.tar"], "a.log"),
        (&["--max-filesize=10"], "a.log"),
        (&["-g*.tar"], "a.log old/b.py in.tar/c.log"),
        (&["-L"], "d"),
    ];
    for (flags, names) in cases {
        let outcome = search(&scratch, &[&["-l", "tree/x.tar"], flags].concat());
        let expected = String::from_iter(names.split(' ').map(|name| format!("tree/x.tar/{name}\n")));
        assert_eq!(outcome.text(), expected, "{flags:?}");
    }
    assert_clean(&search(&scratch, &["-ch", "-g*.tar", "tree"]), "1\n1\n1\n");
    assert_clean(&search(&scratch, &["-chr", "tree"]), "1\n1\n1\n0\n");
    scratch.write("plain", "timeout\n");
    assert_eq!(search(&scratch, &["--include=*.log", "plain"]).status, 1);
}

#[test]
fn archives_and_their_members_come_out_in_order_however_much_they_give() {
    let (scratch, mut expected) = (Scratch::new(), String::new());
    for archive in 0..4 {
        let texts = [3, 90_000, 2, 60_000].map(|lines| format!("timeout {archive} {lines}\n").repeat(lines));
        scratch.write(format!("tree/{archive}"), tar_of(&texts.each_ref().map(|text| ("log", text.as_bytes()))));
        expected.extend(texts);
    }
    for flags in [&["--sort=path", "tree"][..], &["tree/0", "tree/1", "tree/2", "tree/3"]] {
        assert!(search(&scratch, &[&["-j3", "-hN"], flags].concat()).text() == expected, "{flags:?}");
    }
}
