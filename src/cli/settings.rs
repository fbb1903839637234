//! Resolves the flags that say where to search and what to print.

use std::io::{IsTerminal, stderr, stdout};
use std::path::PathBuf;

use anyhow::{Result, anyhow};

use super::arguments::{Arguments, Counted, DirectoryAction, Escaped, Listed};
use super::colouring;
use super::conditions::Conditions;
use super::like::{self, Likeness};
use crate::error::pointed_at;
use crate::input::Opening;
use crate::input::table::{Field, Fields};
use crate::output::{Console, Layout, LinkFormat, Palette, Progress, Style, Template};
use crate::pattern::{Edges, Query};
use crate::search::{Binary, ColumnSearch, Directories, Records, Rules, Settings};

/// More threads than this only wait on each other, unless they are asked for.
const MOST_THREADS_BY_DEFAULT: usize = 16;
const MOST_THREADS: usize = 256;

fn layout(args: &Arguments, is_terminal: bool) -> Layout {
    let passes_records_on = args.keep.is_some() || args.paired.is_some() || args.context.passthru || args.invert_match;
    let choices = [
        (args.quiet && !args.json && !(args.which && args.invert_match), Layout::Quiet),
        (args.which, Layout::Patterns),
        (args.list == Some(Listed::WithMatches), Layout::FilesWithMatches),
        (args.list == Some(Listed::WithoutMatch), Layout::FilesWithoutMatch),
        (args.count == Some(Counted::Records) && (!args.counts_matches() || args.invert_match), Layout::Count),
        (args.count.is_some(), Layout::CountMatches),
        (args.json, Layout::Json),
        (args.bed, Layout::Bed),
        (args.format.is_some(), Layout::Template),
        (args.only_matching, Layout::OnlyMatching),
        (args.vimgrep, Layout::Vimgrep),
        (args.reads_sequences() && is_terminal && !passes_records_on, Layout::Excerpts),
    ];
    choices.into_iter().find(|choice| choice.0).map_or(Layout::Records, |choice| choice.1)
}

/// `query` has the patterns of `--and` after those of `main`.
pub fn style(args: &Arguments, (main, query): (&Query, &Query)) -> Result<Style> {
    let is_terminal = args.out.is_none() && stdout().is_terminal();
    let layout = layout(args, is_terminal);
    let is_coloured =
        colouring::is_coloured(args, is_terminal) && !matches!(layout, Layout::Json | Layout::Bed | Layout::Template);
    let or_default = |given: &Option<Escaped>, usual: &[u8]| given.as_ref().map_or(usual, |text| &text.0).to_vec();
    let has_lines = matches!(layout, Layout::Records | Layout::OnlyMatching | Layout::Vimgrep);
    let has_groups = args.has_context() || args.field.is_some() && layout != Layout::OnlyMatching;
    let separator = args.group_separator.as_deref().unwrap_or(b"--");
    let mut group_separator = (has_lines && has_groups && !args.no_group_separator).then(|| separator.to_vec());
    // Only a file itself knows whether it has had a group yet.
    let routes = super::reads::routes(args, main)?.map(|routes| routes.parted_by(group_separator.take()));
    let columns = args.column.unwrap_or(args.vimgrep);
    let numbers_by_default = columns || args.vimgrep || args.json || is_terminal && !query.options.in_sequences;
    Ok(Style {
        layout,
        palette: if is_coloured { colouring::palette(args) } else { Palette::default() },
        links: if is_coloured { colouring::links(args) } else { LinkFormat::default() },
        is_terminal,
        headings: (has_lines || layout == Layout::Excerpts)
            && !args.vimgrep
            && args.out.is_none()
            && args.heading.unwrap_or(is_terminal && args.top.is_none()),
        line_numbers: (has_lines || layout == Layout::Json) && args.line_number.unwrap_or(numbers_by_default),
        columns,
        is_inverted: args.invert_match,
        byte_offsets: args.byte_offset,
        costs: args.show_cost || is_terminal && args.top.is_some(),
        null_after_name: args.null,
        match_separator: or_default(&args.field_match_separator, b":"),
        context_separator: or_default(&args.field_context_separator, b"-"),
        path_separator: args.path_separator,
        aligns_text: args.initial_tab,
        trims: args.trim,
        terminator: args.terminator(),
        group_separator,
        max_columns: args.max_columns.filter(|&most| most > 0),
        previews_long_lines: args.max_columns_preview,
        replacement: args.replace.as_ref().map(|text| text.as_encoded_bytes().to_vec()),
        template: args.format.as_ref().map(|text| template(text, args, query)).transpose()?,
        has_entries: args.record_start.is_some(),
        stats: args.stats,
        is_quiet: args.quiet,
        passes_through: args.context.passthru && layout.shows_records(),
        routes,
    })
}

fn template(text: &[u8], args: &Arguments, query: &Query) -> Result<Template> {
    Template::parse(text, query, args.field.is_some()).map_err(|(message, place)| {
        anyhow!("bad template for --format: {message}\n{}", pointed_at(&String::from_utf8_lossy(text), place))
    })
}

pub fn console(args: &Arguments, style: &Style) -> Console {
    Console::new(
        args.line_buffered.unwrap_or(style.is_terminal),
        args.no_messages,
        Progress::new(
            !args.no_progress && !args.quiet && stderr().is_terminal(),
            if args.index_action.is_some() { "indexed" } else { "searched" },
        ),
    )
}

/// Whether no line can be selected, in the cases where GNU grep then reads nothing.
pub fn is_futile(args: &Arguments, style: &Style, rules: &Rules, query: &Query) -> bool {
    let is_empty = query.sources.iter().all(|source| source.text.is_empty());
    let matches_all = is_empty
        && !query.sources.is_empty()
        && query.options.edges == Edges::Any
        && !rules.filter.is_active()
        && !args.has_terms();
    let selects_none = if args.invert_match { matches_all } else { query.sources.is_empty() };
    let needs_input = args.files || args.context.passthru || args.stats || args.json || args.which;
    style.layout != Layout::FilesWithoutMatch
        && (rules.max_count == 0 || args.top == Some(0) || selects_none && !needs_input)
}

/// `query` has the patterns of `--and` after those of `main`.
pub fn search(
    args: &Arguments,
    style: &Style,
    (main, query): (&Query, &Query),
    likeness: Likeness,
    conditions: Conditions,
) -> Result<Settings> {
    let records = match like::fields(args) {
        Some(fields) => {
            let shown = style.template.iter().flat_map(Template::columns).cloned().map(Field).collect();
            Records::Column(ColumnSearch { fields: Fields { shown, ..fields }, left_out: likeness.rows })
        }
        None if args.reads_sequences() => Records::Sequences(super::reads::read(args, main)?),
        None => Records::Lines,
    };
    let context = |own: Option<usize>| own.or(args.context.both).filter(|_| style.layout.shows_records()).unwrap_or(0);
    // A name before a record would spoil the FASTA that is printed.
    let hides_names =
        args.reads_sequences() && style.layout == Layout::Records && !style.headings || args.out.is_some();
    let mut rules = super::selecting::rules(args, style, query, conditions.filter);
    rules.terms = conditions.terms.build(args, |filter| super::needs::of(args, style, &rules, filter, query))?;
    Ok(Settings {
        paths: if args.reads_only_stdin() {
            vec!["-".into()]
        } else {
            args.operands.iter().map(PathBuf::from).collect()
        },
        opened: likeness.pipe,
        records,
        record_start: super::query::record_start(args, query)?,
        needs: super::needs::of(args, style, &rules, &rules.filter, query),
        rules,
        opening: Opening {
            encoding: args.encoding(),
            decompresses: args.decompress,
            opens_archives: args.decompress && args.paired.is_none(),
            // A mate is handed on before it is known whether its file has changed.
            maps: !args.no_mmap && args.paired.is_none(),
            takes_bare_returns: args.reads_sequences(),
            helpers: 0,
        },
        preprocessor: super::walking::preprocessor(args)?,
        walking: super::walking::read(args)?,
        directories: match args.directories {
            Some(DirectoryAction::Read) => Directories::Refuse,
            Some(DirectoryAction::Skip) => Directories::Skip,
            _ => Directories::Walk,
        },
        binary: args.binary.unwrap_or(Binary::Report),
        before: context(args.context.before),
        after: context(args.context.after),
        shows_names: args.with_filename.or(args.vimgrep.then_some(true)).or(hides_names.then_some(false)),
        stdin_label: args.label.as_ref().map_or(&b"(standard input)"[..], |label| label.as_encoded_bytes()).to_vec(),
        only_lists_files: args.files,
        uses_indexes: !args.no_index,
        threads: match args.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS_BY_DEFAULT),
            threads => threads.min(MOST_THREADS),
        },
    })
}
