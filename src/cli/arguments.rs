//! The raw arguments: what the flags said, before any is weighed against another or against the terminal.

use std::ffi::OsString;
use std::io::{IsTerminal, stdin};
use std::path::PathBuf;

use log::LevelFilter;

use crate::input::Encoding;
use crate::meta::Engine;
use crate::output::{ColorRule, LinkFormat};
use crate::pattern::{Budget, Case, Leniency, Overhang, Prices, Shape, Syntax};
use crate::search::{Binary, Devices, Keep, Order, Pairing};
use crate::text::decimal::Decimal;

/// Flags that contradict each other write the same field, so the last one wins. `None` leaves the choice to a default.
#[derive(Default)]
pub struct Arguments {
    /// The paths, and before them the pattern until [`Self::take_pattern_operand`] moves it.
    pub operands: Vec<OsString>,
    /// The arguments that the configuration file added.
    pub configured: Vec<OsString>,
    /// The long names of the flags that were typed, and not undone.
    pub typed: Vec<&'static str>,

    // Patterns
    pub patterns: Vec<PatternSource>,
    pub syntax: Option<Syntax>,
    pub case: Option<Case>,
    pub word_regexp: bool,
    pub subword: bool,
    pub line_regexp: bool,
    pub multiline: bool,
    pub record_start: Option<OsString>,
    pub multiline_dotall: bool,
    pub no_unicode: bool,
    pub unset_backrefs: UnsetBackrefs,

    // Approximate search
    pub mismatches: Option<Budget>,
    pub edits: Option<Budget>,
    pub costs: Option<Prices>,
    pub swaps: bool,
    pub rotations: bool,
    pub alpha: Option<u32>,
    pub best: bool,
    pub top: Option<usize>,
    pub and: Vec<OsString>,
    pub not: Vec<OsString>,
    pub except: Vec<PathBuf>,
    pub comparisons: Vec<Vec<u8>>,
    pub min_cost: Option<Decimal>,
    pub overlapping: bool,
    pub show_cost: bool,

    // Messy text
    pub leniency: Leniency,

    // Sequences
    pub fasta: bool,
    pub both_strands: bool,
    pub iupac: bool,
    pub bed: bool,

    // Reads
    pub keep: Option<Keep>,
    pub overhang: Option<Overhang>,
    pub circular: bool,
    pub paired: Option<Pairing>,
    pub out: Option<Vec<u8>>,

    // Numbers
    pub numbers: bool,
    pub field: Option<String>,
    pub group_by: Option<String>,
    pub like: Option<OsString>,
    pub delta: Option<Decimal>,
    pub gamma: Option<Decimal>,
    pub shape: Option<Shape>,

    // What to print
    pub invert_match: bool,
    /// A negative count is no limit.
    pub max_count: Option<i64>,
    pub stop_on_nonmatch: bool,
    pub count: Option<Counted>,
    pub include_zero: bool,
    pub list: Option<Listed>,
    pub only_matching: bool,
    pub quiet: bool,
    pub which: bool,
    pub json: bool,
    pub vimgrep: bool,
    pub format: Option<Vec<u8>>,
    pub replace: Option<OsString>,
    pub stats: bool,

    // Context
    pub context: ContextFlags,
    pub group_separator: Option<Vec<u8>>,
    pub no_group_separator: bool,

    // How to print
    pub line_number: Option<bool>,
    pub column: Option<bool>,
    pub byte_offset: bool,
    pub with_filename: Option<bool>,
    pub heading: Option<bool>,
    pub label: Option<OsString>,
    pub null: bool,
    pub max_columns: Option<usize>,
    pub max_columns_preview: bool,
    pub trim: bool,
    pub initial_tab: bool,
    pub field_match_separator: Option<Escaped>,
    pub field_context_separator: Option<Escaped>,
    pub path_separator: Option<u8>,
    pub color: When,
    pub colors: Vec<ColorRule>,
    pub hyperlink_format: LinkFormat,
    pub hostname_bin: OsString,
    pub line_buffered: Option<bool>,
    pub no_messages: bool,
    pub no_progress: bool,

    // Which files
    pub directories: Option<DirectoryAction>,
    pub devices: Option<Devices>,
    pub name_globs: Vec<NameGlob>,
    pub exclude_dir: Vec<Vec<u8>>,
    pub globs: Vec<String>,
    pub iglobs: Vec<String>,
    pub glob_case_insensitive: bool,
    pub type_changes: Vec<TypeChange>,
    pub hidden: bool,
    /// How often `-u` was given.
    pub unrestricted: usize,
    pub follow: bool,
    pub one_file_system: bool,
    pub max_depth: Option<usize>,
    pub max_filesize: Option<Size>,
    pub sort: Order,
    pub files: bool,

    // Ignore files
    pub no_ignore_dot: bool,
    pub no_ignore_vcs: bool,
    pub no_ignore_exclude: bool,
    pub no_ignore_global: bool,
    pub no_ignore_parent: bool,
    pub no_require_git: bool,
    pub ignore_files: Vec<PathBuf>,
    pub no_ignore_files: bool,
    pub ignore_file_case_insensitive: bool,
    pub no_ignore_messages: bool,

    // How to read
    pub binary: Option<Binary>,
    pub walks_binary: bool,
    pub null_data: bool,
    pub encoding: Option<Encoding>,
    pub decompress: bool,
    pub pre: Option<PathBuf>,
    pub pre_globs: Vec<String>,
    pub no_mmap: bool,

    // Running
    pub allow_no_match: bool,
    pub threads: usize,
    pub index_action: Option<IndexAction>,
    pub no_index: bool,
    pub explain: bool,
    pub engine: Option<Engine>,
    pub backtrack_limit: Option<usize>,
    pub logging: Option<LevelFilter>,
    pub no_config: bool,
    pub document: Option<Document>,
}

pub enum PatternSource {
    Typed(OsString),
    File(PathBuf),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum UnsetBackrefs {
    #[default]
    Fail,
    Empty,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counted {
    Records,
    Spans,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listed {
    WithMatches,
    WithoutMatch,
}

/// `before` and `after` count for more than `both`, in whatever order they were given.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct ContextFlags {
    pub before: Option<usize>,
    pub after: Option<usize>,
    pub both: Option<usize>,
    pub passthru: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum When {
    #[default]
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DirectoryAction {
    Read,
    Skip,
    Recurse,
}

pub enum NameGlob {
    Include(Vec<u8>),
    Exclude(Vec<u8>),
    ExcludeFrom(PathBuf),
}

pub enum TypeChange {
    Select(String),
    Negate(String),
    Add(String),
    Clear(String),
}

/// Bytes that were written with escapes such as `\t` and `\x00`.
#[derive(Clone)]
pub struct Escaped(pub Vec<u8>);

/// A number of bytes.
#[derive(Clone, Copy)]
pub struct Size(pub u64);

/// What is printed in place of a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Document {
    ShortHelp,
    Help,
    Version,
    Pcre2Version,
    Types,
    Man,
    Bash,
    Zsh,
    Fish,
    PowerShell,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IndexAction {
    Update,
    Drop,
}

impl Arguments {
    /// Whether a pattern is needed, and no flag has given one.
    pub fn lacks_pattern(&self) -> bool {
        self.patterns.is_empty()
            && self.like.is_none()
            && !self.files
            && self.index_action.is_none()
            && self.document.is_none()
    }

    pub fn take_pattern_operand(&mut self) {
        if self.lacks_pattern() && !self.operands.is_empty() {
            self.patterns.push(PatternSource::Typed(self.operands.remove(0)));
        }
    }

    /// Whether a match may hold a line break.
    pub fn crosses_lines(&self) -> bool {
        self.multiline || self.leniency.prose || self.record_start.is_some()
    }

    /// Whether `-c` counts matches, since prose has no lines to count. The entries of `--record-start` are still counted.
    pub fn counts_matches(&self) -> bool {
        self.leniency.prose && self.record_start.is_none()
    }

    pub fn reads_sequences(&self) -> bool {
        let acts_on_reads = self.keep.is_some() || self.overhang.is_some() || self.circular || self.paired.is_some();
        self.fasta || self.bed || self.both_strands || acts_on_reads
    }

    /// Whether a record has to pass `--and` or `--not` too.
    pub fn has_terms(&self) -> bool {
        !self.and.is_empty() || !self.not.is_empty()
    }

    pub fn reads_numbers(&self) -> bool {
        self.numbers || self.field.is_some() || self.shape.is_some() || self.like.is_some()
    }

    /// Whether there is no path and a pipe or file on standard input, or the one path is `-`.
    pub fn reads_only_stdin(&self) -> bool {
        match &self.operands[..] {
            [] => !self.files && self.index_action.is_none() && !self.walks_like_grep() && !stdin().is_terminal(),
            [only] => only == "-",
            _ => false,
        }
    }

    pub fn walks_like_grep(&self) -> bool {
        self.directories == Some(DirectoryAction::Recurse)
    }

    pub fn has_context(&self) -> bool {
        self.context.both.or(self.context.before).or(self.context.after).is_some()
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding.unwrap_or(Encoding::Auto)
    }

    pub fn terminator(&self) -> u8 {
        if self.null_data { 0 } else { b'\n' }
    }
}
