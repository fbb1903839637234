//! Patterns for sequences, on the letters of records.

use super::check::check;
use super::oracle::generate::Generator;
use super::oracle::model::{Node, Query, Syntax};

#[test]
fn regular_expressions() {
    check(20, &["automaton", "backtrack"], |generator| {
        generator.use_letters("ACGT");
        let pattern = Node::Row(vec![generator.literal(3..=8), generator.regex(1, 7)]);
        let query = generator.sequence_query(vec![pattern]);
        generator.case(query, 14)
    });
}

#[test]
fn iupac_codes() {
    check(25, &["columns", "layers"], |generator| {
        generator.use_one_of(&["AACCGGTTRYSN", "AAACCCGGGUUUTRYSWKMBDHVN"]);
        let pattern =
            if generator.one_in(2) { generator.literal(4..=12) } else { generator.gapped(0, Generator::literal) };
        let query = Query { iupac: true, ..generator.sequence_query(vec![pattern]) };
        generator.case(query, 14)
    });
}

#[test]
fn prosite_patterns() {
    check(25, &["layers", "table"], |generator| {
        generator.use_letters("CHLMW");
        let pattern = generator.gapped(0, Generator::classes);
        let query = Query { syntax: Syntax::Prosite, ..generator.sequence_query(vec![pattern]) };
        generator.case(query, 14)
    });
}
