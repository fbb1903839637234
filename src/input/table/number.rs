//! Reads a number as a spreadsheet may have written it.

use crate::text::decimal::Decimal;

/// What one cell shows, or a whole column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// A cell such as `1,234`, in a column that does not show what the comma is.
#[derive(Debug, PartialEq, Eq)]
pub struct Ambiguous;

/// The percent signs, and Unicode's currency symbols.
fn is_unit(character: char) -> bool {
    matches!(character, '%' | '％' | '$' | '¢'..='¥' | '֏' | '؋' | '৳' | '฿' | '៛' | '₠'..='\u{20CF}' | '﷼' | '＄' | '￠' | '￡' | '￥' | '￦')
}

/// The cell without one unit at either end, as in `-$5`, `R$ 5`, `5 €` or `5%`.
fn without_unit(cell: &str) -> String {
    let digits = cell.trim_start_matches(['-', '+', '−']);
    let sign = &cell[..cell.len() - digits.len()];
    let is_country = |letter: char| letter.is_ascii_uppercase();
    let after = digits.strip_prefix(is_unit).or_else(|| digits.trim_start_matches(is_country).strip_prefix('$'));
    match after {
        Some(after) => [sign, after.trim_start()].concat(),
        None => cell.strip_suffix(is_unit).unwrap_or(cell).trim_end().into(),
    }
}

/// The cell without its unit, its spaces, and the marks between groups of digits that can be nothing else.
fn bare(cell: &[u8]) -> String {
    let text = without_unit(crate::text::to_string(cell).trim());
    let groups: Vec<&str> = text.split([' ', '\'', '’', '\u{A0}', '\u{202F}', '\u{2009}']).collect();
    let is_group = |group: &&str| group.bytes().take_while(u8::is_ascii_digit).count() == 3;
    if groups[1..].iter().all(is_group) { groups.concat() } else { text }
}

/// Whether `mark` stands only where a thousands mark can.
fn has_groups(whole: &str, mark: char) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+', '−']).split(mark);
    let are_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && are_digits(first) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3 && are_digits(group))
}

fn read_as(cell: &str, mark: DecimalMark) -> Option<Decimal> {
    let (point, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let whole = cell.split(point).next().unwrap_or_default();
    if whole.contains(thousands) && has_groups(whole, thousands) {
        return Decimal::parse((whole.replace(thousands, "") + &cell[whole.len()..]).as_bytes(), point as u8);
    }
    Decimal::parse(cell.as_bytes(), point as u8)
}

/// The decimal mark, if the cell is a number with just one of the two.
pub fn evidence(cell: &[u8]) -> Option<DecimalMark> {
    memchr::memchr2(b'.', b',', cell)?;
    let cell = bare(cell);
    match (read_as(&cell, DecimalMark::Point), read_as(&cell, DecimalMark::Comma)) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}

pub fn is_number(cell: &[u8]) -> bool {
    read(cell, Some(DecimalMark::Point)).is_ok_and(|number| number.is_some())
}

#[inline]
pub fn read(cell: &[u8], column: Option<DecimalMark>) -> Result<Option<Decimal>, Ambiguous> {
    let digits = cell.strip_prefix(b"$").or_else(|| cell.strip_suffix(b"%")).unwrap_or(cell);
    match Decimal::parse_short(digits, if column == Some(DecimalMark::Comma) { b',' } else { b'.' }) {
        Some((number, length)) if length == digits.len() => Ok(Some(number)),
        _ if !cell.iter().any(u8::is_ascii_digit) => Ok(None),
        _ => unusual_number(cell, column),
    }
}

fn unusual_number(cell: &[u8], column: Option<DecimalMark>) -> Result<Option<Decimal>, Ambiguous> {
    let cell = bare(cell);
    match (read_as(&cell, DecimalMark::Point), read_as(&cell, DecimalMark::Comma), column) {
        (Some(_), Some(_), None) if cell.contains(',') => Err(Ambiguous),
        (point, comma, Some(DecimalMark::Comma)) => Ok(comma.or(point)),
        (point, comma, _) => Ok(point.or(comma)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cell: &str, column: Option<DecimalMark>) -> Result<Option<String>, Ambiguous> {
        super::read(cell.as_bytes(), column).map(|number| number.map(|number| number.to_string()))
    }

    #[test]
    fn reads_marks_that_can_mean_only_one_thing() {
        for cell in ["1234.5", "1234,5", "1,234.5", "1.234,5", " 1 234,5 ", "1'234.5", "1\u{A0}234,50", "1,2345E3"] {
            assert_eq!(read(cell, None), Ok(Some("1234.5".into())), "{cell}");
        }
        for cell in ["", "n/a", "1,2,3", "12 34", "2024-01-02"] {
            assert_eq!(read(cell, None), Ok(None), "{cell}");
        }
    }

    #[test]
    fn passes_over_one_unit() {
        for cell in ["-$1,234.5", "$-1234.5", "-1.234,5 €", "-R$ 1234,5", "£ -1234.5", "-1234.5%", "-1 234,5\u{A0}%"]
        {
            assert_eq!(read(cell, None), Ok(Some("-1234.5".into())), "{cell}");
        }
        for cell in ["$", "$5%", "5$5", "-$-5", "A5", "5 kg"] {
            assert_eq!(read(cell, None), Ok(None), "{cell}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_go_by_the_column() {
        assert_eq!(read("1,234", None), Err(Ambiguous));
        assert_eq!(read("1,234", Some(DecimalMark::Point)), Ok(Some("1234".into())));
        assert_eq!(read("1,234", Some(DecimalMark::Comma)), Ok(Some("1.234".into())));
        assert_eq!(read("1.234", Some(DecimalMark::Comma)), Ok(Some("1234".into())));
        assert_eq!(read("0,234", None), Ok(Some("0.234".into())));
    }
}
