//! Series of numbers. The oracle counts them in tenths.

use super::check::check;
use super::oracle::corpus::Case;
use super::oracle::generate::Generator;
use super::oracle::model::{Metric, NOT_A_NUMBER, Node, Query, Shape, Syntax};

/// A query with one of these pairs of δ and γ, and up to `mismatches`.
fn query(generator: &mut Generator, pattern: Node, bounds: &[(Option<i64>, Option<i64>)], mismatches: i64) -> Query {
    let ((delta, gamma), metric) = (generator.pick(bounds), generator.mismatches(mismatches));
    Query { syntax: Syntax::Numbers, delta, gamma, metric, ..Query::of(pattern) }
}

fn transposed(query: Query) -> Query {
    Query { shape: Some(Shape::Transposed), ..query }
}

fn any_case(generator: &mut Generator, shape: Option<Shape>) -> Case {
    let query = generator.number_query(shape);
    generator.case(query, 7)
}

#[test]
fn delta_and_gamma() {
    check(60, &["gapped-sdp", "shift-add"], |generator| any_case(generator, None));
}

#[test]
fn order() {
    check(15, &["shape"], |generator| any_case(generator, Some(Shape::Order)));
}

#[test]
fn cartesian_trees() {
    check(15, &["shape"], |generator| any_case(generator, Some(Shape::Cartesian)));
}

#[test]
fn transpositions() {
    check(30, &["shape"], |generator| any_case(generator, Some(Shape::Transposed)));
}

#[test]
fn transpositions_with_edits() {
    check(40, &["shape"], |generator| {
        generator.alphabet = vec![-3, -1, 0, 1, 2, 4, 10];
        let prices = [(); 4].map(|()| generator.pick(&[None, Some(1), Some(2)]));
        let priced = Metric::Priced(2, [Some(1), prices[1], prices[2], prices[3]]);
        let query = transposed(Query {
            syntax: Syntax::Numbers,
            metric: generator.pick(&[Metric::Edits(1), Metric::Edits(2), Metric::PercentEdits(30), priced]),
            swaps: generator.one_in(4),
            rotations: generator.one_in(8),
            whole_lines: generator.one_in(6),
            ..Query::of(generator.literal(1..=8))
        });
        let lines = generator.lines(&query, 6, 7);
        Case::new(query, lines)
    });
}

/// The series has flat stretches, holes, copies of the pattern at other scales, and leaps that dwarf its other steps.
#[test]
fn scaled_shapes() {
    check(40, &["shape"], |generator| {
        generator.alphabet = generator.pick(&[vec![0, 10], vec![-3, -1, 0, 1, 2, 4, 10], (0..99).collect()]);
        let length = generator.pick(&[1, 2, 3, 5, 9, 40]);
        let values = generator.symbols(length);
        let query = Query {
            syntax: Syntax::Numbers,
            shape: Some(Shape::Scaled),
            gamma: Some(generator.pick(&[0, 7, 20, 45, 999])),
            rotations: length < 9 && generator.one_in(8),
            whole_lines: generator.one_in(10),
            ..Query::of(Node::literal(&values))
        };
        let lines = [1, 1, 5, 1500 / (length + 8)].map(|parts| {
            let part = |_| {
                let (level, scale) = (generator.pick(&[0, -7, 99_999_999_999]), generator.pick(&[0, 1, 3, 1000]));
                let part = match generator.random.usize(..6) {
                    0 => return vec![NOT_A_NUMBER],
                    1 | 2 => values.clone(),
                    _ => generator.symbols(length + 14),
                };
                part.iter().map(|value| level + scale * value).collect()
            };
            Vec::from_iter((0..parts).flat_map(part))
        });
        Case::new(query, lines)
    });
}

/// Few values make dense matches with many costs, which oust each other.
#[test]
fn dense_matches_with_gaps_of_either_sign() {
    check(36, &[], |generator| {
        generator.alphabet = vec![0, 1, 2, 3];
        let shape = generator.pick(&[None, Some(Shape::Transposed)]);
        let pattern =
            if generator.one_in(4) { generator.literal(2..=9) } else { generator.gapped(-12, Generator::literal) };
        let query = query(generator, pattern, &[(Some(2), None), (None, Some(5)), (Some(1), Some(3))], 2);
        Case::new(Query { shape, ..query }, [8, 20, 50].map(|length| generator.symbols(length)))
    });
}

/// The series may have more decimal places than the query.
#[test]
fn transposed_gaps_in_a_finer_series() {
    check(24, &[], |generator| {
        let (unit, least) = (generator.pick(&[1, 10]), generator.pick(&[0, -5]));
        generator.alphabet = [-3, -2, 0, 1, 3].map(|value| value * unit).to_vec();
        let pattern = generator.gapped(least, Generator::literal);
        let bounds = [(None, None), (Some(unit), None), (None, Some(2 * unit)), (Some(7), Some(15))];
        let query = transposed(query(generator, pattern, &bounds, 1));
        let lines = generator.lines(&query, 6, 7);
        Case::new(query, lines)
    });
}

/// Short pieces and wide gaps leave many constants open at each start.
#[test]
fn transposed_short_pieces_with_wide_gaps() {
    check(24, &[], |generator| {
        generator.alphabet = (-30..=30).collect();
        let gaps = Vec::from_iter(
            (0..generator.random.usize(1..=2))
                .map(|_| Node::Gap(generator.random.i64(-9..4), generator.pick(&[Some(25), None]))),
        );
        let mismatches = generator.pick(&[0, 0, 1]);
        let pattern = generator.around(gaps, 1..=2 + mismatches as usize);
        let query = query(generator, pattern, &[(None, None), (Some(1), None), (Some(2), Some(3))], mismatches);
        Case::new(transposed(query), [20, 50].map(|length| generator.symbols(length)))
    });
}

/// The values go in whole steps, but for a few, and climb far from the pattern's.
#[test]
fn transposed_gaps_on_and_off_a_grid() {
    check(24, &[], |generator| {
        let (step, least) = (generator.pick(&[1, 4, 10]), generator.pick(&[0, -4, -20]));
        generator.alphabet = (0..5).map(|value| value * step + 1).collect();
        let leading = generator.one_in(4).then_some(Node::Gap(0, Some(2)));
        let pattern = Node::joined(leading.into_iter().chain([generator.gapped(least, Generator::literal)]));
        let bounds = [(Some(step), None), (Some(6), None), (None, Some(3 * step)), (Some(step), Some(2 * step + 1))];
        let query = transposed(query(generator, pattern, &bounds, 2));
        let mut lines = [6, 12, 12, 25, 36].map(|length| generator.symbols(length));
        (lines[1][7], lines[2][5], lines[3][20]) = (lines[1][7] + 3, NOT_A_NUMBER, lines[3][20] + 5);
        lines[4].iter_mut().zip(0..).for_each(|(value, at)| *value += at / 12 * 40);
        Case::new(query, lines)
    });
}

#[test]
fn transposed_gaps_under_a_wide_delta() {
    check(12, &[], |generator| {
        let step = generator.pick(&[1, 3]);
        generator.alphabet = (0..70).map(|value| value * step).collect();
        let gap = Node::Gap(generator.random.i64(-5..2), generator.pick(&[Some(9), None]));
        let (pattern, delta) = (generator.around([gap], 3..=4), Some(9 * step + generator.random.i64(0..3)));
        let query = transposed(query(generator, pattern, &[(delta, None), (delta, Some(33 * step))], 1));
        let mut lines = [25, 35, 45].map(|length| generator.symbols(length));
        lines[1][9] = NOT_A_NUMBER;
        Case::new(query, lines)
    });
}

#[test]
fn transposed_gaps_in_a_wandering_series() {
    check(4, &[], |generator| {
        generator.alphabet = (-2..=3).collect();
        let gap = Node::Gap(generator.random.i64(-4..2), Some(5));
        let pattern = generator.around([gap], 2..=3);
        let query = transposed(query(generator, pattern, &[(Some(2), None), (None, Some(9))], 1));
        let mut line = generator.symbols(300);
        (1..line.len()).for_each(|at| line[at] += line[at - 1]);
        Case::new(query, [line])
    });
}

#[test]
fn rotations() {
    check(24, &[], |generator| {
        let (shape, spread, longest) = match generator.random.usize(..6) {
            0 => (Some(Shape::Transposed), 13, 5),
            1 | 2 => (Some(Shape::Transposed), 1, 7),
            _ => (None, 1, generator.pick(&[4, 9, 24])),
        };
        generator.alphabet = (0..5).map(|value| value * spread + value % 2).collect();
        let pattern = generator.literal(longest - 2..=longest);
        let query = query(generator, pattern, &[(None, None), (Some(2), None), (None, Some(7)), (Some(1), Some(3))], 2);
        let query = Query { rotations: true, shape, ..query };
        let mut lines = generator.lines(&query, 3, 7);
        lines.push(generator.symbols(30));
        Case::new(query, lines)
    });
}

/// A long line is settled a section at a time. Where each span is cheaper than the last, a section has to grow.
#[test]
fn spans_of_many_costs_across_the_sections_of_a_line() {
    check(2, &[], |generator| {
        generator.alphabet = (0..40).collect();
        let gap = generator.pick(&[Node::Gap(0, Some(0)), Node::Gap(0, Some(2)), Node::Gap(-3, Some(2))]);
        let pattern = generator.around([gap], 1..=2);
        let query = query(generator, pattern, &[(Some(5000), None)], 0);
        let mut line = generator.symbols(3000);
        line.extend((0..generator.random.i64(4200..4900)).rev());
        line.extend(generator.symbols(9000));
        Case::new(query, [line])
    });
}
