//! Prints results. Each file gets a [`Report`], which fills a private buffer through the printer for the format.

mod console;
pub mod escape;
mod json;
mod lines;
mod palette;
mod progress;
mod report;
mod sequences;
mod sparkline;
mod stats;
mod tally;

pub use console::Console;
pub use palette::Palette;
pub use report::{Admission, Finished, Report};
pub use sequences::{Excerpt, SequenceHit};
pub use tally::Output;

use crate::pattern::Cost;
use crate::span::Alignment;
use crate::span::Span;

/// What is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Records,
    OnlyMatching,
    Vimgrep,
    Json,
    Bed,
    /// The spans of sequences with their flanks, for a person to read.
    Excerpts,
    /// The patterns that occur, or with `invert` those that do not.
    Which {
        invert: bool,
    },
    Count,
    CountMatches,
    FilesWithMatches,
    FilesWithoutMatch,
    Quiet,
}

impl Layout {
    /// Whether anything of the records themselves is printed.
    pub fn shows_records(self) -> bool {
        matches!(self, Self::Records | Self::OnlyMatching | Self::Vimgrep | Self::Json | Self::Bed | Self::Excerpts)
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
    pub byte_offsets: bool,
    pub costs: bool,
    pub null_after_name: bool,
    pub terminator: u8,
    /// Printed between records that are not neighbours.
    pub group_separator: Option<Vec<u8>>,
    pub max_columns: Option<usize>,
    pub replacement: Option<Vec<u8>>,
    pub max_count: u64,
    pub best: bool,
    pub stats: bool,
    pub is_quiet: bool,
    /// Whether every line that is not selected is printed as context.
    pub passes_through: bool,
}

/// A line, or whatever takes its place.
#[derive(Clone, Copy, Default)]
pub struct Record<'a> {
    /// Without its terminator.
    pub text: &'a [u8],
    pub is_terminated: bool,
    /// From 1. It is right only if something needs it.
    pub number: u64,
    pub offset: u64,
    pub cost: Cost,
    pub spans: &'a [Span],
    pub alignments: &'a [Alignment],
    pub is_context: bool,
}

impl Record<'_> {
    /// Across lines, a span may go on into the terminator.
    #[inline]
    fn text_of(&self, span: &Span) -> &[u8] {
        self.text.get(span.start..span.end.min(self.text.len())).unwrap_or_default()
    }
}
