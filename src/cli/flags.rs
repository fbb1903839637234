//! Every flag, defined once. The parser, `--help`, the man page and the completions all come from here.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgAction, Parser, ValueEnum, ValueHint};

use super::{manual, values};
use crate::input::Encoding;
use crate::meta::Engine;
use crate::pattern::{Budget, Prices, Shape};
use crate::text::decimal::Decimal;

const SYNTAXES: [&str; 5] = ["extended_regexp", "fixed_strings", "basic_regexp", "perl_regexp", "prosite"];
const CASES: [&str; 3] = ["ignore_case", "no_ignore_case", "smart_case"];
const BINARY: [&str; 3] = ["text", "skip_binary", "binary_files"];

#[derive(Parser, Debug)]
#[command(
    name = "sgrep",
    version,
    about = manual::ABOUT,
    long_about = manual::DESCRIPTION,
    override_usage = manual::USAGE,
    after_help = manual::closing_sections(),
    args_override_self = true,
    disable_help_flag = true,
    disable_version_flag = true,
    max_term_width = 100
)]
pub struct Flags {
    /// The pattern, unless -e or -f gives one, and then the files and directories to search.
    /// - is standard input, which is also the default unless -r is given or it is a terminal.
    #[arg(value_name = "PATTERN|PATH", value_hint = ValueHint::AnyPath)]
    pub operands: Vec<OsString>,

    /// Search for PATTERN. May be repeated, and may start with a dash.
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = "Patterns")]
    pub regexp: Vec<OsString>,
    /// Read patterns from FILE, one a line. With --fasta it may be FASTA, and with --prosite a prosite.dat.
    #[arg(short = 'f', long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Patterns")]
    pub file: Vec<PathBuf>,
    /// Take patterns as literal strings.
    #[arg(short = 'F', long, overrides_with_all = SYNTAXES, help_heading = "Patterns")]
    pub fixed_strings: bool,
    /// Take patterns as POSIX extended regular expressions.
    #[arg(short = 'E', long, overrides_with_all = SYNTAXES, help_heading = "Patterns")]
    pub extended_regexp: bool,
    /// Take patterns as POSIX basic regular expressions.
    #[arg(short = 'G', long, overrides_with_all = SYNTAXES, help_heading = "Patterns")]
    pub basic_regexp: bool,
    /// Use the default syntax, which is like Perl's and has gaps.
    #[arg(short = 'P', long, overrides_with_all = SYNTAXES, help_heading = "Patterns")]
    pub perl_regexp: bool,
    /// Ignore case.
    #[arg(short = 'i', long, overrides_with_all = CASES, help_heading = "Patterns")]
    pub ignore_case: bool,
    /// Mind case. This is the default.
    #[arg(long, alias = "case-sensitive", overrides_with_all = CASES, help_heading = "Patterns")]
    pub no_ignore_case: bool,
    /// Ignore case unless a pattern has an upper-case letter.
    #[arg(short = 'S', long, overrides_with_all = CASES, help_heading = "Patterns")]
    pub smart_case: bool,
    /// Match only spans with no word character on either side.
    #[arg(short = 'w', long, help_heading = "Patterns")]
    pub word_regexp: bool,
    /// Match only whole lines.
    #[arg(short = 'x', long, help_heading = "Patterns")]
    pub line_regexp: bool,
    /// Let matches and errors cross line breaks. Each input is then held whole.
    #[arg(long, help_heading = "Patterns")]
    pub multiline: bool,
    /// What a reference to a group that has captured nothing does.
    #[arg(long, value_name = "MEANING", default_value = "fail", help_heading = "Patterns")]
    pub unset_backrefs: UnsetBackrefs,

    /// Allow N substituted characters. N% is a share of each pattern's length.
    #[arg(short = 'k', long, value_name = "N", value_parser = values::budget, allow_negative_numbers = true, help_heading = "Approximate search")]
    pub mismatches: Option<Budget>,
    /// Allow N insertions, deletions and substitutions. N% is a share of each pattern's length.
    #[arg(short = 'K', long, value_name = "N", value_parser = values::budget, allow_negative_numbers = true, help_heading = "Approximate search")]
    pub edits: Option<Budget>,
    /// With -K, the price of each kind of error, as in ins=1,del=2,sub=1,swap=1. A kind not named is forbidden.
    #[arg(long, value_name = "PRICES", value_parser = values::prices, help_heading = "Approximate search")]
    pub costs: Option<Prices>,
    /// Let two neighbours change places: at a cost of 1 with -k or -K, and otherwise any number of times.
    #[arg(long, help_heading = "Approximate search")]
    pub swaps: bool,
    /// Match any circular shift of the pattern.
    #[arg(long, help_heading = "Approximate search")]
    pub rotations: bool,
    /// Allow up to N other symbols between all neighbours of the pattern.
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = "Approximate search")]
    pub alpha: Option<u32>,
    /// Keep only the lines of the lowest cost in all the input.
    #[arg(long, help_heading = "Approximate search")]
    pub best: bool,
    /// Drop spans that cost less than N, and lines that are left with none.
    #[arg(long, value_name = "N", value_parser = values::amount, allow_negative_numbers = true, help_heading = "Approximate search")]
    pub min_cost: Option<Decimal>,
    /// Show the best span for each pattern and end, though they overlap.
    #[arg(long, help_heading = "Approximate search")]
    pub overlapping: bool,
    /// Print the cost before the text.
    #[arg(long, help_heading = "Approximate search")]
    pub show_cost: bool,

    /// Search the records of FASTA or FASTQ in place of lines.
    #[arg(long, help_heading = "Sequences")]
    pub fasta: bool,
    /// Also search the reverse complement. Implies --fasta.
    #[arg(long, help_heading = "Sequences")]
    pub both_strands: bool,
    /// Read the pattern's letters as IUPAC nucleotide codes.
    #[arg(long, help_heading = "Sequences")]
    pub iupac: bool,
    /// Take patterns in PROSITE syntax.
    #[arg(long, overrides_with_all = SYNTAXES, help_heading = "Sequences")]
    pub prosite: bool,
    /// Print a BED row for each span: record, start, end, pattern, cost and strand. Implies --fasta.
    #[arg(long, help_heading = "Sequences")]
    pub bed: bool,

    /// Take the pattern and each line as a series of numbers.
    #[arg(long, help_heading = "Numbers")]
    pub numbers: bool,
    /// Search one column of a CSV or TSV file, given by name or by number from 1. Implies --numbers.
    #[arg(long, value_name = "COLUMN", help_heading = "Numbers")]
    pub field: Option<String>,
    /// Let each number, or code point, differ from the pattern's by up to D.
    #[arg(long, value_name = "D", value_parser = values::amount, allow_negative_numbers = true, help_heading = "Numbers")]
    pub delta: Option<Decimal>,
    /// Let the differences sum to at most G.
    #[arg(long, value_name = "G", value_parser = values::amount, allow_negative_numbers = true, help_heading = "Numbers")]
    pub gamma: Option<Decimal>,
    /// Match the pattern plus any constant, in the same order of sizes, or with the same Cartesian tree.
    /// Implies --numbers.
    #[arg(long, value_name = "KIND", value_parser = values::one_of(&values::SHAPES), help_heading = "Numbers")]
    pub shape: Option<Shape>,

    /// Select the lines that do not match.
    #[arg(short = 'v', long, help_heading = "What to print")]
    pub invert_match: bool,
    /// Stop after N selected lines of each file.
    #[arg(short = 'm', long, value_name = "N", allow_negative_numbers = true, help_heading = "What to print")]
    pub max_count: Option<i64>,
    /// Print how many lines each file has selected.
    #[arg(short = 'c', long, overrides_with = "count_matches", help_heading = "What to print")]
    pub count: bool,
    /// Print how many spans each file has.
    #[arg(long, help_heading = "What to print")]
    pub count_matches: bool,
    /// Print the names of the files with a selected line.
    #[arg(short = 'l', long, overrides_with = "files_without_match", help_heading = "What to print")]
    pub files_with_matches: bool,
    /// Print the names of the files without one.
    #[arg(short = 'L', long, help_heading = "What to print")]
    pub files_without_match: bool,
    /// Print each span on a line of its own.
    #[arg(short = 'o', long, help_heading = "What to print")]
    pub only_matching: bool,
    /// Print nothing, and stop at the first selected line.
    #[arg(short = 'q', long, alias = "silent", help_heading = "What to print")]
    pub quiet: bool,
    /// Print each pattern that occurs, as soon as it is first seen. With -v, those that never do.
    #[arg(long, help_heading = "What to print")]
    pub which: bool,
    /// Print ripgrep's JSON Lines, with a cost and a pattern index for each submatch.
    #[arg(long, help_heading = "What to print")]
    pub json: bool,
    /// Print file:line:column:text for each span.
    #[arg(long, help_heading = "What to print")]
    pub vimgrep: bool,
    /// Print TEXT in place of each span. $0 is the span, and $1 or $name a group.
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = "What to print")]
    pub replace: Option<OsString>,
    /// Print counts of matches, files and bytes at the end.
    #[arg(long, help_heading = "What to print")]
    pub stats: bool,

    /// Print N lines after each selected one.
    #[arg(short = 'A', long, value_name = "N", allow_negative_numbers = true, help_heading = "Context")]
    pub after_context: Option<usize>,
    /// Print N lines before each selected one.
    #[arg(short = 'B', long, value_name = "N", allow_negative_numbers = true, help_heading = "Context")]
    pub before_context: Option<usize>,
    /// Print N lines on each side. -NUM, as in -3, does the same.
    #[arg(short = 'C', long, value_name = "N", allow_negative_numbers = true, help_heading = "Context")]
    pub context: Option<usize>,
    /// Print every line, as context if it is not selected.
    #[arg(long, alias = "passthrough", help_heading = "Context")]
    pub passthru: bool,
    /// Print TEXT between groups of lines, in place of --.
    #[arg(
        long,
        value_name = "TEXT",
        allow_hyphen_values = true,
        overrides_with = "no_group_separator",
        help_heading = "Context"
    )]
    pub group_separator: Option<OsString>,
    /// Print nothing between groups of lines.
    #[arg(long, help_heading = "Context")]
    pub no_group_separator: bool,

    /// Print line numbers. This is the default on a terminal.
    #[arg(short = 'n', long, overrides_with = "no_line_number", help_heading = "How to print")]
    pub line_number: bool,
    /// Print no line numbers.
    #[arg(short = 'N', long, help_heading = "How to print")]
    pub no_line_number: bool,
    /// Print the column of the first span, in bytes from 1. Implies -n.
    #[arg(long, help_heading = "How to print")]
    pub column: bool,
    /// Print the byte offset of each line, or with -o of each span.
    #[arg(short = 'b', long, help_heading = "How to print")]
    pub byte_offset: bool,
    /// Print file names. This is the default for more than one file.
    #[arg(short = 'H', long, overrides_with = "no_filename", help_heading = "How to print")]
    pub with_filename: bool,
    /// Print no file names. Without a pattern, -h prints a short help.
    #[arg(short = 'h', long, help_heading = "How to print")]
    pub no_filename: bool,
    /// Print each file's name once, above its lines. This is the default on a terminal.
    #[arg(long, overrides_with = "no_heading", help_heading = "How to print")]
    pub heading: bool,
    /// Print the file's name on each line.
    #[arg(long, help_heading = "How to print")]
    pub no_heading: bool,
    /// Call standard input NAME.
    #[arg(long, value_name = "NAME", help_heading = "How to print")]
    pub label: Option<OsString>,
    /// End each file name with a NUL byte, for xargs -0.
    #[arg(short = 'Z', long, help_heading = "How to print")]
    pub null: bool,
    /// Print a note in place of any line longer than N bytes.
    #[arg(short = 'M', long, value_name = "N", help_heading = "How to print")]
    pub max_columns: Option<usize>,
    /// When to use colour. auto means on a terminal, unless NO_COLOR is set.
    #[arg(long, alias = "colour", value_name = "WHEN", num_args = 0..=1, require_equals = true, default_value = "auto", default_missing_value = "auto", help_heading = "How to print")]
    pub color: When,
    /// Write each result at once. Results from a pipe always are.
    #[arg(long, help_heading = "How to print")]
    pub line_buffered: bool,
    /// Say nothing of files that cannot be read. The exit status still tells.
    #[arg(short = 's', long, help_heading = "How to print")]
    pub no_messages: bool,
    /// Show no progress on a terminal during a long search.
    #[arg(long, help_heading = "How to print")]
    pub no_progress: bool,

    /// Walk directories as GNU grep does: every file, hidden, ignored or binary.
    #[arg(short = 'r', long, help_heading = "Which files")]
    pub recursive: bool,
    /// As -r, and follow links.
    #[arg(short = 'R', long, help_heading = "Which files")]
    pub dereference_recursive: bool,
    /// What to do with a directory that is named. read makes it an error, and recurse is -r.
    #[arg(short = 'd', long, value_name = "ACTION", overrides_with_all = ["recursive"], help_heading = "Which files")]
    pub directories: Option<DirectoryAction>,
    /// Search only files whose name matches GLOB.
    #[arg(long, value_name = "GLOB", help_heading = "Which files")]
    pub include: Vec<String>,
    /// Skip files whose name matches GLOB.
    #[arg(long, value_name = "GLOB", help_heading = "Which files")]
    pub exclude: Vec<String>,
    /// Skip directories whose name matches GLOB.
    #[arg(long, value_name = "GLOB", help_heading = "Which files")]
    pub exclude_dir: Vec<String>,
    /// Walk only paths that match GLOB, written as in .gitignore. With ! before it, skip them.
    #[arg(short = 'g', long, value_name = "GLOB", help_heading = "Which files")]
    pub glob: Vec<String>,
    /// Walk only files of this type.
    #[arg(short = 't', long = "type", value_name = "TYPE", help_heading = "Which files")]
    pub file_type: Vec<String>,
    /// Skip files of this type.
    #[arg(long, value_name = "TYPE", help_heading = "Which files")]
    pub type_not: Vec<String>,
    /// Define a type, as in web:*.html.
    #[arg(long, value_name = "TYPE:GLOB", help_heading = "Which files")]
    pub type_add: Vec<String>,
    /// List the types, and exit.
    #[arg(long, help_heading = "Which files")]
    pub type_list: bool,
    /// Walk hidden files too.
    #[arg(long, help_heading = "Which files")]
    pub hidden: bool,
    /// Pay no heed to .gitignore, .ignore and .rgignore.
    #[arg(long, help_heading = "Which files")]
    pub no_ignore: bool,
    /// Once, --no-ignore. Twice, also --hidden. Three times, also binary files.
    #[arg(short = 'u', long, action = ArgAction::Count, help_heading = "Which files")]
    pub unrestricted: u8,
    /// Follow links in a walk.
    #[arg(long, help_heading = "Which files")]
    pub follow: bool,
    /// Go at most N directories deep.
    #[arg(long, value_name = "N", help_heading = "Which files")]
    pub max_depth: Option<usize>,
    /// In a walk, skip files larger than SIZE, which may end in K, M or G.
    #[arg(long, value_name = "SIZE", value_parser = values::size, help_heading = "Which files")]
    pub max_filesize: Option<u64>,
    /// The order of the files of a walk. They are searched in parallel either way.
    #[arg(long, value_name = "ORDER", default_value = "none", help_heading = "Which files")]
    pub sort: Order,
    /// List the files that would be searched, and exit.
    #[arg(long, help_heading = "Which files")]
    pub files: bool,

    /// Print the lines of binary files too.
    #[arg(short = 'a', long, overrides_with_all = BINARY, help_heading = "How to read")]
    pub text: bool,
    /// Take binary files as having no match.
    #[arg(short = 'I', overrides_with_all = BINARY, help_heading = "How to read")]
    pub skip_binary: bool,
    /// How to treat a file with a NUL byte. text is -a, and without-match is -I.
    #[arg(long, value_name = "KIND", overrides_with_all = BINARY, help_heading = "How to read")]
    pub binary_files: Option<BinaryFiles>,
    /// Lines end with a NUL byte, in the input and the output.
    #[arg(short = 'z', long, help_heading = "How to read")]
    pub null_data: bool,
    /// The encoding of files without a byte-order mark, such as utf-16le or koi8-r. none makes each byte a character.
    #[arg(long, value_name = "LABEL", value_parser = Encoding::from_label, default_value = "auto", help_heading = "How to read")]
    pub encoding: Encoding,
    /// Unpack gzip, zstd, xz and bzip2 in a walk too. Named files and standard input always are.
    #[arg(long, help_heading = "How to read")]
    pub decompress: bool,
    /// Read large files, and do not map them.
    #[arg(long, help_heading = "How to read")]
    pub no_mmap: bool,

    /// Exit with 0, not 1, when nothing is selected.
    #[arg(long, help_heading = "Running")]
    pub allow_no_match: bool,
    /// Use N threads. 0 means one for each core.
    #[arg(short = 'j', long, value_name = "N", default_value_t = 0, help_heading = "Running")]
    pub threads: usize,
    /// Print the plan, and exit.
    #[arg(long, help_heading = "Running")]
    pub explain: bool,
    /// Use this engine. All give the same output.
    #[arg(long, value_name = "NAME", value_parser = values::one_of(&Engine::NAMED), help_heading = "Running")]
    pub engine: Option<Engine>,
    /// The steps that backtracking may take on a line, for each 100,000 characters of it.
    #[arg(long, value_name = "STEPS", default_value_t = 10_000_000, help_heading = "Running")]
    pub backtrack_limit: usize,
    /// Do not read the file that SGREP_CONFIG_PATH names.
    #[arg(long, help_heading = "Running")]
    pub no_config: bool,
    /// Print the man page or the completions for a shell, and exit.
    #[arg(long, value_name = "WHAT", help_heading = "Running")]
    pub generate: Option<Generated>,
    /// Print this help.
    #[arg(long, action = ArgAction::HelpLong, help_heading = "Running")]
    pub help: Option<bool>,
    /// Print the version.
    #[arg(short = 'V', long, action = ArgAction::Version, help_heading = "Running")]
    pub version: Option<bool>,

    /// For each -e and -f in the order given, whether it is an -f.
    #[arg(skip)]
    pub pattern_is_file: Vec<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum UnsetBackrefs {
    Fail,
    Empty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum When {
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
    #[value(aliases = ["yes", "force", "ansi"])]
    Always,
    #[value(aliases = ["no", "none"])]
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum DirectoryAction {
    Read,
    Skip,
    Recurse,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum BinaryFiles {
    Binary,
    Text,
    WithoutMatch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Order {
    None,
    Path,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Generated {
    Man,
    Bash,
    Zsh,
    Fish,
    Powershell,
}

impl Flags {
    pub fn reads_sequences(&self) -> bool {
        self.fasta || self.bed || self.both_strands
    }

    pub fn reads_numbers(&self) -> bool {
        self.numbers || self.field.is_some() || self.shape.is_some()
    }

    pub fn walks_like_grep(&self) -> bool {
        self.recursive || self.dereference_recursive || self.directories == Some(DirectoryAction::Recurse)
    }

    pub fn has_context(&self) -> bool {
        self.context.or(self.before_context).or(self.after_context).is_some()
    }

    pub fn terminator(&self) -> u8 {
        if self.null_data { 0 } else { b'\n' }
    }
}
