//! The choices that shape what is printed.

use super::files::Routes;
use super::hyperlink::LinkFormat;
use super::palette::Palette;
use super::template::Template;

/// What is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Records,
    OnlyMatching,
    Vimgrep,
    Json,
    Bed,
    /// A row for each span, by [`Style::template`].
    Template,
    /// The spans of sequences with their flanks, for a person to read.
    Excerpts,
    /// Nothing for each file, only a list of patterns.
    Patterns,
    Count,
    CountMatches,
    FilesWithMatches,
    FilesWithoutMatch,
    Quiet,
}

impl Layout {
    /// Whether anything of the records themselves is printed.
    pub fn shows_records(self) -> bool {
        self.has_row_for_each_span() || matches!(self, Self::Records | Self::Json | Self::Excerpts)
    }

    pub fn has_row_for_each_span(self) -> bool {
        matches!(self, Self::OnlyMatching | Self::Vimgrep | Self::Bed | Self::Template)
    }

    /// Whether a record may be given to the sink before its end, and so several times, each with some of its spans.
    pub fn takes_spans_singly(self) -> bool {
        !matches!(self, Self::Records | Self::Json | Self::Excerpts | Self::Count)
    }
}

pub struct Style {
    pub layout: Layout,
    pub palette: Palette,
    /// Whether a person is reading, so that text is decoded and control characters are escaped.
    pub is_terminal: bool,
    pub headings: bool,
    pub line_numbers: bool,
    pub columns: bool,
    pub is_inverted: bool,
    pub byte_offsets: bool,
    pub costs: bool,
    pub null_after_name: bool,
    /// After each field of a selected line, and of a line of context.
    pub match_separator: Vec<u8>,
    pub context_separator: Vec<u8>,
    /// Printed in place of each `/` of a file's name.
    pub path_separator: Option<u8>,
    pub links: LinkFormat,
    /// Whether numbers are padded, and a tab comes before the text.
    pub aligns_text: bool,
    /// Whether white space is dropped from the start of the text.
    pub trims: bool,
    pub terminator: u8,
    /// Printed between records that are not neighbours.
    pub group_separator: Option<Vec<u8>>,
    pub max_columns: Option<usize>,
    /// Whether the start of a line past `max_columns` is printed.
    pub previews_long_lines: bool,
    pub replacement: Option<Vec<u8>>,
    pub template: Option<Template>,
    /// Whether a record of several lines takes the place of a line, and is not just what a span covers.
    pub has_entries: bool,
    pub stats: bool,
    pub is_quiet: bool,
    /// Whether every line that is not selected is printed as context.
    pub passes_through: bool,
    /// The files that records go to, in place of standard output.
    pub routes: Option<Routes>,
}

impl Style {
    pub fn needs_line_numbers(&self) -> bool {
        self.line_numbers || self.template.as_ref().is_some_and(Template::needs_line_numbers)
    }

    /// Whether the output includes counts of the whole search.
    pub fn shows_stats(&self) -> bool {
        self.stats || self.layout == Layout::Json
    }

    /// Whether a file's output is settled by its first selected record.
    pub fn needs_one_record(&self) -> bool {
        matches!(self.layout, Layout::FilesWithMatches | Layout::FilesWithoutMatch | Layout::Quiet) && !self.stats
    }

    #[inline]
    pub(super) fn is_too_long(&self, text: &[u8]) -> bool {
        self.max_columns.is_some_and(|most| text.len() > most)
    }

    /// The line between two groups of records, or nothing.
    pub(super) fn group_break(&self) -> Vec<u8> {
        let mut line = Vec::new();
        if let Some(separator) = &self.group_separator {
            self.palette.separator.paint(&mut line, |line| line.extend_from_slice(separator));
            line.push(b'\n');
        }
        line
    }

    /// What stands between the records of two files.
    pub(super) fn file_break(&self) -> Vec<u8> {
        if self.headings { b"\n".to_vec() } else { self.group_break() }
    }
}
