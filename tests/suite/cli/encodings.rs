//! One text, as people save it.

use crate::support::{Scratch, with_input};

const TEXT: &str = "tea\nun café noir\nle cafè\nwater\n";
const FOUND: &str = "2:0:café\n3:1:cafè\n";
const SEARCH: [&str; 4] = ["-no", "--show-cost", "-k1", "café"];

fn with_marks(text: &str) -> [Vec<u8>; 5] {
    let marked = format!("\u{FEFF}{text}");
    [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        marked.chars().flat_map(|character| u32::from(character).to_be_bytes()).collect(),
        marked.into_bytes(),
    ]
}

fn assert_finds(bytes: &[u8], flags: &[&str], expected: &[u8]) {
    let scratch = Scratch::new();
    scratch.write("file", bytes);
    let (named, piped) =
        (scratch.run([&SEARCH, flags, &["file"]].concat()), with_input(scratch.sgrep(SEARCH).args(flags), bytes));
    for outcome in [named, piped] {
        assert_eq!((&outcome.stdout[..], &outcome.stderr[..], outcome.status), (expected, "", 0), "{bytes:.40?}");
    }
}

#[test]
fn marks_name_the_encoding() {
    for bytes in [TEXT.to_owned(), TEXT.replace('\n', "\r\n")].iter().flat_map(|text| with_marks(text)) {
        assert_finds(&bytes, &[], FOUND.as_bytes());
    }
}

#[test]
fn windows_1252_is_found_and_passed_on_unchanged() {
    let latin = |text: &str| Vec::from_iter(text.chars().map(|character| character as u8));
    assert_finds(&latin(TEXT), &[], &latin(FOUND));
    assert_finds(&latin(TEXT), &["--encoding=latin1"], FOUND.as_bytes());
}

#[test]
fn a_label_names_an_encoding_without_a_mark() {
    assert_finds(&with_marks(TEXT)[0][2..], &["--encoding=utf-16le"], FOUND.as_bytes());
    assert_finds(&with_marks(TEXT)[3][4..], &["--encoding=utf-32be"], FOUND.as_bytes());
}

#[test]
fn pattern_files_are_read_as_any_text() {
    let scratch = Scratch::new();
    for patterns in with_marks("café\r\n\r\nwater\r\n").into_iter().chain([b"caf\xE9\r\nwater".to_vec()]) {
        scratch.write("patterns", patterns);
        assert_eq!(with_input(&mut scratch.sgrep(["-f", "patterns"]), TEXT.as_bytes()).text(), "un café noir\nwater\n");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn names_need_not_be_utf8() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let scratch = Scratch::new();
    scratch.write(OsStr::from_bytes(b"tree/caf\xE9"), TEXT);
    assert_eq!(scratch.run(["-l", "tea", "tree"]).stdout, b"tree/caf\xE9\n");
    assert!(scratch.run(["--json", "tea", "tree"]).text().contains(r#""path":{"bytes":"dHJlZS9jYWbp"}"#));
}

#[test]
fn json_is_valid_for_any_bytes() {
    let mut random = fastrand::Rng::with_seed(1);
    let bytes = Vec::from_iter((0..20_000).map(|_| if random.bool() { random.u8(..) } else { random.u8(..128) }));
    let output = with_input(&mut Scratch::new().sgrep(["--json", "-C1", "-k1", r"a\W"]), &bytes).stdout;
    let messages = output.trim_ascii_end().split(|&byte| byte == b'\n');
    let messages = Vec::from_iter(messages.map(|line| serde_json::from_slice::<serde_json::Value>(line).unwrap()));
    assert!(messages.len() > 100 && messages[0]["type"] == "begin" && messages.last().unwrap()["type"] == "summary");
}
