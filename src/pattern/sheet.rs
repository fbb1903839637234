//! The rows of a list of sequences, as people type them and spreadsheets save them: a sequence, or a name and one.

use super::PatternText;
use crate::error::{Error, ErrorKind};
use crate::text::nucleotide;

/// A shorter word of bases may well be a name, such as that of the gene CAT.
const SHORTEST_BARCODE: usize = 6;

/// Reads each row's name and sequence, less a header. Further columns are notes.
pub fn read_rows(lines: impl Iterator<Item = PatternText>) -> Result<Vec<PatternText>, Error> {
    let mut rows = Vec::new();
    for line in lines {
        let (name, sequence) = name_and_sequence(&line.text);
        if name.is_some_and(|name| name.len() >= SHORTEST_BARCODE && is_nucleotides(name)) && is_label(sequence) {
            return Err(fault(&line, "the name has to come first, and the sequence second"));
        }
        // Alone on its line, `CA*` is a pattern as it would be typed. So is an empty line, under -x.
        let is_as_typed = name.is_none() && (sequence.ends_with('*') || line.text.is_empty());
        let row = PatternText { text: sequence.into(), name: name.map(String::from), origin: line.origin.clone() };
        rows.push(if is_as_typed { row } else { with_bare_sequence(row)? });
    }
    if let [first, rest @ ..] = &rows[..]
        && first.name.is_some()
        && is_label(&first.text)
        && !rest.is_empty()
        && rest.iter().all(|row| is_nucleotides(&row.text))
    {
        rows.remove(0);
    }
    Ok(rows)
}

fn name_and_sequence(line: &str) -> (Option<&str>, &str) {
    let columns = |separator: char| {
        let mut cells = line.split(separator).map(unquoted);
        cells.next().zip(cells.next())
    };
    // The comma of `A{2,3}` or `<1,5>` parts nothing.
    let is_name = |cell: &str| !cell.contains(['{', '<', '[', '(']);
    let by_mark = || [',', ';'].into_iter().filter_map(columns).find(|&(name, _)| is_name(name));
    let by_spaces = || match Vec::from_iter(line.split_whitespace())[..] {
        [name, sequence] if is_name(name) && is_word(name) && !is_nucleotides(name) && is_nucleotides(sequence) => {
            Some((name, sequence))
        }
        _ => None,
    };
    match columns('\t').or_else(by_mark).or_else(by_spaces) {
        Some((sequence, "")) if is_nucleotides(sequence) => (None, sequence),
        Some((name, sequence)) => ((!name.is_empty()).then_some(name), sequence),
        None => (None, unquoted(line)),
    }
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell)
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|one| one.is_alphanumeric() || matches!(one, '_' | '-' | ' ' | '.'))
}

/// Whether more than half of a text is plain bases or N.
fn is_mostly_bases(text: &str) -> bool {
    2 * text.bytes().filter(|letter| b"ACGTUN".contains(&letter.to_ascii_uppercase())).count() > text.len()
}

fn is_codes(text: &str) -> bool {
    text.trim_matches(['^', '$']).bytes().all(|letter| nucleotide::bases(letter.to_ascii_uppercase()).is_some())
}

fn is_nucleotides(text: &str) -> bool {
    is_codes(text) && is_mostly_bases(text)
}

/// Whether a cell is a name or a heading, and not nucleotides even with a slip.
fn is_label(text: &str) -> bool {
    is_word(text) && !is_codes(text) && !is_mostly_bases(text)
}

/// Drops white space, and the marks of the ends in `5'-ACGT-3'`. If the rest is no pattern but a plain sequence, it also
/// drops its numbering and a final `*`.
pub fn with_bare_sequence(mut record: PatternText) -> Result<PatternText, Error> {
    record.text.retain(|character| !character.is_whitespace());
    let unmarked = record.text.strip_prefix("5'").and_then(|rest| rest.strip_suffix("3'"));
    let text = unmarked.map_or(&record.text[..], |inner| inner.trim_matches('-'));
    let letters = text.strip_suffix('*').unwrap_or(text);
    let is_plain = letters.bytes().all(|byte| byte.is_ascii_alphanumeric());
    record.text =
        if is_plain { letters.replace(|character: char| character.is_ascii_digit(), "") } else { text.into() };
    if record.text.is_empty() {
        return Err(fault(&record, "this record has no sequence, so it cannot be a pattern"));
    }
    Ok(record)
}

fn fault(source: &PatternText, message: &str) -> Error {
    let origin = source.origin.as_ref().map(|(file, line)| format!("{file}:{line}: ")).unwrap_or_default();
    Error::new(ErrorKind::Pattern, origin + message)
}
