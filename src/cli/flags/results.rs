//! The flags that say which results are kept, and what is printed for them.

use crate::cli::arguments::{Counted, Listed};
use crate::cli::flag::{Flag, FlagGroup};

pub const GROUP: FlagGroup = FlagGroup { title: "What to print", row: "Output", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["-v", "--invert-match"], "Select the lines that do not match.")
        .toggle("--no-invert-match", |args, on| args.invert_match = on)
        .brief("invert"),
    Flag::new(&["-m", "--max-count"], "Stop after N selected lines of each file.")
        .value("N", |args, value| value.store(&mut args.max_count)),
    Flag::new(&["--stop-on-nonmatch"], "Leave a file at the first line that is not selected after one that is.")
        .switch(|args| (args.stop_on_nonmatch, args.multiline) = (true, false)),
    Flag::new(&["-c", "--count"], "Print how many lines each file has selected.")
        .switch(|args| args.count = Some(Counted::Records))
        .brief("count"),
    Flag::new(&["--count-matches"], "Print how many spans each file has.")
        .switch(|args| args.count = Some(Counted::Spans)),
    Flag::new(&["--include-zero"], "Print a count of 0 for the files of a walk too.")
        .toggle("--no-include-zero", |args, on| args.include_zero = on),
    Flag::new(&["-l", "--files-with-matches"], "Print the names of the files with a selected line.")
        .switch(|args| args.list = Some(Listed::WithMatches))
        .brief("files"),
    Flag::new(&["-L", "--files-without-match"], "Print the names of the files without a selected line.")
        .switch(|args| args.list = Some(Listed::WithoutMatch)),
    Flag::new(&["-o", "--only-matching"], "Print each span on a line of its own.")
        .switch(|args| args.only_matching = true)
        .brief("spans"),
    Flag::new(&["-q", "--quiet", "--silent"], "Print nothing, and stop at the first selected line.")
        .switch(|args| args.quiet = true),
    Flag::new(
        &["--which"],
        "Print each pattern that occurs, as soon as it is first seen. With -v, those that never do. With -c, each pattern \
         after the count of lines that it would select alone.",
    )
    .switch(|args| args.which = true),
    Flag::new(&["--json"], "Print ripgrep's JSON Lines, with a cost and a pattern index for each submatch.")
        .toggle("--no-json", |args, on| args.json = on)
        .brief(""),
    Flag::new(&["--vimgrep"], "Print file:line:column:text for each span.").switch(|args| args.vimgrep = true),
    Flag::new(
        &["--format"],
        "Print a row for each span, with each pattern picking its own. The fields are {path} {line} {column} {offset} \
         {text} {match} {cost} {pattern} {cigar} and groups by number or name; with --fasta {id} {start} {end} \
         {strand}; and with --field {first.COLUMN} and {last.COLUMN}.",
    )
    .value("TEMPLATE", |args, value| value.store(&mut args.format)),
    Flag::new(&["--replace"], "Print TEXT in place of each span. $0 is the span, and $1 or $name a group.")
        .value("TEXT", |args, value| value.store(&mut args.replace)),
    Flag::new(&["--stats"], "Print counts of matches, files and bytes at the end.")
        .toggle("--no-stats", |args, on| args.stats = on),
];
