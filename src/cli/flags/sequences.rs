//! The flags for DNA, RNA and proteins.

use crate::cli::flag::{Flag, FlagGroup};
use crate::pattern::Syntax;

pub const GROUP: FlagGroup = FlagGroup { title: "Sequences", row: "Other data", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(&["--fasta"], "Search the records of FASTA or FASTQ in place of lines.")
        .switch(|args| args.fasta = true)
        .brief(""),
    Flag::new(&["--both-strands"], "Also search the reverse complement. Implies --fasta.")
        .switch(|args| args.both_strands = true)
        .brief(""),
    Flag::new(&["--iupac"], "Read the pattern's letters as IUPAC nucleotide codes.")
        .switch(|args| args.iupac = true)
        .brief(""),
    Flag::new(&["--prosite"], "Take patterns in PROSITE syntax.").switch(|args| args.syntax = Some(Syntax::Prosite)),
    Flag::new(
        &["--bed"],
        "Print a BED row for each span: record, start, end, pattern, cost and strand. Implies --fasta.",
    )
    .switch(|args| args.bed = true),
];
