//! Parts a table into rows and cells.
//!
//! Quotes are those of RFC 4180, but many programs write a quote as it is. One that would only merge rows is text.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Byte(u8),
    /// A tab, or a run of at least so many spaces.
    Spaces(usize),
    /// The table has one column.
    None,
}

#[derive(Clone, Copy, Debug)]
pub struct Grammar {
    pub separator: Separator,
    /// LF, or CR in a table whose lines end in that alone.
    pub terminator: u8,
    /// The usual number of cells in a row, or zero while that is unknown.
    pub width: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Cell<'a> {
    /// Without the quotes and the spaces around it.
    pub text: &'a [u8],
    pub is_quoted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowKind {
    Data,
    /// Every cell is empty.
    Blank,
    Comment,
}

#[derive(Clone, Copy)]
pub struct Row {
    /// Where its terminator is, or else the end of the text.
    pub end: usize,
    pub kind: RowKind,
    pub width: usize,
    /// Whether it has a quote that was read as text only because nothing closes it.
    pub has_open_quote: bool,
}

impl<'a> Cell<'a> {
    pub fn unescaped(self) -> Cow<'a, [u8]> {
        if !self.is_quoted || !self.text.contains(&b'"') {
            return self.text.into();
        }
        let mut text = self.text.to_vec();
        let mut is_second = false;
        text.retain(|&byte| {
            let is_kept = byte != b'"' || !is_second;
            is_second = byte == b'"' && !is_second;
            is_kept
        });
        text.into()
    }
}

/// What a quote at the start of a cell turns out to be.
enum Quote {
    ClosedAt(usize),
    Text,
    Open,
}

impl Grammar {
    /// Every row of `text`, with its cell in one column.
    pub fn column(self, text: &[u8], column: usize) -> impl Iterator<Item = (Row, Cell<'_>)> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let found = (start < text.len()).then(|| self.cell(text, start, column))?;
            start = found.0.end + 1;
            Some(found)
        })
    }

    /// The row at `start`, with its cell in one column. That is empty if the row is too short.
    pub fn cell(self, text: &[u8], start: usize, column: usize) -> (Row, Cell<'_>) {
        let mut wanted = Cell::default();
        let row = self.row(text, start, |index, cell| {
            if index == column {
                wanted = cell;
            }
        });
        (row, wanted)
    }

    /// Reads the row at `start`, and offers each cell with its index. A comment has cells too, as it may be the header.
    #[inline]
    pub fn row<'a>(self, text: &'a [u8], start: usize, visit: impl FnMut(usize, Cell<'a>)) -> Row {
        if text.get(start) != Some(&b'#') {
            return self.split(text, start, visit);
        }
        // A row of data may start with `#N/A`, or with a colour.
        let line = &text[..self.line_end(text, start)];
        let is_remark = matches!(line[start + 1..], [] | [b' ' | b'#' | b'\r', ..]);
        let alone = self.split(line, start, |_, _| ());
        if is_remark || alone.width != self.width && !alone.has_open_quote {
            return Row { kind: RowKind::Comment, has_open_quote: false, ..self.split(line, start, visit) };
        }
        self.split(text, start, visit)
    }

    pub fn line_end(self, text: &[u8], from: usize) -> usize {
        crate::text::line_end(text, from, self.terminator)
    }

    #[inline]
    fn split<'a>(self, text: &'a [u8], start: usize, mut visit: impl FnMut(usize, Cell<'a>)) -> Row {
        let mut row = Row { end: start, kind: RowKind::Blank, width: 0, has_open_quote: false };
        let mut at = start;
        loop {
            at = self.skip_padding(text, at);
            let is_aligned = matches!(self.separator, Separator::Spaces(_));
            if is_aligned && row.width > 0 && self.is_row_end(text, at) {
                return Row { end: at, ..row };
            }
            let quote = if text.get(at) == Some(&b'"') { self.quote(text, start, at) } else { Quote::Text };
            row.has_open_quote |= matches!(quote, Quote::Open);
            let (end, cell) = if let Quote::ClosedAt(close) = quote {
                let end = self.cell_end(text, close + 1);
                let is_quoted = text[close + 1..end].trim_ascii().is_empty();
                (end, Cell { text: text[if is_quoted { at + 1..close } else { at..end }].trim_ascii(), is_quoted })
            } else {
                let end = self.cell_end(text, at);
                (end, Cell { text: text[at..end].trim_ascii(), is_quoted: false })
            };
            if !cell.text.is_empty() {
                row.kind = RowKind::Data;
            }
            visit(row.width, cell);
            row.width += 1;
            if self.is_row_end(text, end) {
                return Row { end, ..row };
            }
            at = end + 1;
        }
    }

    #[inline]
    fn is_row_end(self, text: &[u8], at: usize) -> bool {
        text.get(at).is_none_or(|&byte| byte == self.terminator)
    }

    #[inline]
    fn skip_padding(self, text: &[u8], from: usize) -> usize {
        let is_padding =
            |byte: u8| byte.is_ascii_whitespace() && byte != self.terminator && self.separator != Separator::Byte(byte);
        from + text[from..].iter().take_while(|&&byte| is_padding(byte)).count()
    }

    /// The next separator or terminator.
    #[inline]
    fn cell_end(self, text: &[u8], from: usize) -> usize {
        let rest = &text[from..];
        let length = match self.separator {
            Separator::Byte(separator) => rest.iter().position(|&byte| byte == separator || byte == self.terminator),
            Separator::Spaces(least) => (0..rest.len()).find(|&at| {
                let is_run = rest.get(at..at + least).is_some_and(|run| run.iter().all(|&byte| byte == b' '));
                is_run || rest[at] == b'\t' || rest[at] == self.terminator
            }),
            Separator::None => memchr::memchr(self.terminator, rest),
        };
        from + length.unwrap_or(rest.len())
    }

    /// Judges the quote at `open`, in the row at `start`.
    fn quote(self, text: &[u8], start: usize, open: usize) -> Quote {
        let mut quotes = memchr::memchr_iter(b'"', &text[open + 1..]).map(|at| open + 1 + at);
        let close = loop {
            match quotes.next() {
                Some(at) if text.get(at + 1) == Some(&b'"') => quotes.next(),
                close => break close,
            };
        };
        let inside = &text[open..close.unwrap_or(text.len())];
        // Most TSV has no quoting. If a line has just the tabs of a row, they all part cells.
        if self.separator == Separator::Byte(b'\t') && inside.contains(&b'\t') {
            let line = &text[start..self.line_end(text, start)];
            if bytecount::count(line, b'\t') + 1 == self.width {
                return Quote::Text;
            }
        }
        let Some(close) = close else { return Quote::Open };
        let ends_cell = || text[close + 1..self.cell_end(text, close + 1)].trim_ascii().is_empty();
        if inside.contains(&self.terminator) && !ends_cell() { Quote::Text } else { Quote::ClosedAt(close) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rows of data, with `|` between cells and `/` between rows.
    fn read(separator: Separator, text: &str) -> String {
        let (syntax, text) = (Grammar { separator, terminator: b'\n', width: 2 }, text.as_bytes());
        let (mut rows, mut start) = (Vec::new(), 0);
        while start < text.len() {
            let mut cells = Vec::new();
            let row = syntax.row(text, start, |_, cell| cells.push(crate::text::to_string(&cell.unescaped())));
            rows.extend((row.kind == RowKind::Data).then(|| cells.join("|")));
            start = row.end + 1;
        }
        rows.join("/")
    }

    #[test]
    fn quotes_hold_separators_line_breaks_and_quotes() {
        let comma = Separator::Byte(b',');
        assert_eq!(read(comma, "\"a,\nb\"\"\"\"\",1\r\n \"c,d\" , \"\"\"\"\n"), "a,\nb\"\"|1/c,d|\"");
        assert_eq!(read(comma, "\"a,b\"c,5\" nail"), "\"a,b\"c|5\" nail");
        assert_eq!(read(Separator::Byte(b'\t'), "\"a\tb\"\t1\n2\t\"c\nd\"\n"), "a\tb|1/2|c\nd");
    }

    #[test]
    fn lone_quotes_merge_no_rows() {
        assert_eq!(read(Separator::Byte(b','), "\"a,1\nb,2\n\"c,3\n"), "\"a|1/b|2/\"c|3");
        assert_eq!(read(Separator::Byte(b'\t'), "\"\t1\n\"\t2\n3\t\"a\n4\tb\"\n"), "\"|1/\"|2/3|\"a/4|b\"");
    }

    #[test]
    fn a_hash_starts_a_comment_unless_the_line_reads_as_a_row() {
        assert_eq!(read(Separator::Byte(b','), "# a,\"b\n#N/A,1\n#note\n##,\n,\n2,\"3\"\n"), "#N/A|1/2|3");
    }

    #[test]
    fn runs_of_spaces_part_aligned_columns() {
        assert_eq!(read(Separator::Spaces(1), "  1 \t 2 \r\n\"a b\" 3\n \n"), "1|2/a b|3");
        assert_eq!(read(Separator::Spaces(2), "New York  1 234 \n"), "New York|1 234");
    }
}
