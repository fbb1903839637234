//! Lists of patterns: one a line, FASTA, a table of names and sequences, or a `prosite.dat`.

use std::sync::Arc;

use super::sheet::{read_rows, with_bare_sequence};
use super::{Alphabet, Options, PatternText, Syntax, limits};
use crate::error::Error;

pub fn read_list(file: &str, contents: &str, options: &Options) -> Result<Vec<PatternText>, Error> {
    let file = Arc::<str>::from(file);
    let lines = contents.lines().zip(1..).map(|(text, line)| PatternText {
        text: text.to_owned(),
        name: None,
        origin: Some((file.clone(), line)),
    });
    let is_sequence = !matches!(options.alphabet, Alphabet::Unicode | Alphabet::Bytes);
    if options.syntax == Syntax::Prosite && contents.lines().any(|line| line.starts_with("ID   ")) {
        Ok(prosite_entries(lines))
    } else if is_sequence
        && contents.lines().find(|line| !is_aside(line)).is_some_and(|line| line.trim_start().starts_with('>'))
    {
        fasta_records(lines)
    } else {
        let keeps_empty = options.edges.are_lines() && options.syntax != Syntax::Numbers;
        let is_kept = |line: &str| if line.is_empty() { keeps_empty } else { !(is_sequence && is_aside(line)) };
        limits::check_count(contents.lines().filter(|line| is_kept(line)).take(limits::PATTERNS + 1).count())?;
        let kept = lines.filter(|line| is_kept(&line.text));
        if is_sequence { read_rows(kept) } else { Ok(kept.collect()) }
    }
}

/// Whether a line among sequences is blank or a comment.
fn is_aside(line: &str) -> bool {
    line.trim_start().chars().next().is_none_or(|first| matches!(first, ';' | '#'))
}

fn fasta_records(lines: impl Iterator<Item = PatternText>) -> Result<Vec<PatternText>, Error> {
    let mut records: Vec<PatternText> = Vec::new();
    for line in lines.filter(|line| !is_aside(&line.text)) {
        if let Some(header) = line.text.trim_start().strip_prefix('>') {
            let name = header.split_whitespace().next().map(str::to_owned);
            records.push(PatternText { text: String::new(), name, origin: line.origin });
        } else if let Some(record) = records.last_mut() {
            record.text.push_str(&line.text);
        }
    }
    records.into_iter().map(with_bare_sequence).collect()
}

/// The `PA` lines of each entry, named by its `AC` line. Profiles and rules have none, and are passed over.
fn prosite_entries(lines: impl Iterator<Item = PatternText>) -> Vec<PatternText> {
    let (mut entries, mut entry) = (Vec::new(), PatternText::default());
    for line in lines.chain([PatternText { text: "//".into(), ..PatternText::default() }]) {
        if let Some(accession) = line.text.strip_prefix("AC   ") {
            entry.name = Some(accession.trim().trim_end_matches(';').to_owned());
        } else if let Some(part) = line.text.strip_prefix("PA   ") {
            entry.text.push_str(part.trim());
            entry.origin = entry.origin.or(line.origin);
        } else if line.text.starts_with("//") {
            entries.extend(Some(std::mem::take(&mut entry)).filter(|entry| !entry.text.is_empty()));
        }
    }
    entries
}
