//! Each kind of pattern, under each kind of error.

use super::check::check;
use super::oracle::corpus::Case;
use super::oracle::generate::{Generator, SAMPLE};
use super::oracle::model::{Look, Metric, Node, Query, Symbol, Syntax};

/// Shuffles `count` lines of dashes in among the lines.
fn among_dashes(generator: &mut Generator, mut lines: Vec<Vec<Symbol>>, count: usize) -> Vec<Vec<Symbol>> {
    lines.extend((0..count).map(|index| vec!['-' as Symbol; index % 37]));
    generator.random.shuffle(&mut lines);
    lines
}

#[test]
fn exact_literals() {
    check(20, &["bram", "aoso", "aho-corasick", "regex", "backtrack"], |generator| {
        let longest = generator.pick(&[4, 20, 70, 300]);
        let pattern = generator.literal(2..=longest);
        let query = generator.query(vec![pattern], 0);
        generator.case(query, 150)
    });
}

#[test]
fn short_rows_of_classes() {
    check(60, &["columns", "pieces", "bitmaps", "myers", "backtrack"], |generator| {
        let row = generator.classes(1..=16);
        let pattern = generator.perhaps_anchored(row);
        let query = generator.query(vec![pattern], 3);
        generator.case(query, 70)
    });
}

fn long_literal(generator: &mut Generator, metrics: &[Metric]) -> Case {
    let query = Query { metric: generator.pick(metrics), ..Query::of(generator.literal(30..=140)) };
    let lines = generator.lines(&query, 4, 20);
    Case::new(query, lines)
}

#[test]
fn long_literals_with_many_mismatches() {
    let metrics = [Metric::Mismatches(4), Metric::Mismatches(17)];
    check(8, &["shift-add", "bram"], |generator| long_literal(generator, &metrics));
}

#[test]
fn long_literals_with_many_edits() {
    check(8, &["myers", "bram"], |generator| long_literal(generator, &[Metric::Edits(5), Metric::PercentEdits(7)]));
}

/// Lines that are too short for any match may be passed over, but not one that is just long enough.
#[test]
fn long_patterns_among_short_lines() {
    check(4, &[], |generator| {
        let length = generator.random.usize(203..=220);
        let symbols = generator.symbols(length);
        let metric = generator.pick(&[Metric::Exact, Metric::Mismatches(1), Metric::Edits(2)]);
        let lines = (0..4).flat_map(|cut| [symbols[cut..].to_vec(), symbols[..length - cut].to_vec()]).collect();
        let lines = among_dashes(generator, lines, 600);
        Case::new(Query { metric, ..Query::of(Node::literal(&symbols)) }, lines).repeated_to(150_000)
    });
}

#[test]
fn gaps() {
    check(50, &["gapped-sdp", "layers", "table", "automaton", "backtrack"], |generator| {
        let gapped = generator.gapped(0, Generator::classes);
        let pattern = generator.perhaps_anchored(gapped);
        let query = generator.query(vec![pattern], 2);
        generator.case(query, 12)
    });
}

#[test]
fn negative_gaps() {
    check(70, &["dictionary", "gapped-sdp", "layers"], |generator| {
        let (least, longest_noise) = generator.pick(&[(-4, 6), (-4, 6), (-9, 6), (-80, 40)]);
        let gapped = generator.gapped(least, Generator::classes);
        let pattern = generator.perhaps_anchored(gapped);
        let query = generator.query(vec![pattern], 2);
        generator.case(query, longest_noise)
    });
}

/// A word may end with any piece, and not only with the one that reaches furthest or comes last.
#[test]
fn negative_gaps_within_words() {
    check(25, &[], |generator| {
        generator.use_letters("aab ");
        let metric = generator.pick(&[Metric::Mismatches(1), Metric::Edits(1), Metric::Edits(2)]);
        let query = Query { metric, words: true, ..Query::of(generator.gapped(-9, Generator::literal)) };
        generator.case(query, 8)
    });
}

/// A symbol may be inserted outside an anchor.
#[test]
fn negative_gaps_between_anchors() {
    check(30, &[], |generator| {
        generator.use_letters("abc ");
        let look = Node::Look(Look::Boundary);
        let pattern = Node::joined([look.clone(), generator.gapped(-9, Generator::literal), look]);
        let (metric, words) = (Metric::Edits(generator.random.i64(2..=4)), generator.one_in(2));
        generator.case(Query { metric, words, whole_lines: !words, ..Query::of(pattern) }, 2)
    });
}

/// The gaps begin and end on each side of the 64 positions that a machine word holds.
#[test]
fn gaps_of_either_sign_across_many_words() {
    check(14, &["layers"], |generator| {
        generator.use_letters("aabbcc ");
        let gaps = Vec::from_iter((0..generator.random.usize(1..=2)).map(|_| {
            let min = generator.pick(&[-130, -64, -6, 0, 60, 64]);
            Node::Gap(min, Some(min + generator.pick(&[0, 3, 9, 62, 63, 70])))
        }));
        let pattern = generator.around(gaps, 3..=5);
        let query = generator.query(vec![pattern], 2);
        let lines = [(); 3].map(|()| generator.lines(&query, 4, 50).concat());
        Case::new(query, lines)
    });
}

/// Any piece may begin or end a span, and a wide gap beside a narrow one makes some spans far longer than others.
#[test]
fn dense_spans_with_a_wide_gap_and_a_negative_one() {
    check(40, &[], |generator| {
        generator.use_one_of(&["aaabbc", "aaabb "]);
        let back = generator.random.i64(-9..0);
        let wide = generator.pick(&[Node::Gap(-90, Some(back / 2 + 2)), Node::Gap(0, Some(70))]);
        let mut gaps = [wide, Node::Gap(back, Some(back + generator.random.i64(0..4))), generator.gap(-3)];
        generator.random.shuffle(&mut gaps);
        let pieces = generator.around(gaps, 1..=2);
        let pattern = generator.perhaps_anchored(pieces);
        let mut query = generator.query(vec![pattern], 1);
        if generator.one_in(3) {
            (query.delta, query.gamma) = generator.pick(&[(Some(1), None), (None, Some(5))]);
            (query.metric, query.swaps) = (generator.mismatches(1), false);
        }
        Case::new(query, [9, 30, 80].map(|length| generator.symbols(length)))
    });
}

#[test]
fn dense_short_spans_with_negative_gaps() {
    check(30, &[], |generator| {
        generator.use_letters("aaabb ");
        let gaps = Vec::from_iter((0..generator.random.usize(1..=4)).map(|_| {
            let min = generator.random.i64(-9..=0);
            Node::Gap(min, Some(min + generator.random.i64(0..=10)))
        }));
        let pattern = generator.around(gaps, 1..=4);
        Case::new(generator.query(vec![pattern], 2), [5, 30, 90].map(|length| generator.symbols(length)))
    });
}

#[test]
fn regular_expressions() {
    check(80, &["dfa", "automaton", "backtrack"], |generator| {
        let (pattern, largest_budget) = (generator.regex(2, 8), generator.pick(&[0, 1, 2]));
        let syntax = if generator.one_in(4) { Syntax::Posix } else { Syntax::Perl };
        let query = Query { syntax, ..generator.query(vec![pattern], largest_budget) };
        generator.case(query, 8)
    });
}

#[test]
fn small_regular_expressions_under_a_budget() {
    check(40, &["glushkov"], |generator| {
        let pattern = Node::Row(vec![generator.classes(2..=3), generator.regex(1, 7), generator.classes(1..=2)]);
        let query = generator.query(vec![pattern], 3);
        generator.case(query, 10)
    });
}

/// No stretch of these bears an error, so the prefilters are given exact parts.
#[test]
fn short_rows_between_unbounded_repetitions() {
    check(40, &["dfa"], |generator| {
        generator.use_one_of(&["jkqxz", "qxzжé"]);
        let mut parts = Vec::new();
        for _ in 0..generator.random.usize(2..=3) {
            let run = Node::Repeat { node: Box::new(generator.classes(1..=1)), min: 1, max: None, greedy: true };
            let round = Node::Row(vec![generator.literal(1..=2), run]);
            let (min, max) = generator.pick(&[(1, Some(1)), (1, Some(1)), (1, None), (2, Some(2)), (2, Some(3))]);
            parts.push(Node::Repeat { node: Box::new(round), min, max, greedy: true });
            if generator.one_in(4) {
                let node = Box::new(generator.classes(1..=2));
                let around = Node::Around { behind: generator.one_in(2), negated: generator.one_in(2), node };
                parts.push(if generator.one_in(2) { around } else { generator.regex(1, 8) });
            }
        }
        let query = generator.query(vec![Node::Row(parts)], 2);
        generator.case(query, 6)
    });
}

/// To the automata, look-around for rows and assertions is one more assertion.
#[test]
fn look_around_that_needs_no_search() {
    check(60, &["dfa", "automaton", "backtrack"], |generator| {
        let mut parts = vec![generator.regex(1, 8), generator.regex(1, 8)];
        for _ in 0..generator.random.usize(1..=2) {
            let (row, end) = (generator.classes(1..=2), Node::Look(generator.pick(&[Look::Start, Look::End])));
            let node = Box::new(if generator.one_in(3) { Node::Either(vec![row, end]) } else { row });
            let around = Node::Around { behind: generator.one_in(2), negated: !generator.one_in(4), node };
            parts.insert(generator.random.usize(..=parts.len()), around);
        }
        let query = generator.query(vec![Node::Row(parts)], 2);
        generator.case(query, 8)
    });
}

#[test]
fn backreferences_and_look_around() {
    check(100, &["backtrack"], |generator| {
        let largest_budget = generator.pick(&[0, 1]);
        let group = Node::Group(0, Box::new(generator.regex(1, 8)));
        let first = if generator.one_in(3) { Node::Either(vec![group, generator.classes(1..=2)]) } else { group };
        let mut parts = vec![first, generator.regex(2, if largest_budget == 0 { 13 } else { 12 })];
        if generator.one_in(2) {
            parts.push(Node::Reference(0));
        }
        let unset_is_empty = generator.one_in(3);
        let query = Query { unset_is_empty, ..generator.query(vec![Node::Row(parts)], largest_budget) };
        generator.case(query, 4)
    });
}

/// What look-around must see is a factor, though it lies outside the span, and to select lines it joins the pattern.
#[test]
fn look_around_as_the_only_rare_text() {
    check(40, &["backtrack"], |generator| {
        let mut around = |behind| {
            let node = Box::new(Node::joined([generator.regex(1, 8), generator.literal(3..=6)]));
            Node::Around { behind, negated: false, node }
        };
        let mut parts = vec![around(true), around(false)];
        parts.insert(generator.pick(&[0, 1, 1, 1, 2]), generator.regex(1, 8));
        parts.remove(generator.random.usize(..3));
        let plain =
            parts.iter().map(|part| if let Node::Around { node, .. } = part { *node.clone() } else { part.clone() });
        let (seen, largest_budget) = (Query::of(Node::Row(plain.collect())), generator.pick(&[0, 0, 1]));
        let query = generator.query(vec![Node::Row(parts)], largest_budget);
        Case::new(query, generator.lines(&seen, 12, 6)).repeated_to(generator.pick(&[0, SAMPLE]))
    });
}

#[test]
fn parts_with_a_budget_of_their_own() {
    check(80, &["backtrack"], |generator| {
        let piece = |generator: &mut Generator| {
            let node = if generator.one_in(3) { generator.regex(1, 8) } else { generator.classes(2..=5) };
            let (only_substitutes, most) = (generator.one_in(2), generator.pick(&[0, 1, 1, 2]));
            if generator.one_in(3) { node } else { Node::Part { only_substitutes, most, node: Box::new(node) } }
        };
        let pattern = Node::Row((0..generator.random.usize(1..=3)).map(|_| piece(generator)).collect());
        let largest_budget = generator.pick(&[0, 1, 2]);
        let query = generator.query(vec![pattern], largest_budget);
        generator.case(query, 5)
    });
}

#[test]
fn free_swaps_rotations_and_alpha() {
    check(45, &[], |generator| {
        let pattern = generator.classes(2..=8);
        let mut query = generator.query(vec![pattern], 2);
        match generator.random.usize(..3) {
            0 => (query.metric, query.swaps) = (Metric::Exact, true),
            1 => query.rotations = true,
            _ => query.alpha = Some(generator.random.i64(0..3)),
        }
        generator.case(query, 14)
    });
}

/// A swap may cross the place where the pattern's end meets its start.
#[test]
fn rotations_of_long_patterns() {
    check(10, &[], |generator| {
        generator.use_letters("aabbc ");
        let longest = generator.pick(&[6, 20, 70]);
        let pattern = generator.literal(longest - 3..=longest);
        let mut query = Query { rotations: true, ..generator.query(vec![pattern], 2) };
        query.swaps = query.metric != Metric::Exact && generator.one_in(2);
        let lines = generator.lines(&query, 3, 20);
        Case::new(query, lines)
    });
}

/// The anchors stay at the ends, and a symbol may be inserted outside them.
#[test]
fn rotations_between_anchors() {
    check(24, &[], |generator| {
        generator.use_letters("aab ");
        let mut anchor = |edge| generator.pick(&[None, Some(edge), Some(Look::Boundary)]).map(Node::Look);
        let (before, after) = (anchor(Look::Start), anchor(Look::End));
        let pattern = Node::joined(before.into_iter().chain([generator.literal(2..=7)]).chain(after));
        let mut query = Query { rotations: !generator.one_in(4), ..generator.query(vec![pattern], 2) };
        if generator.one_in(3) {
            (query.metric, query.swaps, query.gamma) = (Metric::Exact, false, Some(generator.random.i64(1..7)));
        }
        generator.case(query, 6)
    });
}

#[test]
fn delta_and_gamma_on_characters() {
    check(60, &["gapped-sdp", "shift-add"], |generator| {
        generator.use_letters("abcdeghkéê");
        let pattern =
            if generator.one_in(2) { generator.literal(2..=9) } else { generator.gapped(-4, Generator::literal) };
        let delta = generator.pick(&[None, Some(1), Some(2)]);
        let gamma = generator.pick(&[delta.xor(Some(2)), Some(0), Some(1), Some(2), Some(3), Some(4)]);
        let query = Query { metric: generator.mismatches(2), delta, gamma, ..Query::of(pattern) };
        generator.case(query, 12)
    });
}

#[test]
fn gamma_over_narrow_gaps_in_long_lines() {
    check(12, &[], |generator| {
        generator.use_letters("abcd");
        let gaps = Vec::from_iter((0..generator.random.usize(1..=2)).map(|_| {
            let min = generator.random.i64(-6..2);
            Node::Gap(min, Some(min + generator.random.i64(0..6)))
        }));
        let query =
            Query { metric: generator.mismatches(2), gamma: Some(4), ..Query::of(generator.around(gaps, 1..=4)) };
        Case::new(query, [5, 31, 300].map(|length| generator.symbols(length)))
    });
}

/// Under `-w`, the cheapest way from a start may end where no word does.
#[test]
fn a_large_gamma_within_words() {
    check(30, &[], |generator| {
        generator.use_letters("aabcd ");
        let least = generator.pick(&[0, -9, -70]);
        let gapped = generator.gapped(least, Generator::literal);
        let (pattern, metric) = (generator.perhaps_anchored(gapped), generator.mismatches(2));
        let (words, gamma) = (!generator.one_in(3), Some(generator.random.i64(4..9)));
        generator.case(Query { metric, gamma, words, ..Query::of(pattern) }, 10)
    });
}

#[test]
fn dictionaries() {
    check(24, &["dictionary"], |generator| {
        let (count, is_mixed) = (generator.pick(&[2, 5, 40]), generator.one_in(2));
        let pattern = |_| match generator.random.usize(..if is_mixed { 5 } else { 1 }) {
            0..=2 => generator.literal(4..=14),
            3 => generator.gapped(0, Generator::literal),
            _ => generator.regex(1, 8),
        };
        let patterns = (0..count).map(pattern).collect();
        let largest_budget = generator.pick(&[0, 1, 1]);
        let query = generator.query(patterns, largest_budget);
        generator.case(query, 8)
    });
}

/// With this many short patterns, each whole word or line of the text is looked up.
#[test]
fn dictionaries_of_whole_words_and_lines() {
    check(12, &["dictionary", "aho-corasick"], |generator| {
        generator.use_one_of(&["abcde ", "abcABks -", "abcdé語 ", "abcdefghijk"]);
        let patterns = (0..90).map(|index| generator.literal(1..=if index % 9 == 0 { 30 } else { 6 })).collect();
        let (words, ignore_case) = (generator.one_in(2), generator.one_in(3));
        let query = Query { patterns, words, whole_lines: !words, ignore_case, ..Query::default() };
        let lines = generator.lines(&query, 40, 4);
        Case::new(query, lines).repeated_to(generator.pick(&[0, SAMPLE]))
    });
}

/// With this many short patterns under a budget, the deletion neighbours of each word or line are looked up.
#[test]
fn dictionaries_of_misspelt_words_and_lines() {
    check(16, &["dictionary"], |generator| {
        let letters = generator.pick(&["abcdefghijk", "abcdefABks_"]);
        generator.use_letters(letters);
        let patterns = (0..44).map(|index| generator.literal(5..=if index % 9 == 0 { 16 } else { 7 })).collect();
        let metric =
            generator.pick(&[Metric::Edits(1), Metric::Edits(2), Metric::Mismatches(1), Metric::Mismatches(3)]);
        let (words, ignore_case) = (!generator.one_in(3), generator.one_in(3));
        let query = Query { patterns, metric, words, whole_lines: !words, ignore_case, ..Query::default() };
        generator.use_one_of(&["abc  -", "aB é語"]);
        let lines = generator.lines(&query, 16, 2);
        Case::new(query, lines).repeated_to(generator.pick(&[0, SAMPLE]))
    });
}

#[test]
fn dictionaries_of_dna() {
    check(3, &["dictionary"], |generator| {
        generator.use_letters("AACCGGTTN");
        let patterns = (0..34).map(|_| generator.literal(20..=24)).collect();
        let metric = generator.pick(&[Metric::Mismatches(3), Metric::Edits(3), Metric::Edits(2)]);
        let query = Query { patterns, metric, ..Query::default() };
        let lines = generator.lines(&query, 8, 4);
        Case::new(query, among_dashes(generator, lines, 200)).repeated_to(SAMPLE)
    });
}

#[test]
fn matches_across_blocks() {
    check(3, &["columns", "myers"], |generator| {
        generator.use_letters("etaoinshrdlucmfwypvbgkqjxzé");
        let metric = generator.pick(&[Metric::Mismatches(2), Metric::Edits(1), Metric::Exact]);
        let query = Query { metric, ..Query::of(generator.literal(12..=20)) };
        let lines = generator.lines(&query, 12, 900);
        Case::new(query, lines).repeated_to(150_000)
    });
}

#[test]
fn matches_across_the_blocks_of_one_long_line() {
    check(4, &[], |generator| {
        generator.use_letters("acgt");
        let pattern = generator.around([Node::Gap(2, Some(30))], 4..=7);
        let query = generator.query(vec![pattern], 1);
        let line = generator.lines(&query, 100, 40).concat();
        Case::new(query, [line])
    });
}

/// The windows of a pattern with no maximum length are bounded too, and a long one is decoded a section at a time.
#[test]
fn unbounded_repetition_in_one_long_line_of_wide_characters() {
    check(6, &[], |generator| {
        generator.use_one_of(&["a語🦀 ж", "aaabbb é"]);
        let node = Box::new(Node::OneOf(generator.symbols(1)));
        let run = Node::Repeat { node, min: 1, max: None, greedy: generator.one_in(2) };
        let pattern = generator.around([run], 1..=2);
        let query = generator.query(vec![pattern], 1);
        Case::new(query, [generator.symbols(9000)])
    });
}

#[test]
fn ties_between_words_and_under_lazy_repetition() {
    check(60, &[], |generator| {
        generator.use_one_of(&["ab -", "aж ,"]);
        let pattern = |generator: &mut Generator| {
            let node = Box::new(generator.classes(1..=1));
            let run = Node::Repeat { node, min: 0, max: generator.pick(&[None, Some(4)]), greedy: generator.one_in(3) };
            generator.around([run], 1..=3)
        };
        let patterns = (0..generator.pick(&[1, 2])).map(|_| pattern(generator)).collect();
        let query = Query { words: generator.one_in(2), whole_lines: false, ..generator.query(patterns, 2) };
        generator.case(query, 10)
    });
}

/// Such text is scanned as it is, with patches around the wide characters.
#[test]
fn a_few_wide_characters_among_much_ascii() {
    check(40, &[], |generator| {
        generator.use_letters("aabbccks é語\u{212A}");
        let pattern = match generator.random.usize(..3) {
            0 => generator.regex(2, 8),
            1 => generator.gapped(0, Generator::classes),
            _ => generator.classes(4..=10),
        };
        let largest_budget = generator.pick(&[0, 1, 2]);
        let query = generator.query(vec![pattern], largest_budget);
        let lines = generator.lines(&query, 6, 4);
        Case::new(query, among_dashes(generator, lines, 200)).repeated_to(SAMPLE)
    });
}

/// Such text is scanned as it is, and a candidate is checked again where a wide character may be one of its errors.
#[test]
fn wide_characters_as_the_errors_of_ascii_patterns() {
    check(30, &["pieces"], |generator| {
        generator.use_letters("abcdefgh");
        let patterns = (0..generator.pick(&[1, 1, 3])).map(|_| generator.literal(5..=20)).collect();
        let query = Query { ignore_case: false, ..generator.query(patterns, 3) };
        generator.use_letters("abcdé’語🦀");
        let lines = generator.lines(&query, 12, 4);
        Case::new(query, among_dashes(generator, lines, 60)).repeated_to(SAMPLE)
    });
}

/// The pattern's own characters are wide, and only some of them have one width.
#[test]
fn pieces_of_wide_characters() {
    check(40, &["pieces"], |generator| {
        let letters = generator.pick(&["абвгдеёжз ", "語学問日本ab", "abcdeé", "абвгд語ks", "🦀🦁🦂🦃a"]);
        generator.use_letters(letters);
        let pattern = if generator.one_in(2) { generator.literal(3..=16) } else { generator.classes(6..=16) };
        let largest_budget = generator.pick(&[0, 1, 2]);
        let query = generator.query(vec![pattern], largest_budget);
        generator.use_letters(&format!("{letters}xé’𝄞"));
        let lines = generator.lines(&query, 16, 20);
        Case::new(query, lines).repeated_to(SAMPLE)
    });
}

#[test]
fn messy_text() {
    check(80, &["regex", "automaton", "backtrack"], |generator| generator.messy_case(false));
}
