//! Resolves the flags that say what to look for into a query.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Context, Result, anyhow};

use super::arguments::{Arguments, PatternSource, UnsetBackrefs};
use super::files::read_file;
use crate::Matcher;
use crate::error::Setting;
use crate::input::Encoding;
use crate::meta::Config;
use crate::pattern::{
    Alphabet, Budget, Case, Distance, Edges, Options, PatternText, Prices, Query, Shape, Syntax, read_list,
};
use crate::simd::Isa;
use crate::text;

/// `like` is the pattern of `--like`.
pub fn read(args: &Arguments, like: Option<PatternText>) -> Result<Query> {
    let options = options(args);
    let mut sources = sources(args, &options)?;
    sources.extend(like);
    if args.which && args.count.is_none() {
        let mut seen = HashSet::new();
        sources.retain(|source| seen.insert((source.text.clone(), source.name.clone())));
    }
    Query::new(sources, options).map_err(in_flags)
}

/// The matcher for `--record-start`. Of the query's options it shares only those that say how the input is read.
pub fn record_start(args: &Arguments, query: &Query) -> Result<Option<Matcher>> {
    let Some(pattern) = &args.record_start else { return Ok(None) };
    let alphabet = if query.options.alphabet == Alphabet::Bytes { Alphabet::Bytes } else { Alphabet::Unicode };
    let options =
        Options { alphabet, terminator: args.terminator(), ascii_classes: args.no_unicode, ..Options::default() };
    let source = PatternText::new(decode(pattern.as_encoded_bytes(), &options));
    let config = Config { only_selects: true, ..config(args)? };
    let matcher = Query::new(vec![source], options).and_then(|query| Matcher::from_query(query, config));
    matcher.map(Some).map_err(in_flags).context("--record-start")
}

/// What all the matchers of a run have in common.
pub fn config(args: &Arguments) -> Result<Config> {
    let defaults = Config::default();
    let backtrack_limit = args.backtrack_limit.unwrap_or(defaults.backtrack_limit);
    Ok(Config { isa: instruction_set()?, backtrack_limit, ..defaults })
}

/// Words an error of the library in terms of flags.
pub fn in_flags(error: crate::Error) -> anyhow::Error {
    anyhow::Error::msg(error.worded(|setting| match setting {
        Setting::FixedStrings => "-F",
        Setting::BasicRegexp => "-G",
        Setting::PosixRegexp => "-E and -G",
        Setting::Multiline => "--multiline",
        Setting::Rotations => "--rotations",
        Setting::Overhang => "--overhang",
        Setting::Alpha => "--alpha",
        Setting::Delta => "--delta",
        Setting::Gamma => "--gamma",
        Setting::RigidShape => "this --shape",
        Setting::TransposedEdits => "--shape transposed with -K",
        Setting::UnlimitedSwaps => "--swaps without -k or -K",
        Setting::Prose => "--prose",
        Setting::Alike => "--alike",
    }))
}

/// The best that the CPU has, unless `SGREP_SIMD` asks for less.
fn instruction_set() -> Result<Isa> {
    match std::env::var("SGREP_SIMD") {
        Ok(name) if !name.is_empty() => {
            Isa::up_to(&name).ok_or_else(|| anyhow!("SGREP_SIMD is '{name}', but must be portable, avx2 or avx512"))
        }
        _ => Ok(Isa::best()),
    }
}

fn first_set<T: Copy>(choices: &[(bool, T)], otherwise: T) -> T {
    choices.iter().find(|choice| choice.0).map_or(otherwise, |choice| choice.1)
}

fn options(args: &Arguments) -> Options {
    let alphabets = [
        (args.iupac, Alphabet::Iupac),
        (args.both_strands, Alphabet::Strands),
        (args.reads_sequences() || args.syntax == Some(Syntax::Prosite), Alphabet::Residues),
        (args.encoding() == Encoding::None || args.no_unicode, Alphabet::Bytes),
    ];
    let whole = if args.crosses_lines() { Edges::Line } else { Edges::Record };
    Options {
        syntax: if args.reads_numbers() { Syntax::Numbers } else { args.syntax.unwrap_or(Syntax::Perl) },
        case: args.case.unwrap_or(Case::Sensitive),
        alphabet: first_set(&alphabets, Alphabet::Unicode),
        edges: first_set(
            &[(args.line_regexp, whole), (args.subword, Edges::Subword), (args.word_regexp, Edges::Word)],
            Edges::Any,
        ),
        terminator: args.terminator(),
        multiline: args.crosses_lines(),
        dot_crosses_lines: args.multiline_dotall,
        ascii_classes: args.no_unicode,
        in_sequences: args.reads_sequences(),
        distance: distance(args),
        leniency: args.leniency.clone(),
        rotations: args.rotations,
        alpha: args.alpha,
        overhang: args.overhang,
        unset_groups_are_empty: args.unset_backrefs == UnsetBackrefs::Empty,
    }
}

fn distance(args: &Arguments) -> Distance {
    let edits = args.edits.map(|budget| (budget, Prices::EDITS));
    let errors = edits.or(args.mismatches.map(|budget| (budget, Prices::MISMATCHES)));
    let has_other_measure = args.swaps || args.reads_numbers() || args.delta.or(args.gamma).is_some();
    let errors = errors.or((args.top.is_some() && !has_other_measure).then_some((Budget::AllButOne, Prices::EDITS)));
    let distance = Distance::of_errors(errors, args.costs, args.swaps);
    let has_bound = distance.budget.is_some() || args.delta.or(args.gamma).is_some();
    let has_no_sums = matches!(args.shape, Some(Shape::Order | Shape::Cartesian));
    let has_unlimited_gamma = args.top.is_some() && args.reads_numbers() && !has_bound && !has_no_sums;
    Distance { delta: args.delta, gamma: args.gamma, has_unlimited_gamma, shape: args.shape, ..distance }
}

/// A list in plain ASCII is not UTF-16, whatever `--encoding` says of the files that are searched.
pub fn read_patterns(path: &Path, encoding: Encoding) -> Result<Vec<u8>> {
    let plain = (encoding.is_wide() && path.is_file()).then(|| read_file(path, Encoding::Auto)).transpose()?;
    plain.filter(|text| text.is_ascii() && !text.contains(&0)).map_or_else(|| read_file(path, encoding), Ok)
}

fn decode(bytes: &[u8], options: &Options) -> String {
    if options.alphabet == Alphabet::Bytes {
        bytes.iter().map(|&byte| char::from(byte)).collect()
    } else {
        text::to_string(bytes)
    }
}

fn sources(args: &Arguments, options: &Options) -> Result<Vec<PatternText>> {
    if args.files {
        return Ok(Vec::new());
    }
    let mut sources = Vec::new();
    for source in &args.patterns {
        match source {
            PatternSource::File(path) => {
                let text = decode(&read_patterns(path, args.encoding())?, options);
                sources.extend(read_list(&path.display().to_string(), &text, options)?);
            }
            PatternSource::Typed(pattern) => sources.extend(typed_sources(pattern, options)),
        }
    }
    Ok(sources)
}

/// As in grep, each line of a pattern is a pattern.
pub fn typed_sources(pattern: &OsStr, options: &Options) -> Vec<PatternText> {
    let text = decode(pattern.as_encoded_bytes(), options);
    let text = if options.syntax == Syntax::Numbers { text.trim() } else { &text };
    let splits = !options.multiline && !text.starts_with("(?x)");
    text.split(|character| character == '\n' && splits).map(PatternText::new).collect()
}
