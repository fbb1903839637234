//! Refuses flags that do not go together.

use anyhow::{Result, bail};

use super::arguments::{Arguments, Counted};
use crate::input::Encoding;
use crate::pattern::{Budget, Leniency, Shape, Syntax};
use crate::search::Keep;
use crate::text::decimal::Decimal;

pub fn refuse(args: &Arguments) -> Result<()> {
    match in_query(args).or_else(|| in_reads(args)).or_else(|| in_output(args)).or_else(|| in_choice(args)) {
        None => Ok(()),
        Some(clash) if args.configured.is_empty() => bail!(clash),
        Some(clash) => {
            let added = args.configured.join(" ".as_ref());
            bail!("{clash}\nSGREP_CONFIG_PATH adds {}, which --no-config leaves out", added.display())
        }
    }
}

/// The first message whose condition holds.
fn first(clashes: &[(bool, &'static str)]) -> Option<&'static str> {
    clashes.iter().find(|clash| clash.0).map(|clash| clash.1)
}

fn in_query(args: &Arguments) -> Option<&'static str> {
    let is_set = |budget: Option<Budget>| budget.is_some_and(|budget| budget != Budget::Fixed(0));
    let has_tolerance = args.delta.or(args.gamma).is_some();
    let has_edits = is_set(args.edits) || args.swaps;
    let (has_errors, has_alpha) = (has_edits || is_set(args.mismatches), args.alpha.is_some_and(|alpha| alpha > 0));
    let is_scaled = args.shape == Some(Shape::Scaled);
    let is_ordinal = matches!(args.shape, Some(Shape::Order | Shape::Cartesian));
    let is_fraction = |bound: Option<Decimal>| bound.and_then(|bound| bound.places()).is_some_and(|places| places > 0);
    let (numbers, sequences) = (args.reads_numbers(), args.reads_sequences());
    let Leniency { fold, prose, ignored_chars, alike } = &args.leniency;
    let is_lenient = *fold || *prose || !ignored_chars.is_empty() || !alike.is_empty();
    first(&[
        (
            args.costs.is_some()
                && args.edits.is_none()
                && (args.top.is_none() || args.mismatches.is_some() || numbers || has_tolerance || args.swaps),
            "--costs prices the errors of -K; add a budget, such as -K 2",
        ),
        (
            is_ordinal && (has_tolerance || has_errors || has_alpha),
            "--shape order and cartesian take no gaps or budget; --shape transposed does",
        ),
        (
            is_scaled && (args.delta.is_some() || has_errors || has_alpha),
            "--shape scaled measures one distance, and takes no gaps, -k, -K or --delta; bound it with --gamma, or use --top",
        ),
        (
            is_scaled && args.gamma.is_none() && args.top.is_none(),
            "--shape scaled needs --top N for the N nearest, or --gamma G for all within G",
        ),
        (
            has_tolerance && has_edits,
            "--delta and --gamma cannot be combined with -K or --swaps; use -k to excuse symbols, or --alpha for extra ones",
        ),
        (
            args.shape.is_some() && has_edits && has_alpha,
            "--shape transposed takes no gaps with -K, which already allows extra numbers; leave out --alpha, or use -k",
        ),
        (
            args.shape.is_some() && args.swaps && !is_set(args.edits),
            "--shape transposed takes --swaps only with a budget of edits, such as -K 2",
        ),
        (
            !numbers && (is_fraction(args.delta) || is_fraction(args.gamma)),
            "code points differ by whole numbers; for a fraction in --delta or --gamma, add --numbers",
        ),
        (
            numbers && (sequences || args.iupac || args.syntax == Some(Syntax::Prosite)),
            "--numbers, --field and --shape cannot be combined with --fasta or the other flags for sequences",
        ),
        (
            (numbers || sequences) && (is_lenient || args.subword),
            "--fold, --prose, --ignore-chars, --alike and --subword are for text; numbers have --delta, and sequences \
             have --iupac and classes such as [IL]",
        ),
        (
            args.encoding() == Encoding::None && is_lenient,
            "--fold, --prose, --ignore-chars and --alike read characters, so they cannot be combined with --encoding none; \
             name the encoding, or leave it out",
        ),
        (
            args.group_by.is_some() && args.field.is_none(),
            "--group-by sorts the rows of a table; name its numbers with --field",
        ),
        (
            args.like.is_some() && !args.patterns.is_empty(),
            "--like gives the pattern, so it cannot be combined with -e or -f",
        ),
        (numbers && args.word_regexp, "-w has no meaning for numbers, which always match whole; leave it out"),
        (
            (numbers || sequences) && args.record_start.is_some(),
            "--record-start is for text; --fasta finds its records by itself, and --field reads down the rows",
        ),
        (
            (numbers || sequences) && args.multiline,
            "--multiline is for text; --fasta joins wrapped lines by itself, and --field reads down the rows",
        ),
        (
            (args.field.is_some() || sequences) && args.null_data,
            "-z cannot be combined with --fasta or --field, whose lines end with a line feed",
        ),
    ])
}

fn in_reads(args: &Arguments) -> Option<&'static str> {
    let summarises = args.count.is_some() || args.list.is_some() || args.which || args.quiet;
    let shows_spans = args.only_matching || args.bed || args.json || args.format.is_some();
    let stdin_twice = args.operands.as_chunks().0.iter().any(|[first, second]| first == "-" && second == "-");
    let cuts_by_all = matches!(args.keep, Some(Keep::Before | Keep::After));
    let reshapes = args.rotations || args.alpha.is_some() || args.delta.or(args.gamma).is_some();
    first(&[
        (
            args.keep.is_some() && (summarises || shows_spans),
            "--keep prints records, so it cannot be combined with -c, -l, -L, -q, -o, --which, --bed, --format or --json; \
             pipe the records to a second sgrep for those",
        ),
        (
            args.keep.is_some() && args.invert_match,
            "--keep cannot be combined with -v: records that do not match have nothing to cut by; --passthru prints them too",
        ),
        (
            args.reads_sequences() && args.context.passthru && shows_spans,
            "--passthru prints whole sequences, so it cannot be combined with -o, --bed, --format or --json; -v lists the others",
        ),
        (
            args.overhang.is_some() && args.circular,
            "--overhang cannot be combined with --circular: a circle has no end to run off",
        ),
        (
            args.overhang.is_some() && (reshapes || args.overlapping),
            "--overhang cannot be combined with --rotations, --alpha, --delta, --gamma or --overlapping; -k and -K work",
        ),
        (
            args.overhang.is_some() && args.has_terms(),
            "--overhang cannot be combined with --and or --not; select the records by those first, and pipe them in",
        ),
        (
            args.paired.is_some() && (args.operands.is_empty() || args.operands.len() % 2 == 1 || args.files),
            "--paired needs an even number of files: each file of first mates, and after it that of their second mates",
        ),
        (
            args.top.is_some() && (args.paired.is_some() || args.overhang.is_some() || cuts_by_all),
            "--top cannot be combined with --paired, --overhang, or --keep before or after; --best keeps the cheapest",
        ),
        (
            args.paired.is_some() && stdin_twice,
            "--paired cannot read both mates from standard input; name a file or a pipe for one",
        ),
        (
            args.out.is_some() && (summarises || args.json || args.files || args.has_context()),
            "--out writes records, so it cannot be combined with -c, -l, -L, -q, -A, -B, -C, --which, --json or --files; --stats counts them",
        ),
    ])
}

fn in_output(args: &Arguments) -> Option<&'static str> {
    let summarises = args.count.is_some() || args.list.is_some();
    let has_context = args.has_context() || args.context.passthru;
    let (sequences, column) = (args.reads_sequences(), args.field.is_some());
    first(&[
        (
            args.index_action.is_some() && (!args.patterns.is_empty() || args.files || args.explain),
            "--update-index and --drop-index take only paths, and do not search; leave out -e, -f, --files and --explain",
        ),
        (args.best && args.invert_match, "--best cannot be combined with -v: lines that do not match have no cost"),
        (args.best && args.context.passthru, "--best cannot be combined with --passthru; use -C for context"),
        (
            args.show_cost && args.invert_match,
            "--show-cost cannot be combined with -v: lines that do not match have no cost",
        ),
        (
            args.which && (args.list.is_some() || args.json || args.bed || args.vimgrep || args.best),
            "--which prints only patterns, so it cannot be combined with -l, -L, --json, --bed, --vimgrep or --best",
        ),
        (
            args.json && (summarises || args.bed),
            "--json cannot be combined with -c, -l, -L or --bed; choose one form of output",
        ),
        (
            args.bed && args.invert_match,
            "--bed cannot be combined with -v: records that do not match have no spans; use --fasta -v",
        ),
        (
            column && args.invert_match && !args.which,
            "--field cannot be combined with -v: it selects runs of rows, not single ones",
        ),
        (
            sequences && args.has_context() || column && has_context,
            "context is counted in lines, so -A, -B and -C cannot be combined with --fasta or --field, nor --passthru with --field",
        ),
        (
            (sequences || column) && args.replace.is_some(),
            "--replace works on lines, so it cannot be combined with --fasta or --field",
        ),
        (sequences && args.vimgrep, "--vimgrep cannot be combined with --fasta; --bed prints a row for each span"),
    ])
}

fn in_choice(args: &Arguments) -> Option<&'static str> {
    let (top, format) = (args.top.is_some(), args.format.is_some());
    let has_other_form = args.count.is_some() || args.list.is_some() || args.json || args.bed || args.vimgrep;
    first(&[
        (
            top && args.best,
            "--top cannot be combined with --best; --best alone keeps all the results of the lowest cost",
        ),
        (
            args.which && (args.count == Some(Counted::Spans) || args.count.is_some() && args.invert_match),
            "--which -c counts the lines of each pattern, so it cannot be combined with -v or --count-matches; \
             --format '{pattern}' prints a row for each span",
        ),
        (
            args.field.is_some() && (args.has_terms() || !args.except.is_empty() || !args.comparisons.is_empty()),
            "a column is one series, so --field cannot be combined with --and, --not, --except or --where; \
             --format prints cells that another tool can filter by",
        ),
        (
            top && args.invert_match,
            "--top cannot be combined with -v: lines that do not match have no cost; --not leaves lines out",
        ),
        (
            top && args.which,
            "--top cannot be combined with --which; --format '{pattern}' names the pattern of each result",
        ),
        (
            top && (args.context.passthru || args.stop_on_nonmatch),
            "--top puts lines in another order, so it cannot be combined with --passthru or --stop-on-nonmatch; -C works",
        ),
        (
            format && (has_other_form || args.which || args.replace.is_some()),
            "--format cannot be combined with -c, -l, -L, --json, --bed, --vimgrep, --which or --replace; choose one form of output",
        ),
        (
            format && (args.invert_match || args.has_context() || args.context.passthru),
            "--format prints only spans, so it cannot be combined with -v, -A, -B, -C or --passthru; {text} is a span's line",
        ),
    ])
}
