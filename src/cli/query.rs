//! Resolves the flags that say what to look for into a query.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Result, anyhow, bail};

use super::arguments::read_file;
use super::flags::{Flags, UnsetBackrefs};
use crate::error::Setting;
use crate::input::Encoding;
use crate::pattern::{
    Alphabet, Budget, Case, Distance, Edges, Options, Prices, Query, Shape, Source, Syntax, read_list,
};
use crate::simd::Isa;
use crate::text;

/// Takes the pattern out of the operands, if it is among them.
pub fn read(flags: &mut Flags) -> Result<Query> {
    let options = options(flags);
    let mut sources = sources(flags, &options)?;
    if flags.which {
        let mut seen = HashSet::new();
        sources.retain(|source| seen.insert((source.text.clone(), source.name.clone())));
    }
    Query::new(sources, options).map_err(in_flags)
}

/// Words an error of the library in terms of flags.
pub fn in_flags(error: crate::Error) -> anyhow::Error {
    anyhow::Error::msg(error.worded(|setting| match setting {
        Setting::FixedStrings => "-F",
        Setting::BasicRegexp => "-G",
        Setting::PosixRegexp => "-E and -G",
        Setting::Multiline => "--multiline",
        Setting::Rotations => "--rotations",
        Setting::Alpha => "--alpha",
        Setting::Delta => "--delta",
        Setting::Gamma => "--gamma",
        Setting::OrdinalShape => "this --shape",
        Setting::UnlimitedSwaps => "--swaps without -k or -K",
    }))
}

/// The best that the CPU has, unless `SGREP_SIMD` asks for less.
pub fn instruction_set() -> Result<Isa> {
    match std::env::var("SGREP_SIMD") {
        Ok(name) if !name.is_empty() => {
            Isa::up_to(&name).ok_or_else(|| anyhow!("SGREP_SIMD is '{name}', but must be portable, avx2 or avx512"))
        }
        _ => Ok(Isa::best()),
    }
}

/// Fails with the first message whose condition holds.
pub fn refuse(clashes: &[(bool, &str)]) -> Result<()> {
    clashes.iter().find(|clash| clash.0).map_or(Ok(()), |clash| bail!("{}", clash.1))
}

pub fn refuse_clashes(flags: &Flags) -> Result<()> {
    let is_set = |budget: Option<Budget>| budget.is_some_and(|budget| budget != Budget::Fixed(0));
    let has_tolerance = flags.delta.or(flags.gamma).is_some();
    let has_edits = is_set(flags.edits) || flags.swaps;
    let is_ordinal = matches!(flags.shape, Some(Shape::Order | Shape::Cartesian));
    let is_fraction =
        |bound: Option<text::decimal::Decimal>| bound.and_then(|bound| bound.places()).is_some_and(|places| places > 0);
    let (numbers, sequences) = (flags.reads_numbers(), flags.reads_sequences());
    refuse(&[
        (flags.costs.is_some() && flags.edits.is_none(), "--costs prices the errors of -K; add a budget, such as -K 2"),
        (
            is_ordinal
                && (has_tolerance
                    || has_edits
                    || is_set(flags.mismatches)
                    || flags.alpha.is_some_and(|alpha| alpha > 0)),
            "--shape order and cartesian take no gaps or budget; --shape transposed does",
        ),
        (
            has_tolerance && has_edits,
            "--delta and --gamma cannot be combined with -K or --swaps; use -k to excuse symbols, or --alpha for extra ones",
        ),
        (
            flags.shape.is_some() && has_edits,
            "--shape cannot be combined with -K or --swaps; use -k to excuse numbers, or --alpha for extra ones",
        ),
        (
            !numbers && (is_fraction(flags.delta) || is_fraction(flags.gamma)),
            "code points differ by whole numbers; for a fraction in --delta or --gamma, add --numbers",
        ),
        (
            numbers && (sequences || flags.iupac || flags.prosite),
            "--numbers, --field and --shape cannot be combined with --fasta or the other flags for sequences",
        ),
        (numbers && flags.word_regexp, "-w has no meaning for numbers, which always match whole; leave it out"),
        (
            (numbers || sequences) && flags.multiline,
            "--multiline is for text; --fasta joins wrapped lines by itself, and --field reads down the rows",
        ),
        (
            (flags.field.is_some() || sequences) && flags.null_data,
            "-z cannot be combined with --fasta or --field, whose lines end with a line feed",
        ),
    ])
}

fn first_set<T: Copy>(choices: &[(bool, T)], otherwise: T) -> T {
    choices.iter().find(|choice| choice.0).map_or(otherwise, |choice| choice.1)
}

fn options(flags: &Flags) -> Options {
    let syntaxes = [
        (flags.reads_numbers(), Syntax::Numbers),
        (flags.fixed_strings, Syntax::Fixed),
        (flags.extended_regexp, Syntax::Extended),
        (flags.basic_regexp, Syntax::Basic),
        (flags.prosite, Syntax::Prosite),
    ];
    let alphabets = [
        (flags.iupac, Alphabet::Iupac),
        (flags.both_strands, Alphabet::Strands),
        (flags.reads_sequences() || flags.prosite, Alphabet::Residues),
        (flags.encoding == Encoding::None, Alphabet::Bytes),
    ];
    let whole = if flags.multiline { Edges::Line } else { Edges::Record };
    Options {
        syntax: first_set(&syntaxes, Syntax::Perl),
        case: first_set(&[(flags.ignore_case, Case::Ignored), (flags.smart_case, Case::Smart)], Case::Sensitive),
        alphabet: first_set(&alphabets, Alphabet::Unicode),
        edges: first_set(&[(flags.line_regexp, whole), (flags.word_regexp, Edges::Word)], Edges::Any),
        terminator: flags.terminator(),
        multiline: flags.multiline,
        in_sequences: flags.reads_sequences(),
        distance: distance(flags),
        rotations: flags.rotations,
        alpha: flags.alpha,
        unset_groups_are_empty: flags.unset_backrefs == UnsetBackrefs::Empty,
    }
}

fn distance(flags: &Flags) -> Distance {
    let edits = flags.edits.map(|budget| (budget, Prices::EDITS));
    let errors = edits.or(flags.mismatches.map(|budget| (budget, Prices::MISMATCHES)));
    let distance = Distance::of_errors(errors, flags.costs, flags.swaps);
    Distance { delta: flags.delta, gamma: flags.gamma, shape: flags.shape, ..distance }
}

/// A list in plain ASCII is not UTF-16, whatever `--encoding` says of the files that are searched.
fn read_patterns(path: &Path, encoding: Encoding) -> Result<Vec<u8>> {
    let plain = (encoding.is_wide() && path.is_file()).then(|| read_file(path, Encoding::Auto)).transpose()?;
    plain.filter(|text| text.is_ascii() && !text.contains(&0)).map_or_else(|| read_file(path, encoding), Ok)
}

fn sources(flags: &mut Flags, options: &Options) -> Result<Vec<Source>> {
    if flags.files || flags.type_list {
        return Ok(Vec::new());
    }
    if flags.pattern_is_file.is_empty() {
        if flags.operands.is_empty() {
            bail!(
                "no pattern was given\nusage: sgrep [OPTIONS] PATTERN [PATH...]\nsgrep -h shows examples, and sgrep --help every flag"
            );
        }
        flags.regexp.push(flags.operands.remove(0));
        flags.pattern_is_file.push(false);
    }
    let is_bytes = options.alphabet == Alphabet::Bytes;
    let decode = |bytes: &[u8]| {
        if is_bytes { bytes.iter().map(|&byte| char::from(byte)).collect() } else { text::to_string(bytes) }
    };
    let (mut typed, mut files, mut sources) = (flags.regexp.iter(), flags.file.iter(), Vec::new());
    for &is_file in &flags.pattern_is_file {
        if let Some(path) = is_file.then(|| files.next()).flatten() {
            sources.extend(read_list(
                &path.display().to_string(),
                &decode(&read_patterns(path, flags.encoding)?),
                options,
            )?);
        } else if let Some(pattern) = typed.next() {
            // As in grep, each line of a pattern is a pattern.
            let text = decode(pattern.as_encoded_bytes());
            let text = if options.syntax == Syntax::Numbers { text.trim() } else { &text };
            let parts = text.split(|character| character == '\n' && !flags.multiline && !text.starts_with("(?x)"));
            sources.extend(parts.map(Source::new));
        }
    }
    Ok(sources)
}
