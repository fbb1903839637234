//! Every warning: text that went unsearched, and likely slips.
//!
//! A warning names its cause and the flag that helps. It is said once a run, changes neither the output nor the exit
//! status, and `-s` hides it.

use std::fmt;

#[derive(Clone, Debug)]
pub enum Warning {
    Archive,
    ForeignArchive { format: &'static str },
    Pdf,
    OfficeDocument,
    UnmarkedEncoding { label: &'static str },
    BareCr,
    Junk { format: &'static str },
    NoBgzipEnd,
    LateNul,
    IndexUnused { fault: String },
    IndexRebuilt { fault: String },
    IndexFull,
    IndexOfOtherText,
    NoIndex,
    Unopened { packed: u64, documents: u64 },
    BudgetCoversPattern { pattern: String },
    SequencesAsLines,
    CodeAsLetter { pattern: String, code: char },
    NoLetter { pattern: String, character: char },
    DigitsAsCharacters { pattern: String },
    ShapeOfOneNumber { pattern: String },
    NoEffect { flags: Vec<&'static str>, mode: &'static str },
    PlainBraces { glob: String },
    MissingValues { column: String, count: usize, line: u64 },
    BlankRow { line: u64 },
    ConstantPattern { pattern: String },
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Archive => write!(formatter, "this is an archive; --decompress searches its members"),
            Self::ForeignArchive { format } => {
                write!(formatter, "this is in {format} format, which only a command given to --pre can open")
            }
            Self::Pdf => write!(formatter, "this is a PDF, whose text only a command given to --pre can extract"),
            Self::OfficeDocument => {
                write!(formatter, "this is an office document, whose text only a command given to --pre can extract")
            }
            Self::UnmarkedEncoding { label } => {
                let name = label[..6].to_uppercase();
                write!(formatter, "this looks like {name} without a byte-order mark; --encoding {label} reads it")
            }
            Self::BareCr => write!(
                formatter,
                "its lines end in a bare CR, so it is read as one line; convert it with tr '\\r' '\\n', in a pipe or under --pre"
            ),
            Self::Junk { format } => write!(
                formatter,
                "what follows the {format} data was not searched; --encoding none -a searches the raw bytes"
            ),
            Self::NoBgzipEnd => write!(formatter, "bgzip's end marker is missing, so the file may have been cut short"),
            Self::LateNul => write!(formatter, "it is binary further on, and that was not searched; -a searches it"),
            Self::IndexUnused { fault } => {
                write!(formatter, "this index {fault}, and is not used; --update-index builds it again")
            }
            Self::IndexRebuilt { fault } => write!(formatter, "this index {fault}, and is being replaced"),
            Self::IndexFull => {
                write!(
                    formatter,
                    "this is too large for one index, and the rest is left out; index its folders one by one"
                )
            }
            Self::IndexOfOtherText => {
                write!(formatter, "files are indexed as they are, and a search with --pre or --encoding uses no index")
            }
            Self::NoIndex => {
                write!(formatter, "it has no index of its own; --drop-index takes the path that was indexed")
            }
            &Self::Unopened { packed, documents } => {
                let kinds = [
                    (packed, "compressed file or archive", "compressed files or archives", "--decompress"),
                    (documents, "document or foreign archive", "documents or foreign archives", "--pre"),
                ];
                let counts = kinds.into_iter().filter(|kind| kind.0 > 0).map(|(count, one, many, flag)| {
                    format!("{count} {} (see {flag})", if count == 1 { one } else { many })
                });
                write!(formatter, "left unopened: {}", Vec::from_iter(counts).join(", and "))
            }
            Self::BudgetCoversPattern { pattern } => {
                write!(formatter, "the budget covers all of '{pattern:.60}', so every long enough line matches")
            }
            Self::SequencesAsLines => write!(
                formatter,
                "this file of sequences is searched line by line, so a match across a line break is missed; add --fasta"
            ),
            Self::CodeAsLetter { pattern, code } => write!(
                formatter,
                "the {code} in '{pattern:.60}' matches only the letter {code}; add --iupac to read it as a nucleotide code"
            ),
            Self::NoLetter { pattern, character } => write!(
                formatter,
                "the '{character}' in '{pattern:.60}' is no letter of a sequence, and matches nothing; \
                 to name a pattern, give -f lines of a name, a tab and the pattern"
            ),
            Self::DigitsAsCharacters { pattern } => write!(
                formatter,
                "'{pattern:.60}' is compared digit by digit, as characters; add --numbers to compare it by value"
            ),
            Self::ShapeOfOneNumber { pattern } => {
                write!(
                    formatter,
                    "'{pattern:.60}' is one number, whose shape every number has; give --shape two or more"
                )
            }
            Self::NoEffect { flags, mode } => {
                let verb = if flags.len() == 1 { "has" } else { "have" };
                write!(formatter, "{} {verb} no effect with {mode}", flags.join(", "))
            }
            Self::PlainBraces { glob } => {
                write!(formatter, "as in grep, the braces of '{glob}' stand for themselves; -g takes them as a choice")
            }
            Self::MissingValues { column, count, line } => write!(
                formatter,
                "in column {column}, {count} {} empty or not a number and cannot match; the first is on line {line}",
                if *count == 1 { "cell is" } else { "cells are" }
            ),
            Self::ConstantPattern { pattern } => write!(
                formatter,
                "'{pattern:.60}' is constant, so it has no shape to scale, and all that varies is equally far from it; \
                 --shape transposed with --delta finds stretches that are nearly flat"
            ),
            Self::BlankRow { line } => write!(
                formatter,
                "line {line} is empty and was passed over; if it is a missing value, write NA there, so that no match \
                 runs across it"
            ),
        }
    }
}
