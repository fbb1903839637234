//! Resolves the flags that say where to search and what to print.

use std::io::{IsTerminal, stderr, stdin, stdout};
use std::path::PathBuf;

use anyhow::Result;
use termcolor::{BufferWriter, ColorChoice, WriteColor};

use super::arguments::Invocation;
use super::flags::{BinaryFiles, DirectoryAction, Flags, When};
use super::query::refuse;
use crate::input::Opening;
use crate::input::dialect::Field;
use crate::input::sequences::Letters;
use crate::meta::{Needs, Want};
use crate::output::{Console, Layout, Palette, Style};
use crate::pattern::{Edges, Query};
use crate::search::{Binary, Directories, Records, Settings};

/// More threads than this only wait on each other, unless they are asked for.
const MOST_THREADS_BY_DEFAULT: usize = 16;
const MOST_THREADS: usize = 256;

pub fn refuse_clashes(flags: &Flags) -> Result<()> {
    let summarises = flags.count || flags.count_matches || flags.files_with_matches || flags.files_without_match;
    let has_context = flags.has_context() || flags.passthru;
    let (sequences, column) = (flags.reads_sequences(), flags.field.is_some());
    refuse(&[
        (flags.best && flags.invert_match, "--best cannot be combined with -v: lines that do not match have no cost"),
        (flags.best && flags.passthru, "--best cannot be combined with --passthru; use -C for context"),
        (
            flags.show_cost && flags.invert_match,
            "--show-cost cannot be combined with -v: lines that do not match have no cost",
        ),
        (
            flags.which
                && (summarises || flags.json || flags.bed || flags.vimgrep || flags.best || flags.min_cost.is_some()),
            "--which prints only patterns, so it cannot be combined with -c, -l, -L, --json, --bed, --vimgrep, --best or --min-cost",
        ),
        (
            flags.json && (summarises || flags.bed),
            "--json cannot be combined with -c, -l, -L or --bed; choose one form of output",
        ),
        (
            flags.bed && flags.invert_match,
            "--bed cannot be combined with -v: records that do not match have no spans; use --fasta -v",
        ),
        (
            column && flags.invert_match && !flags.which,
            "--field cannot be combined with -v: it selects runs of rows, not single ones",
        ),
        (
            (sequences || column) && has_context,
            "context is counted in lines, so -A, -B, -C and --passthru cannot be combined with --fasta or --field",
        ),
        (
            (sequences || column) && flags.replace.is_some(),
            "--replace works on lines, so it cannot be combined with --fasta or --field",
        ),
        (sequences && flags.vimgrep, "--vimgrep cannot be combined with --fasta; --bed prints a row for each span"),
    ])
}

fn layout(flags: &Flags, is_terminal: bool) -> Layout {
    let choices = [
        (flags.quiet && !(flags.which && flags.invert_match), Layout::Quiet),
        (flags.which, Layout::Which { invert: flags.invert_match }),
        (flags.files_with_matches, Layout::FilesWithMatches),
        (flags.files_without_match, Layout::FilesWithoutMatch),
        (flags.count, Layout::Count),
        (flags.count_matches, Layout::CountMatches),
        (flags.json, Layout::Json),
        (flags.bed, Layout::Bed),
        (flags.only_matching, Layout::OnlyMatching),
        (flags.vimgrep, Layout::Vimgrep),
        (flags.reads_sequences() && is_terminal && !flags.invert_match, Layout::Excerpts),
    ];
    choices.into_iter().find(|choice| choice.0).map_or(Layout::Records, |choice| choice.1)
}

/// Whether there is no path and a pipe or file on standard input, or the one path is `-`.
fn reads_only_stdin(flags: &Flags) -> bool {
    match &flags.operands[..] {
        [] => !flags.files && !flags.walks_like_grep() && !stdin().is_terminal(),
        [only] => only == "-",
        _ => false,
    }
}

pub fn style(flags: &Flags, query: &Query) -> Style {
    let is_terminal = stdout().is_terminal();
    let layout = layout(flags, is_terminal);
    let is_coloured = match flags.color {
        When::Auto => is_terminal && BufferWriter::stdout(ColorChoice::Auto).buffer().supports_color(),
        when => when == When::Always,
    };
    let has_lines = matches!(layout, Layout::Records | Layout::OnlyMatching | Layout::Vimgrep);
    let has_groups = flags.has_context() && !flags.passthru || flags.field.is_some() && layout != Layout::OnlyMatching;
    let is_for_people = is_terminal && !flags.vimgrep;
    let separator = flags.group_separator.as_ref().map_or(&b"--"[..], |separator| separator.as_encoded_bytes());
    let columns = flags.column || flags.vimgrep;
    Style {
        layout,
        palette: if is_coloured && !matches!(layout, Layout::Json | Layout::Bed) {
            Palette::coloured()
        } else {
            Palette::default()
        },
        is_terminal,
        headings: (has_lines || layout == Layout::Excerpts)
            && !flags.vimgrep
            && !flags.no_heading
            && (flags.heading || is_for_people),
        line_numbers: has_lines
            && !flags.no_line_number
            && (flags.line_number || columns || is_for_people && !query.options.in_sequences),
        columns: columns && !flags.invert_match,
        byte_offsets: flags.byte_offset,
        costs: flags.show_cost,
        null_after_name: flags.null,
        terminator: flags.terminator(),
        group_separator: (has_lines && has_groups && !flags.no_group_separator).then(|| separator.to_vec()),
        max_columns: flags.max_columns.filter(|&most| most > 0),
        replacement: flags.replace.as_ref().map(|text| text.as_encoded_bytes().to_vec()),
        max_count: flags
            .max_count
            .and_then(|most| most.try_into().ok())
            .filter(|_| !flags.which && !flags.files)
            .unwrap_or(u64::MAX),
        best: flags.best && layout != Layout::Quiet,
        stats: flags.stats,
        is_quiet: flags.quiet,
        passes_through: flags.passthru && layout.shows_records(),
    }
}

pub fn console(flags: &Flags, style: &Style) -> Console {
    Console::new(
        style.is_terminal || flags.line_buffered,
        flags.no_messages,
        !flags.no_progress && !flags.quiet && stderr().is_terminal(),
    )
}

/// Whether no line can be selected, in the cases where GNU grep then reads nothing.
pub fn is_futile(flags: &Flags, style: &Style, query: &Query) -> bool {
    let is_empty = query.sources.iter().all(|source| source.text.is_empty());
    let matches_all =
        is_empty && !query.sources.is_empty() && query.options.edges == Edges::Any && flags.min_cost.is_none();
    let selects_none = if flags.invert_match { matches_all } else { query.sources.is_empty() };
    let needs_input = flags.files || flags.passthru || flags.stats || flags.json || flags.which;
    style.layout != Layout::FilesWithoutMatch && (style.max_count == 0 || selects_none && !needs_input)
}

/// The least that has to be found out about each record for this output.
fn needs(flags: &Flags, style: &Style, query: &Query) -> Needs {
    let min_cost = flags.min_cost.map(|least| query.cost_from(least)).filter(|&least| least > 0);
    let marks_lines = style.palette.is_coloured()
        || style.columns
        || style.replacement.is_some()
        || style.is_terminal && flags.reads_numbers();
    let shows_spans = match style.layout {
        Layout::Records => marks_lines && !flags.reads_sequences(),
        layout => layout.shows_records() || layout == Layout::CountMatches,
    };
    let want = match style.layout {
        Layout::Which { .. } => Want::Patterns,
        _ if shows_spans || min_cost.is_some() || style.stats || flags.multiline || flags.field.is_some() => {
            match flags.overlapping {
                true => Want::Overlapping,
                false => Want::Spans,
            }
        }
        _ if (style.costs || style.best) && !query.is_exact => Want::Costs,
        layout if layout.shows_records() || style.best || style.max_count < u64::MAX => Want::Records,
        _ => Want::Count,
    };
    Needs {
        want,
        min_cost,
        wrong_symbols: shows_spans
            && !query.is_exact
            && (style.palette.is_coloured() || style.layout == Layout::Excerpts),
        replaces: style.replacement.is_some(),
        empty_spans: (style.columns || style.replacement.is_some())
            && matches!(style.layout, Layout::Records | Layout::Vimgrep)
            && want == Want::Spans
            && query.is_exact
            && !(flags.multiline || flags.reads_numbers() || flags.reads_sequences()),
        captures: style.replacement.as_ref().is_some_and(|template| template.contains(&b'$')),
    }
}

pub fn search(invocation: &Invocation, style: &Style, query: &Query) -> Result<Settings> {
    let flags = &invocation.flags;
    let records = match &flags.field {
        Some(field) => Records::Column(Field(field.clone())),
        None if flags.reads_sequences() => Records::Sequences {
            letters: if flags.iupac { Letters::Iupac } else { Letters::Any },
            both_strands: flags.both_strands,
        },
        None => Records::Lines,
    };
    let binary = match flags.binary_files {
        Some(BinaryFiles::Text) => Binary::Text,
        Some(BinaryFiles::WithoutMatch) => Binary::Unmatched,
        _ if flags.text => Binary::Text,
        _ if flags.skip_binary => Binary::Unmatched,
        _ => Binary::Report,
    };
    let context = |own: Option<usize>| own.or(flags.context).filter(|_| style.layout.shows_records()).unwrap_or(0);
    // A name before a record would spoil the FASTA that is printed.
    let hides_names =
        flags.no_filename || flags.reads_sequences() && style.layout == Layout::Records && !style.headings;
    Ok(Settings {
        paths: if reads_only_stdin(flags) {
            vec!["-".into()]
        } else {
            flags.operands.iter().map(PathBuf::from).collect()
        },
        records,
        needs: needs(flags, style, query),
        opening: Opening { encoding: flags.encoding, unpacks: true, maps: !flags.no_mmap },
        walking: super::walking::read(invocation, binary)?,
        directories: match flags.directories {
            Some(DirectoryAction::Read) if !flags.walks_like_grep() => Directories::Refuse,
            Some(DirectoryAction::Skip) if !flags.walks_like_grep() => Directories::Skip,
            _ => Directories::Walk,
        },
        binary,
        invert: flags.invert_match && !matches!(style.layout, Layout::Which { .. }),
        before: context(flags.before_context),
        after: context(flags.after_context),
        shows_names: if flags.with_filename || flags.vimgrep && !flags.no_filename {
            Some(true)
        } else {
            hides_names.then_some(false)
        },
        stdin_label: flags.label.as_ref().map_or(&b"(standard input)"[..], |label| label.as_encoded_bytes()).to_vec(),
        only_lists_files: flags.files,
        threads: match flags.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS_BY_DEFAULT),
            threads => threads.min(MOST_THREADS),
        },
    })
}
