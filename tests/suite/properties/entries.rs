//! Records of several lines, under `--record-start`.

use super::multiline::submatches;
use super::run::{SEVERAL_CHUNKS, run};
use crate::oracle::corpus::{Case, Corpus};
use crate::oracle::generate::{Generator, for_all};
use crate::oracle::model::{LINE_FEED, Query, Symbol};

/// Entries that begin with `#`. In half of the cases most are filler, so that only a few have to be delimited.
fn corpus(generator: &mut Generator, size: usize) -> Corpus {
    let Case { query, .. } = generator.multiline_case();
    let mut entries = Vec::from_iter((0..6).map(|_| generator.lines(&query, 3, 4).join(&LINE_FEED)));
    let filler = Vec::from_iter("~~~~~~~~\n~~~~~~~~\n~~~~~~~~".chars().map(|character| character as Symbol));
    entries.extend(vec![filler; generator.pick(&[0, 200])]);
    generator.random.shuffle(&mut entries);
    // The lines before the first start are an entry too, so in a short text the first may go without.
    let unmarked = usize::from(size == 0 && generator.random.bool());
    entries.iter_mut().skip(unmarked).for_each(|entry| entry.insert(0, '#' as Symbol));
    let mut corpus = Corpus::new(&mut generator.random, Case::new(query, entries).repeated_to(size));
    corpus.text.push(b'\n');
    corpus
}

/// What `-n` prints, with `context` entries on each side and nothing between groups.
fn numbered(corpus: &Corpus, is_inverted: bool, context: usize) -> Vec<u8> {
    let selected = Vec::from_iter(corpus.lines().map(|(_, entry)| entry.cost.is_some() != is_inverted));
    let (mut out, mut number) = (Vec::new(), 0);
    for (index, (_, entry)) in corpus.lines().enumerate() {
        let is_near = selected[index.saturating_sub(context)..selected.len().min(index + context + 1)].contains(&true);
        for line in entry.bytes.split(|&byte| byte == b'\n') {
            number += 1;
            if is_near {
                out.extend(format!("{number}{}", if selected[index] { ':' } else { '-' }).bytes());
                out.extend(line.iter().chain(b"\n"));
            }
        }
    }
    out
}

fn check(generator: &mut Generator, size: usize) -> bool {
    let corpus = corpus(generator, size);
    let (is_inverted, context) = (generator.one_in(3), generator.pick(&[0, 0, 2]));
    let mut search = |query: &Query, flags: &[&str]| {
        run(&mut generator.random, query, &[&["--record-start=^#"], flags].concat(), &corpus.text)
    };
    let inversion = if is_inverted { "--invert-match" } else { "--no-invert-match" };
    search(&corpus.query, &["-n", "--no-group-separator", &format!("-C{context}"), inversion])
        .assert_prints(numbered(&corpus, is_inverted, context), &corpus);

    let count = corpus.lines().filter(|(_, entry)| entry.cost.is_some()).count();
    search(&corpus.query, &["-c"]).assert_prints(format!("{count}\n"), &corpus);

    if size == 0 {
        let mut rows = String::new();
        for (offset, entry) in corpus.lines() {
            for span in &entry.shown {
                let place = entry.place(span);
                rows += &format!("{:?} {} {}\n", offset + place.start..offset + place.end, span.cost, span.pattern);
            }
        }
        let json = search(&corpus.query, &["--json"]);
        json.assert_gives(submatches(&json.text()), rows, &corpus);
    }
    count > 0
}

#[test]
fn entries_take_the_place_of_lines() {
    for_all(100, |generator| check(generator, 0));
}

#[test]
fn entries_across_chunks_and_threads() {
    for_all(6, |generator| check(generator, SEVERAL_CHUNKS));
}
