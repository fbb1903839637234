//! Compressed streams: whole, joined, padded and damaged.

use std::io::Write;

use crate::support::{Outcome, Scratch, has, with_input};

type Compressor = fn(&[u8]) -> Vec<u8>;

const COMPRESSORS: [(&str, Compressor); 6] = [
    ("gzip", gzip),
    ("gzip", bgzip),
    ("zstd", |text| {
        let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
        encoder.include_checksum(true).and_then(|()| encoder.write_all(text)).unwrap();
        encoder.finish().unwrap()
    }),
    ("xz", |text| liblzma::encode_all(text, 0).unwrap()),
    ("bzip2", |text| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(text).unwrap();
        encoder.finish().unwrap()
    }),
    ("lz4", |text| {
        let frame = lz4_flex::frame::FrameInfo::new().block_size(lz4_flex::frame::BlockSize::Max64KB);
        let mut encoder = lz4_flex::frame::FrameEncoder::with_frame_info(frame.content_checksum(true), Vec::new());
        encoder.write_all(text).unwrap();
        encoder.finish().unwrap()
    }),
];

pub fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn bgzip(text: &[u8]) -> Vec<u8> {
    let block = |text: &[u8]| {
        let mut encoder = flate2::GzBuilder::new().extra(*b"BC\x02\0..").write(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text).unwrap();
        let mut block = encoder.finish().unwrap();
        let size = block.len() as u16 - 1;
        block[16..18].copy_from_slice(&size.to_le_bytes());
        block
    };
    text.chunks(9_999).chain([&b""[..]]).flat_map(block).collect()
}

fn numbered_lines(count: usize) -> String {
    (0..count).map(|number| format!("line {number}\n")).collect()
}

/// Prints every line, and checks that a file and a pipe give the same.
fn read(bytes: &[u8]) -> Outcome {
    let scratch = Scratch::new();
    scratch.write("x", bytes);
    let (named, piped) = (scratch.run(["-j3", "", "x"]), with_input(&mut scratch.sgrep(["--label=x", ""]), bytes));
    assert!(named.stdout == piped.stdout);
    assert_eq!((&named.stderr, named.status), (&piped.stderr, piped.status));
    named
}

fn assert_reads(bytes: &[u8], text: &str, message: &str, status: i32) {
    let outcome = read(bytes);
    assert!(outcome.stderr.contains(message) && outcome.stderr.is_empty() == message.is_empty(), "{}", outcome.stderr);
    assert_eq!((outcome.text() == text, outcome.status), (true, status), "{message}");
}

#[test]
fn frames_are_joined_across_padding() {
    let text = numbered_lines(100_000);
    let (first, second) = text.as_bytes().split_at(11);
    for (_, compress) in COMPRESSORS {
        assert_reads(&[compress(first), compress(b""), vec![0; 8], compress(second)].concat(), &text, "", 0);
    }
}

#[test]
fn every_skippable_frame_is_skipped() {
    for (kind, (_, compress)) in (0x50..0x60).zip([COMPRESSORS[2], COMPRESSORS[5]].into_iter().cycle()) {
        let skippable = [&[kind], &b"*M\x18\x03\0\0\0no\n"[..]].concat();
        assert_reads(&[&skippable[..], &compress(b"a\n"), &skippable, &compress(b"b\n")].concat(), "a\nb\n", "", 0);
    }
}

#[test]
fn the_frames_of_the_lz4_program_are_read() {
    if !has("lz4") {
        return;
    }
    for flags in ["", "-l", "-B4 -BD -BX --content-size"] {
        let script = format!("seq 50000 > a; : > b; for f in a b a; do lz4 -qc {flags} $f; done | sgrep -cx 49999");
        let outcome = Scratch::new().shell(&script);
        assert_eq!((&outcome.text()[..], &outcome.stderr[..]), ("2\n", ""), "{flags}");
    }
}

#[test]
fn lzma_is_read() {
    let settings = liblzma::stream::LzmaOptions::new_preset(0).unwrap();
    let stream = liblzma::stream::Stream::new_lzma_encoder(&settings).unwrap();
    let (mut encoder, text) = (liblzma::write::XzEncoder::new_stream(Vec::new(), stream), numbered_lines(50_000));
    let compressed = encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish()).unwrap();
    assert_reads(&compressed, &text, "", 0);
    assert_reads(&compressed[..compressed.len() - 1], &text, "damaged lzma data", 2);
}

#[test]
fn layers_are_taken_off_up_to_the_limit() {
    let layered = |layers: usize| (0..layers).fold(b"\xFF\xFEa\0\n\0".to_vec(), |bytes, _| gzip(&bytes));
    assert_reads(&layered(8), "a\n", "", 0);
    assert_reads(&layered(9), "", "limit of 8", 2);
}

#[test]
fn damage_is_an_error_after_the_good_part() {
    let text = numbered_lines(150_000);
    for (name, compress) in COMPRESSORS {
        let compressed = compress(text.as_bytes());
        let good = &compressed[..compressed.len() * 3 / 4];
        for damaged in [good.to_vec(), [good, &[0xFF; 4000]].concat()] {
            let outcome = read(&damaged);
            assert!(outcome.stdout.starts_with(&text.as_bytes()[..500_000]) && outcome.status == 2, "{name}");
            assert!(outcome.stderr.contains(&format!("sgrep: x: damaged {name} data")), "{}", outcome.stderr);
        }
    }
}

#[test]
fn damage_after_the_text_loses_none_of_it() {
    for text in [numbered_lines(500), numbered_lines(50_000)] {
        for (name, compress) in COMPRESSORS {
            let mut compressed = compress(text.as_bytes());
            for missing in [1, 4] {
                assert_reads(&compressed[..compressed.len() - missing], &text, "ends too early", 2);
            }
            let at = compressed.len() - 2;
            compressed[at] ^= 1;
            assert_reads(&compressed, &text, &format!("damaged {name} data"), 2);
        }
    }
}

#[test]
fn junk_after_a_whole_stream_draws_a_warning() {
    for (name, compress) in COMPRESSORS {
        for junk in [&b"\n"[..], b"\0\0some junk\n"] {
            let warning = format!("sgrep: x: warning: what follows the {name} data was not searched");
            assert_reads(&[&compress(b"a\nb")[..], junk].concat(), "a\nb\n", &warning, 0);
        }
    }
}

#[test]
fn bgzip_without_its_end_draws_a_warning() {
    let compressed = bgzip(b"a\n");
    assert_reads(&compressed[..compressed.len() - 28], "a\n", "warning: bgzip's end marker is missing", 0);
}

#[test]
fn a_bgzip_block_that_overstates_its_size_hides_no_other() {
    let mut compressed = [&bgzip(b"a\n")[..bgzip(b"a\n").len() - 28], &bgzip(b"b\n")].concat();
    let both = compressed.len() as u16 - 28 - 1;
    compressed[16..18].copy_from_slice(&both.to_le_bytes());
    let outcome = read(&compressed);
    assert!(outcome.stderr.contains("damaged gzip data") && outcome.status == 2, "{}", outcome.stderr);
}

#[test]
fn a_window_past_the_limit_is_named() {
    assert_reads(
        b"\x28\xB5\x2F\xFD\0\xB0\x11\0\0a\n",
        "",
        "zstd data needs a window larger than the limit of 2 GiB",
        2,
    );
    let mut xz = liblzma::encode_all(&b"a\n"[..], 0).unwrap();
    // The size of the dictionary in the first block's header, and that header's checksum.
    xz[16] = 40;
    let mut checksum = flate2::Crc::new();
    checksum.update(&xz[12..20]);
    xz[20..24].copy_from_slice(&checksum.sum().to_le_bytes());
    assert_reads(&xz, "", "xz data needs a window larger than the limit of 2 GiB", 2);
}

#[test]
fn a_walk_decompresses_only_when_asked() {
    let scratch = Scratch::new();
    scratch.write("tree/a.gz", gzip(b"water\n"));
    assert_eq!(scratch.run(["water", "tree"]).status, 1);
    assert_eq!(scratch.run(["--decompress", "water", "tree"]).text(), "tree/a.gz:water\n");
}
