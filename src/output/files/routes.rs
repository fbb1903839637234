//! The files that a template names, and which of them a record goes to.

use std::collections::hash_map::Entry;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use bstr::ByteSlice;
use rustc_hash::FxHashMap;

use crate::output::record::{RecordKind, ShownRecord};
use crate::pattern::{PatternText, Query};
use crate::sys;

const PATTERN: &str = "{pattern}";
const MATE: &str = "{mate}";

/// A file of such a name must not get plain text.
const UNWRITTEN_FORMATS: [&str; 6] = [".bz2", ".xz", ".lz4", ".lzma", ".bgz", ".zip"];

/// The names that come before those of the patterns.
const RESERVED: [&str; 2] = ["unmatched", "ambiguous"];

/// Whose file a record goes to: an index into the names.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Recipient(usize);

impl Recipient {
    const UNMATCHED: Self = Self(0);
    const AMBIGUOUS: Self = Self(1);
}

/// A route is a recipient and a mate. Several share a file, where the template lacks a field.
#[derive(Clone)]
pub struct Routes {
    template: Vec<u8>,
    has_pattern: bool,
    /// How many mates have files of their own.
    mates: usize,
    /// Each is safe in a file's name.
    names: Vec<String>,
    recipient_of_branch: Vec<Recipient>,
    /// What stands between the records of a file.
    pub(super) separator: Vec<u8>,
}

impl Routes {
    pub fn new(template: &[u8], query: &Query, is_paired: bool) -> Result<Self> {
        let (has_pattern, has_mate) = (template.contains_str(PATTERN), template.contains_str(MATE));
        let literal = template.replace(PATTERN, "_").replace(MATE, "_");
        ensure!(
            literal.find_byteset("{}").is_none(),
            "'{}' has a field that --out does not know; it knows {PATTERN} and {MATE}",
            template.as_bstr()
        );
        ensure!(
            template.last().is_some_and(|last| !sys::is_separator(last)),
            "--out needs the name of a file, such as out/{PATTERN}.fq"
        );
        ensure!(
            !UNWRITTEN_FORMATS.iter().any(|extension| template.ends_with(extension.as_bytes())),
            "--out cannot compress as '{}' says; end the name with .gz or .zst, or pipe the output to a compressor",
            template.as_bstr()
        );
        let (names, recipients) = name_patterns(if has_pattern { &query.sources } else { &[] })?;
        let recipient_of_branch =
            query.branches.iter().filter_map(|branch| recipients.get(branch.pattern)).copied().collect();
        let mates = if has_mate && is_paired { 2 } else { 1 };
        Ok(Self { template: template.to_vec(), has_pattern, mates, names, recipient_of_branch, separator: Vec::new() })
    }

    /// The same routes, with any such line between the records of a file.
    pub fn parted_by(self, line: Option<Vec<u8>>) -> Self {
        Self { separator: line.map(|line| [&line[..], b"\n"].concat()).unwrap_or_default(), ..self }
    }

    /// Whether a record's file depends on its patterns.
    pub fn has_pattern(&self) -> bool {
        self.has_pattern
    }

    /// Both mates of a pair go to the same recipient.
    #[inline]
    pub fn route_of(&self, record: &ShownRecord) -> usize {
        let recipient = match record.kind {
            _ if !self.has_pattern || record.is_context => Recipient::UNMATCHED,
            RecordKind::Sequence { spans, mate, .. } => self.recipient(
                spans.iter().chain(mate.spans_of_other).map(|stranded| (stranded.span.branch, stranded.rank())),
            ),
            _ => self.recipient(record.spans.iter().map(|span| (span.branch, span.cost))),
        };
        route(recipient, if let RecordKind::Sequence { mate, .. } = record.kind { mate.index } else { 0 })
    }

    /// The recipient of a record that matches, given the branch and the rank of each span. The lowest rank is the best.
    fn recipient<R: Ord + Copy>(&self, spans: impl Iterator<Item = (u32, R)> + Clone) -> Recipient {
        let spans = spans.filter(|&(branch, _)| (branch as usize) < self.recipient_of_branch.len());
        let best = spans.clone().map(|(_, rank)| rank).min();
        let mut tied =
            spans.filter(|&(_, rank)| Some(rank) == best).map(|(branch, _)| self.recipient_of_branch[branch as usize]);
        match tied.next() {
            Some(first) if tied.all(|other| other == first) => first,
            // An empty match has no span to tell its pattern by.
            None if self.names.len() == RESERVED.len() + 1 => Recipient(RESERVED.len()),
            _ => Recipient::AMBIGUOUS,
        }
    }

    pub(super) fn file_count(&self) -> usize {
        self.mates * if self.has_pattern { self.names.len() } else { 1 }
    }

    pub(super) fn file_of(&self, route: usize) -> usize {
        route / 2 * self.mates + route % self.mates
    }

    pub(super) fn path(&self, file: usize) -> PathBuf {
        let mate = (file % self.mates + 1).to_string();
        sys::os_string(self.template.replace(MATE, mate).replace(PATTERN, &self.names[file / self.mates])).into()
    }

    pub(super) fn route_count(&self) -> usize {
        2 * self.names.len()
    }

    /// Each name with the route of its first mates, those of the patterns first.
    pub(super) fn first_mates(&self) -> impl Iterator<Item = (&str, usize)> {
        let named = (RESERVED.len()..self.names.len()).chain((0..RESERVED.len()).rev());
        named.map(|index| (self.names[index].as_str(), route(Recipient(index), 0)))
    }
}

/// `mate` counts from 0.
fn route(recipient: Recipient, mate: usize) -> usize {
    2 * recipient.0 + mate
}

/// The distinct names, and each pattern's recipient. Patterns with the very same name share one.
fn name_patterns(sources: &[PatternText]) -> Result<(Vec<String>, Vec<Recipient>)> {
    let (mut names, mut recipients) = (Vec::from(RESERVED.map(String::from)), Vec::new());
    let mut known = FxHashMap::default();
    for label in sources.iter().map(PatternText::label) {
        let name = safe_name(label);
        let file_name = if sys::NAMES_IGNORE_CASE { name.to_lowercase() } else { name.clone() };
        ensure!(
            !RESERVED.contains(&file_name.as_str()),
            "--out keeps the name '{name}' for itself; rename that pattern"
        );
        recipients.push(match known.entry(file_name) {
            Entry::Vacant(vacant) => {
                names.push(name);
                vacant.insert((label, Recipient(names.len() - 1))).1
            }
            Entry::Occupied(same) if same.get().0 == label => same.get().1,
            Entry::Occupied(other) => bail!(
                "the patterns '{:.60}' and '{label:.60}' would both be '{name:.60}' in the name of a file; rename one",
                other.get().0
            ),
        });
    }
    Ok((names, recipients))
}

/// Keeps letters, digits, `-`, `_` and inner dots, so that a name cannot lead out of its folder.
fn safe_name(label: &str) -> String {
    let safe = |(at, character): (usize, char)| match character {
        '.' if at > 0 && at + 1 < label.len() => '.',
        _ if character.is_alphanumeric() || character == '-' => character,
        _ => '_',
    };
    if label.is_empty() { "_".into() } else { label.char_indices().map(safe).collect() }
}
