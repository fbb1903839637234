//! The templates of `--format`.

use std::ops::Range;

use crate::pattern::{Group, Query, Syntax};

pub struct Template {
    pub(super) pieces: Vec<TemplatePart>,
    columns: Vec<String>,
}

pub(super) enum TemplatePart {
    Literal(Vec<u8>),
    Field(Placeholder),
    Group(Group),
    /// A cell of the first or last row of a match, by its index in [`Template::columns`].
    Cell {
        is_last: bool,
        column: usize,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Placeholder {
    Path,
    Line,
    Column,
    Offset,
    Text,
    Match,
    Cost,
    Pattern,
    Cigar,
    Id,
    Start,
    End,
    Strand,
}

/// What is wrong with a template, and the bytes at fault.
pub type Misprint = (String, Range<usize>);

/// The fields that this query's records have.
fn fields(query: &Query) -> Vec<(&'static str, Placeholder)> {
    let mut fields = vec![
        ("path", Placeholder::Path),
        ("line", Placeholder::Line),
        ("column", Placeholder::Column),
        ("offset", Placeholder::Offset),
        ("text", Placeholder::Text),
        ("match", Placeholder::Match),
        ("cost", Placeholder::Cost),
        ("pattern", Placeholder::Pattern),
    ];
    if query.options.syntax != Syntax::Numbers {
        fields.push(("cigar", Placeholder::Cigar));
    }
    if query.options.in_sequences {
        fields.extend([
            ("id", Placeholder::Id),
            ("start", Placeholder::Start),
            ("end", Placeholder::End),
            ("strand", Placeholder::Strand),
        ]);
    }
    fields
}

impl Template {
    pub fn parse(text: &[u8], query: &Query, is_table: bool) -> Result<Self, Misprint> {
        let (mut template, mut at) = (Self { pieces: Vec::new(), columns: Vec::new() }, 0);
        let misprint = |message: &str, place| Err((message.to_owned(), place));
        while at < text.len() {
            let (byte, length) = match text[at..] {
                [b'\\', b't', ..] => (b'\t', 2),
                [b'\\', b'n', ..] => (b'\n', 2),
                [byte @ (b'\\' | b'{' | b'}'), next, ..] if next == byte => (byte, 2),
                [b'\\', ..] => return misprint(r"the escapes are \t, \n and \\", at..text.len().min(at + 2)),
                [b'}', ..] => return misprint("this closes no field; write }} for a brace", at..at + 1),
                [b'{', ..] => {
                    let Some(end) = memchr::memchr(b'}', &text[at..]).map(|length| at + length) else {
                        return misprint("this field is never closed; write {{ for a brace", at..at + 1);
                    };
                    let name = String::from_utf8_lossy(&text[at + 1..end]);
                    let piece = template.field(&name, query, is_table);
                    template.pieces.push(piece.ok_or_else(|| (unknown(&name, query, is_table), at..end + 1))?);
                    at = end + 1;
                    continue;
                }
                _ => (text[at], 1),
            };
            match template.pieces.last_mut() {
                Some(TemplatePart::Literal(literal)) => literal.push(byte),
                _ => template.pieces.push(TemplatePart::Literal(vec![byte])),
            }
            at += length;
        }
        Ok(template)
    }

    /// A group hides a field of the same name.
    fn field(&mut self, name: &str, query: &Query, is_table: bool) -> Option<TemplatePart> {
        let group = Group::new(name);
        if group == Group::Number(0) {
            return Some(TemplatePart::Field(Placeholder::Match));
        }
        if query.branches.iter().any(|branch| group.is_in(branch)) {
            return Some(TemplatePart::Group(group));
        }
        if is_table
            && let Some((row @ ("first" | "last"), column)) = name.split_once('.')
            && !column.is_empty()
        {
            let index = self.columns.iter().position(|known| known == column).unwrap_or(self.columns.len());
            self.columns.extend((index == self.columns.len()).then(|| column.to_owned()));
            return Some(TemplatePart::Cell { is_last: row == "last", column: index });
        }
        fields(query).into_iter().find(|known| known.0 == name).map(|known| TemplatePart::Field(known.1))
    }

    /// The columns of a table that it names, each once.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    fn has(&self, wanted: Placeholder) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, TemplatePart::Field(field) if *field == wanted))
    }

    pub fn needs_line_numbers(&self) -> bool {
        self.has(Placeholder::Line)
    }

    pub fn needs_errors(&self) -> bool {
        self.has(Placeholder::Cigar)
    }

    pub fn needs_captures(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, TemplatePart::Group(_)))
    }
}

fn unknown(name: &str, query: &Query, is_table: bool) -> String {
    let mut known = Vec::from_iter(fields(query).iter().map(|field| field.0));
    if is_table {
        known.extend(["first.COLUMN", "last.COLUMN"]);
    }
    let groups =
        if query.options.syntax == Syntax::Numbers { "" } else { ", and a pattern's groups by number or name" };
    let needed = match name.split('.').next() {
        Some("id" | "start" | "end" | "strand") if !name.contains('.') => " without --fasta",
        Some("first" | "last") if !is_table => " without --field",
        _ => "",
    };
    format!("there is no field '{name}'{needed}; the fields are {{{}}}{groups}", known.join("} {"))
}
