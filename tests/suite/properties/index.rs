//! An index never changes the output, whatever has happened to the tree since it was built.

use std::fs;
use std::io::Write;

use crate::oracle::corpus::{Case, Corpus};
use crate::oracle::generate::{Generator, for_all};
use crate::oracle::model::Query;
use crate::support::{Outcome, Scratch, difference};

const FILES: [&str; 5] = ["tree/a", "tree/b", "tree/c.log", "tree/sub/d", "tree/sub/e"];

const FLAGS: &[&[&str]] = &[
    &["-n"],
    &["-nb", "-A2"],
    &["-n", "-B3"],
    &["-b", "-C1"],
    &["-nC7", "-m2"],
    &["-nob", "--show-cost"],
    &["-n", "--best", "-C1"],
    &["-c"],
    &["-c", "--include-zero"],
    &["-l"],
    &["-L"],
    &["-rc"],
    &["-an"],
    &["-nv"],
    &["-vL"],
    &["-cz"],
    &["--passthru"],
    &["--stop-on-nonmatch"],
    &["--multiline", "-n"],
    &["--fold", "-n"],
    &["--prose", "-c"],
    &["--ignore-chars=a_", "-n"],
    &["--alike=a=bc,d=e", "-n"],
    &["--subword", "-n"],
    &["--top=2", "-nC1"],
    &["--top=3", "-c"],
    &["--and=[aA]..b|a.b|c", "--not=cab", "-n"],
    &["--which", "-c"],
    &["--format={path} {line} {offset} {match}"],
    &["--initial-tab", "-nb"],
    &["--record-start=^yz 1", "-n"],
    &["--encoding=latin1"],
    &["--encoding=none", "-c"],
    &["--decompress", "-n"],
    &["--decompress", "-c"],
    &["--decompress", "-L"],
    // These stop early, and with more threads it would be chance which other files were opened and warned of.
    &["-j1", "-q"],
    &["-j1", "--which"],
    &["-j1", "--which", "-v"],
];

/// Mostly lines that have no letter of the query, among which there may be some that nearly match.
fn text(generator: &mut Generator, query: &Query) -> Vec<u8> {
    let mut text = Vec::new();
    for _ in 0..generator.random.usize(..4) {
        (0..generator.random.usize(..20)).for_each(|line| text.extend(format!("yz {line}9\n").bytes()));
        if generator.one_in(2) {
            let lines = generator.lines(query, 2, 6);
            text.extend(Corpus::new(&mut generator.random, Case::new(query.clone(), lines)).text);
        }
    }
    text
}

/// The text as it is, or in a form that has to be decoded, unpacked or warned of.
fn contents(generator: &mut Generator, query: &Query) -> Vec<u8> {
    let text = text(generator, query);
    let gzip = |bytes: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
    };
    match generator.random.usize(..16) {
        0 => [b"\xEF\xBB\xBF", &text[..]].concat(),
        1 => format!("\u{FEFF}{}", String::from_utf8_lossy(&text)).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => [&text[..], b"\0"].concat(),
        3 => text.iter().map(|&byte| if byte == b'\n' { b'\r' } else { byte }).collect(),
        4 => gzip(&text),
        5 => [&gzip(&text)[..], b"junk"].concat(),
        6 => {
            let mut archive = tar::Builder::new(Vec::new());
            for (name, member) in [("first", text), ("second", contents(generator, query))] {
                let mut header = tar::Header::new_gnu();
                header.set_size(member.len() as u64);
                archive.append_data(&mut header, name, &member[..]).unwrap();
            }
            gzip(&archive.into_inner().unwrap())
        }
        _ => text,
    }
}

/// Does what editors, loggers and log rotation do.
fn change(generator: &mut Generator, query: &Query, scratch: &Scratch) {
    let (path, other) = (scratch.path(generator.pick(&FILES)), scratch.path(generator.pick(&FILES)));
    let Ok(metadata) = path.metadata() else { return fs::write(path, contents(generator, query)).unwrap() };
    match generator.random.usize(..6) {
        0 => fs::File::options().append(true).open(path).unwrap().write_all(&text(generator, query)).unwrap(),
        1 => fs::remove_file(path).unwrap(),
        2 => fs::rename(path, other).unwrap(),
        3 => {
            fs::rename(&path, path.with_extension("1")).and_then(|()| fs::write(path, text(generator, query))).unwrap()
        }
        4 if !other.exists() => fs::hard_link(path, other).unwrap(),
        _ => {
            let mut bytes = text(generator, query);
            bytes.resize(metadata.len() as usize, b'\n');
            fs::write(&path, bytes).unwrap();
            fs::File::options().write(true).open(path).unwrap().set_modified(metadata.modified().unwrap()).unwrap();
        }
    }
}

fn update(generator: &mut Generator, scratch: &Scratch) {
    let mut command = scratch.sgrep(["--update-index", generator.pick(&["tree", "tree", "tree", ".", "tree/sub"])]);
    command.args(generator.one_in(2).then_some("--decompress"));
    command.env("SGREP_INDEX_BLOCK", generator.pick(&["1", "20", "100"]));
    let outcome = Outcome::from(command.output().unwrap());
    assert_eq!((outcome.status, &outcome.stderr[..]), (0, ""));
}

/// Tells whether anything was ruled out.
fn compare(generator: &mut Generator, query: &Query, scratch: &Scratch) -> bool {
    let paths = generator.pick(&[&["tree"][..], &["tree/"], &["."], &["tree/sub/../sub", "tree/a"], &FILES]);
    let mut arguments = query.arguments();
    let flags = generator.pick(FLAGS).iter().chain(paths).chain(&["--sort=path"]);
    arguments.extend(flags.map(|&flag| flag.to_owned()));
    let run = |more: &[&str]| Outcome::from(scratch.sgrep(&arguments).args(more).output().unwrap());
    let (indexed, scanned) = (run(&[]), run(&["--no-index"]));
    if let Some(fault) = difference(&scanned.stdout, &indexed.stdout) {
        panic!("{fault}\nfrom {arguments:?}");
    }
    assert_eq!((indexed.status, indexed.stderr), (scanned.status, scanned.stderr), "{arguments:?}");
    run(&["--stats"]).text().contains("ruled out")
}

#[test]
fn changes_no_output() {
    for_all(25, |generator| {
        generator.use_one_of(&["abcdefgh _", "abcABCéжЖ ,"]);
        let pattern = if generator.one_in(3) { generator.any_pattern() } else { generator.literal(7..=12) };
        let (query, scratch, mut has_helped) = (generator.query(vec![pattern], 2), Scratch::new(), false);
        FILES.iter().for_each(|name| scratch.write(name, contents(generator, &query)));
        for _ in 0..2 {
            update(generator, &scratch);
            for _ in 0..3 {
                has_helped |= compare(generator, &query, &scratch);
                change(generator, &query, &scratch);
            }
        }
        has_helped
    });
}
