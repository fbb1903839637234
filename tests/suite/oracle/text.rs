//! Each kind of pattern, under each kind of error.

use std::collections::HashSet;

use super::generate::Generator;
use super::lines::{SEVERAL_CHUNKS, check, check_lines};
use super::model::{Look, Metric, Node, Query, character};
use crate::support::{Scratch, pick, seeds};

fn generators(count: u64) -> impl Iterator<Item = Generator> {
    seeds(count).map(Generator::new)
}

fn assert_ran(engines: &[&str], wanted: &[&str], query: &Query) {
    assert!(wanted.iter().all(|engine| engines.contains(engine)), "{engines:?} ran {:?}", query.arguments());
}

#[test]
fn exact_literals() {
    for mut generator in generators(20) {
        let longest = pick(&mut generator.random, &[4, 20, 70, 300]);
        let pattern = generator.literal(2..=longest);
        let query = generator.query(vec![pattern], 0);
        assert_ran(&check(&mut generator, &query, 150), &["bram", "aoso", "aho-corasick", "backtrack"], &query);
    }
}

#[test]
fn short_rows_of_classes() {
    for mut generator in generators(60) {
        let row = generator.classes(1..=16);
        let pattern = generator.perhaps_anchored(row);
        let query = generator.query(vec![pattern], 3);
        assert_ran(&check(&mut generator, &query, 70), &["columns", "bitmaps", "myers", "backtrack"], &query);
    }
}

#[test]
fn long_literals_with_large_budgets() {
    for mut generator in generators(16) {
        let patterns = vec![generator.literal(30..=140)];
        let metric = pick(
            &mut generator.random,
            &[Metric::Mismatches(4), Metric::Mismatches(17), Metric::Edits(5), Metric::PercentEdits(7)],
        );
        let query = Query { patterns, metric, ..Query::default() };
        let lines = Vec::from_iter((0..6).map(|_| generator.line(&query, 30)));
        let engines = check_lines(&mut generator.random, &query, &lines, 0);
        assert_ran(&engines, if matches!(metric, Metric::Mismatches(_)) { &["shift-add"] } else { &["myers"] }, &query);
        assert_ran(&engines, &["bram"], &query);
    }
}

/// Lines that are too short for any match are passed over, but not one that is just long enough.
#[test]
fn long_patterns_among_short_lines() {
    for mut generator in generators(6) {
        let length = generator.random.usize(203..=220);
        let symbols = generator.symbols(length);
        let patterns = vec![Node::Row(symbols.iter().map(|&symbol| Node::OneOf(vec![symbol])).collect())];
        let metric = pick(&mut generator.random, &[Metric::Exact, Metric::Mismatches(1), Metric::Edits(2)]);
        let query = Query { patterns, metric, ..Query::default() };
        let mut lines =
            Vec::from_iter((0..4).flat_map(|cut| [symbols[cut..].to_vec(), symbols[..length - cut].to_vec()]));
        lines.extend((0..300).map(|index| vec!['-' as i64; index % 61]));
        generator.random.shuffle(&mut lines);
        check_lines(&mut generator.random, &query, &lines, 300_000);
    }
}

#[test]
fn gaps() {
    for mut generator in generators(50) {
        let gapped = generator.gapped(0, Generator::classes);
        let pattern = generator.perhaps_anchored(gapped);
        let query = generator.query(vec![pattern], 2);
        assert_ran(&check(&mut generator, &query, 12), &["layers", "table", "automaton", "backtrack"], &query);
    }
}

#[test]
fn negative_gaps() {
    for mut generator in generators(70) {
        let (least, longest_noise) = pick(&mut generator.random, &[(-4, 6), (-4, 6), (-9, 6), (-80, 40)]);
        let gapped = generator.gapped(least, Generator::classes);
        let pattern = generator.perhaps_anchored(gapped);
        let query = generator.query(vec![pattern], 2);
        assert_ran(&check(&mut generator, &query, longest_noise), &["dictionary", "layers"], &query);
    }
}

/// A word may end with any piece, and not only with the one that reaches furthest or comes last.
#[test]
fn negative_gaps_within_words() {
    for mut generator in seeds(25).map(|random| Generator::over(random, "aab ")) {
        let patterns = vec![generator.gapped(-9, Generator::literal)];
        let metric = pick(&mut generator.random, &[Metric::Mismatches(1), Metric::Edits(1), Metric::Edits(2)]);
        let query = Query { patterns, metric, words: true, ..Query::default() };
        check(&mut generator, &query, 8);
    }
}

/// Narrow gaps have few layouts, which are charted some hundred places at a time.
#[test]
fn sums_over_narrow_gaps_in_long_lines() {
    for mut generator in seeds(16).map(|random| Generator::over(random, "abcd")) {
        let mut parts = generator.literal(1..=4).parts().to_vec();
        for _ in 0..generator.random.usize(1..=2) {
            let least = generator.random.i64(-6..2);
            parts.push(Node::Gap(least, Some(least + generator.random.i64(0..6))));
            parts.extend_from_slice(generator.literal(1..=4).parts());
        }
        let metric = pick(&mut generator.random, &[Metric::Exact, Metric::Mismatches(1), Metric::Mismatches(2)]);
        let query = Query { patterns: vec![Node::Row(parts)], metric, gamma: Some(4), ..Query::default() };
        let lines = [5, 31, 256, 600].map(|length| generator.symbols(length));
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

/// A symbol may be inserted outside an anchor. Budgets over three are beyond the layers.
#[test]
fn negative_gaps_between_anchors() {
    for mut generator in seeds(30).map(|random| Generator::over(random, "abc ")) {
        let look = [Node::Look(Look::Boundary)];
        let gapped = generator.gapped(-9, Generator::literal);
        let patterns = vec![Node::Row([&look, gapped.parts(), &look].concat())];
        let metric = Metric::Edits(generator.random.i64(2..=4));
        let words = generator.one_in(2);
        let query = Query { patterns, metric, words, whole_lines: !words, ..Query::default() };
        check(&mut generator, &query, 2);
    }
}

/// The layers hold 64 positions a word, and take a gap one way within a word and another beyond it.
#[test]
fn gaps_of_either_sign_across_many_words() {
    for mut generator in seeds(14).map(|random| Generator::over(random, "aabbcc ")) {
        let mut parts = generator.literal(3..=5).parts().to_vec();
        for _ in 0..generator.random.usize(1..=2) {
            let min = pick(&mut generator.random, &[-130, -64, -6, 0, 60, 64]);
            parts.push(Node::Gap(min, Some(min + pick(&mut generator.random, &[0, 3, 9, 62, 63, 70]))));
            parts.extend_from_slice(generator.literal(3..=5).parts());
        }
        let query = generator.query(vec![Node::Row(parts)], 2);
        let lines = Vec::from_iter((0..3).map(|_| (0..4).flat_map(|_| generator.line(&query, 50)).collect()));
        assert_ran(&check_lines(&mut generator.random, &query, &lines, 0), &["layers"], &query);
    }
}

#[test]
fn regular_expressions() {
    for mut generator in generators(80) {
        let pattern = generator.regex(2, 8);
        let largest_budget = pick(&mut generator.random, &[0, 1, 2]);
        let query = Query { posix: generator.one_in(4), ..generator.query(vec![pattern], largest_budget) };
        assert_ran(&check(&mut generator, &query, 8), &["automaton", "backtrack"], &query);
    }
}

#[test]
fn small_regular_expressions_under_a_budget() {
    for mut generator in generators(40) {
        let pattern = Node::Row(vec![generator.classes(2..=3), generator.regex(1, 7), generator.classes(1..=2)]);
        let query = generator.query(vec![pattern], 3);
        let has_errors = matches!(query.metric, Metric::Mismatches(_) | Metric::Edits(_));
        assert_ran(&check(&mut generator, &query, 10), if has_errors { &["glushkov"] } else { &[] }, &query);
    }
}

#[test]
fn backreferences_and_look_around() {
    for mut generator in generators(100) {
        let largest_budget = pick(&mut generator.random, &[0, 1]);
        let group = Node::Group(0, Box::new(generator.regex(1, 8)));
        let first = if generator.one_in(3) { Node::Either(vec![group, generator.classes(1..=2)]) } else { group };
        let rest = generator.regex(2, if largest_budget == 0 { 13 } else { 12 });
        let pattern =
            Node::Row([first, rest].into_iter().chain(generator.one_in(2).then_some(Node::Reference(0))).collect());
        let query = Query { unset_is_empty: generator.one_in(3), ..generator.query(vec![pattern], largest_budget) };
        assert_ran(&check(&mut generator, &query, 4), &["backtrack"], &query);
    }
}

#[test]
fn free_swaps_rotations_and_alpha() {
    for mut generator in generators(45) {
        let pattern = generator.classes(2..=8);
        let mut query = generator.query(vec![pattern], 2);
        match generator.random.usize(..3) {
            0 => (query.metric, query.swaps) = (Metric::Exact, true),
            1 => query.rotations = true,
            _ => query.alpha = Some(generator.random.i64(0..3)),
        }
        check(&mut generator, &query, 14);
    }
}

/// All rotations are followed at once, a word of seams at a time, and a swap may cross the seam.
#[test]
fn rotations_of_long_patterns() {
    for mut generator in seeds(10).map(|random| Generator::over(random, "aabbc ")) {
        let longest = pick(&mut generator.random, &[6, 20, 70]);
        let pattern = generator.literal(longest - 3..=longest);
        let mut query = Query { rotations: true, ..generator.query(vec![pattern], 2) };
        query.swaps = query.metric != Metric::Exact && generator.one_in(2);
        let lines = Vec::from_iter((0..4).map(|_| generator.line(&query, 40)));
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

/// The anchors stay at the ends. A symbol may be inserted outside them, and then each rotation is searched by itself.
#[test]
fn rotations_between_anchors() {
    for mut generator in seeds(24).map(|random| Generator::over(random, "aab ")) {
        let mut anchor = |edge| pick(&mut generator.random, &[None, Some(edge), Some(Look::Boundary)]).map(Node::Look);
        let (before, after) = (anchor(Look::Start), anchor(Look::End));
        let parts = before.into_iter().chain(generator.literal(2..=7).parts().to_vec()).chain(after);
        let mut query =
            Query { rotations: !generator.one_in(4), ..generator.query(vec![Node::Row(parts.collect())], 2) };
        if generator.one_in(3) {
            (query.metric, query.swaps, query.gamma) = (Metric::Exact, false, Some(generator.random.i64(1..7)));
        }
        check(&mut generator, &query, 6);
    }
}

/// A span that the first piece begins is short, though one that a later piece begins may be long. Sums are picked under
/// a low budget first.
#[test]
fn dense_spans_with_a_wide_negative_gap() {
    for mut generator in seeds(20).map(|random| Generator::over(random, "aaabbc")) {
        let mut parts = generator.literal(1..=3).parts().to_vec();
        let mut gaps = [Node::Gap(-90, Some(generator.random.i64(-2..3))), generator.gap(-3)];
        generator.random.shuffle(&mut gaps);
        for gap in gaps {
            parts.push(gap);
            parts.extend_from_slice(generator.literal(1..=3).parts());
        }
        let patterns = vec![generator.perhaps_anchored(Node::Row(parts))];
        let metric = pick(&mut generator.random, &[Metric::Exact, Metric::Exact, Metric::Mismatches(1)]);
        let (delta, gamma) = pick(&mut generator.random, &[(None, None), (Some(1), None), (None, Some(5))]);
        let query = Query { patterns, metric, delta, gamma, ..Query::default() };
        let lines = [9, 70, 130].map(|length| generator.symbols(length));
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

/// A span that a later piece begins is short, though one that the first piece begins may be long.
#[test]
fn dense_spans_with_a_wide_gap_before_a_negative_one() {
    for mut generator in seeds(20).map(|random| Generator::over(random, "aaabb ")) {
        let mut parts = generator.literal(1..=2).parts().to_vec();
        let back = generator.random.i64(-9..0);
        for gap in [Node::Gap(0, Some(70)), Node::Gap(back, Some(back + generator.random.i64(0..4))), generator.gap(-3)]
        {
            parts.push(gap);
            parts.extend_from_slice(generator.literal(1..=2).parts());
        }
        let query = generator.query(vec![Node::Row(parts)], 1);
        let lines = [9, 30, 80].map(|length| generator.symbols(length));
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

/// A span of under 64 symbols is found within one word, whichever of its pieces reaches furthest.
#[test]
fn dense_short_spans_with_negative_gaps() {
    for mut generator in seeds(30).map(|random| Generator::over(random, "aaabb ")) {
        let mut parts = generator.literal(1..=4).parts().to_vec();
        for _ in 0..generator.random.usize(1..=4) {
            let min = generator.random.i64(-9..=0);
            parts.push(Node::Gap(min, Some(min + generator.random.i64(0..=10))));
            parts.extend_from_slice(generator.literal(1..=4).parts());
        }
        let query = generator.query(vec![Node::Row(parts)], 2);
        let lines = [5, 30, 90].map(|length| generator.symbols(length));
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

#[test]
fn delta_and_gamma_on_characters() {
    for mut generator in seeds(60).map(|random| Generator::over(random, "abcdeghkéê")) {
        let pattern =
            if generator.one_in(2) { generator.literal(2..=9) } else { generator.gapped(-4, Generator::literal) };
        let delta = pick(&mut generator.random, &[None, Some(1), Some(2)]);
        let gamma = pick(&mut generator.random, &[delta.xor(Some(2)), Some(0), Some(1), Some(2), Some(3), Some(4)]);
        let metric = pick(&mut generator.random, &[Metric::Exact, Metric::Mismatches(1), Metric::Mismatches(2)]);
        let query = Query { patterns: vec![pattern], metric, delta, gamma, ..Query::default() };
        assert_ran(&check(&mut generator, &query, 12), &["gapped-sdp"], &query);
    }
}

/// Under `-w`, a way that the sums have marked may end where no word does.
#[test]
fn large_sums_within_words() {
    for mut generator in seeds(30).map(|random| Generator::over(random, "aabcd ")) {
        let least = pick(&mut generator.random, &[0, -9, -70]);
        let gapped = generator.gapped(least, Generator::literal);
        let patterns = vec![generator.perhaps_anchored(gapped)];
        let metric = pick(&mut generator.random, &[Metric::Exact, Metric::Mismatches(1), Metric::Mismatches(2)]);
        let (words, gamma) = (!generator.one_in(3), Some(generator.random.i64(4..9)));
        let query = Query { patterns, metric, gamma, words, ..Query::default() };
        assert_ran(&check(&mut generator, &query, 10), &["sums"], &query);
    }
}

#[test]
fn dictionaries() {
    for mut generator in generators(24) {
        let (count, is_mixed) = (pick(&mut generator.random, &[2, 5, 40]), generator.one_in(2));
        let pattern = |_| match generator.random.usize(..if is_mixed { 5 } else { 1 }) {
            0..=2 => generator.literal(4..=14),
            3 => generator.gapped(0, Generator::literal),
            _ => generator.regex(1, 8),
        };
        let patterns = (0..count).map(pattern).collect();
        let largest_budget = pick(&mut generator.random, &[0, 1, 1]);
        let query = generator.query(patterns, largest_budget);
        check(&mut generator, &query, 8);
    }
}

/// With this many short patterns, each whole word or line of the text is looked up.
#[test]
fn dictionaries_of_whole_words_and_lines() {
    for mut random in seeds(16) {
        let letters = pick(&mut random, &["abcde ", "abcABks -", "abcdé語 ", "abcdefghijk"]);
        let mut generator = Generator::over(random, letters);
        let patterns = (0..90).map(|index| generator.literal(1..=if index % 9 == 0 { 30 } else { 6 })).collect();
        let (words, ignore_case) = (generator.one_in(2), generator.one_in(3));
        let query = Query { patterns, words, whole_lines: !words, ignore_case, ..Query::default() };
        let lines = Vec::from_iter((0..40).map(|_| generator.line(&query, 4)));
        let size = pick(&mut generator.random, &[0, 9000]);
        check_lines(&mut generator.random, &query, &lines, size);
    }
}

#[test]
fn dictionaries_of_dna() {
    for mut generator in seeds(6).map(|random| Generator::over(random, "AACCGGTTN")) {
        let patterns = (0..40).map(|_| generator.literal(20..=24)).collect();
        let metric = pick(&mut generator.random, &[Metric::Mismatches(3), Metric::Edits(3), Metric::Edits(2)]);
        let query = Query { patterns, metric, ..Query::default() };
        let lines = Vec::from_iter((0..10).map(|_| generator.line(&query, 4)));
        check_lines(&mut generator.random, &query, &lines, 9000);
    }
}

#[test]
fn matches_across_blocks_and_chunks() {
    for mut generator in seeds(3).map(|random| Generator::over(random, "etaoinshrdlucmfwypvbgkqjxzé")) {
        let patterns = vec![generator.literal(12..=20)];
        let metric = pick(&mut generator.random, &[Metric::Mismatches(2), Metric::Edits(1), Metric::Exact]);
        let query = Query { patterns, metric, ..Query::default() };
        let lines = Vec::from_iter((0..12).map(|_| generator.line(&query, 900)));
        check_lines(&mut generator.random, &query, &lines, SEVERAL_CHUNKS);
    }
}

/// Such text is scanned as it is, with patches around the wide characters.
#[test]
fn a_few_wide_characters_among_much_ascii() {
    for mut generator in seeds(40).map(|random| Generator::over(random, "aabbccks é語\u{212A}")) {
        let pattern = match generator.random.usize(..3) {
            0 => generator.regex(2, 8),
            1 => generator.gapped(0, Generator::classes),
            _ => generator.classes(4..=10),
        };
        let largest_budget = pick(&mut generator.random, &[0, 1, 2]);
        let query = generator.query(vec![pattern], largest_budget);
        let mut lines = Vec::from_iter((0..6).map(|_| generator.line(&query, 4)));
        lines.extend((0..200).map(|index| vec!['-' as i64; index % 37]));
        generator.random.shuffle(&mut lines);
        check_lines(&mut generator.random, &query, &lines, 9000);
    }
}

/// Such text is scanned as it is, and a candidate is checked again where a wide character may be one of its errors.
#[test]
fn wide_characters_as_the_errors_of_ascii_patterns() {
    for mut generator in seeds(30).map(|random| Generator::over(random, "abcdefgh")) {
        let patterns = (0..pick(&mut generator.random, &[1, 1, 3])).map(|_| generator.literal(5..=20)).collect();
        let mut query = generator.query(patterns, 3);
        generator = Generator::over(generator.random, "abcdé’語🦀");
        query.ignore_case = false;
        let mut lines = Vec::from_iter((0..12).map(|_| generator.line(&query, 4)));
        lines.extend((0..60).map(|index| vec!['-' as i64; index % 37]));
        generator.random.shuffle(&mut lines);
        check_lines(&mut generator.random, &query, &lines, 9000);
    }
}

/// The same where the pattern's own characters are wide, and only some of them have one width.
#[test]
fn pieces_of_wide_characters() {
    for mut random in seeds(40) {
        let letters = pick(&mut random, &["абвгдеёжз ", "語学問日本ab", "abcdeé", "абвгд語ks", "🦀🦁🦂🦃a"]);
        let mut generator = Generator::over(random, letters);
        let pattern = if generator.one_in(2) { generator.literal(3..=16) } else { generator.classes(6..=16) };
        let largest_budget = pick(&mut generator.random, &[0, 1, 2]);
        let query = generator.query(vec![pattern], largest_budget);
        generator = Generator::over(generator.random, &format!("{letters}xé’𝄞"));
        let lines = Vec::from_iter((0..16).map(|_| generator.line(&query, 20)));
        check_lines(&mut generator.random, &query, &lines, 9000);
    }
}

#[test]
fn matches_across_the_blocks_of_one_long_line() {
    for mut generator in seeds(4).map(|random| Generator::over(random, "acgt")) {
        let parts = [generator.literal(5..=7), Node::Gap(2, Some(30)), generator.literal(4..=6)];
        let pattern = Node::Row(parts.iter().flat_map(|part| part.parts().to_vec()).collect());
        let query = generator.query(vec![pattern], 1);
        let line = Vec::from_iter((0..100).flat_map(|_| generator.line(&query, 40)));
        check_lines(&mut generator.random, &query, &[line], 0);
    }
}

#[test]
fn a_larger_budget_keeps_every_line_and_its_cost() {
    for mut generator in generators(30) {
        let query = Query { patterns: vec![generator.regex(2, 8)], metric: Metric::Edits(3), ..Query::default() };
        let lines = (0..40).flat_map(|_| generator.line(&query, 30).into_iter().map(character).chain(['\n']));
        let scratch = Scratch::new();
        scratch.write("text", lines.collect::<String>());
        for flag in ["-k", "-K"] {
            let found = |budget| -> HashSet<String> {
                let outcome =
                    scratch.run([&format!("{flag}{budget}"), "-n", "--show-cost", "-e", &query.label(0), "text"]);
                assert!(outcome.status < 2, "{outcome:?}");
                outcome.text().lines().map(str::to_owned).collect()
            };
            assert!([0, 1, 2, 4].map(found).is_sorted_by(|fewer, more| fewer.is_subset(more)), "{}", query.label(0));
        }
    }
}
