//! What a search is asked to do.

use std::path::{Path, PathBuf};

use ignore::overrides::Override;

use super::keep::Keep;
use super::overhang::Overhangs;
use super::pruner::Pruner;
use super::selection::{Rules, Selection};
use super::slips::InputSlips;
use super::unsearched::Unopened;
use super::walking::Walking;
use crate::Matcher;
use crate::input::sequences::Letters;
use crate::input::table::{Fields, RowsOfGroup};
use crate::input::{Opening, Rewindable};
use crate::meta::{Needs, Searcher};
use crate::output::Output;
use crate::pattern::Cost;

/// What takes the place of a line.
pub enum Records {
    Lines,
    Sequences(Reads),
    Column(ColumnSearch),
}

pub struct ColumnSearch {
    pub fields: Fields,
    /// The rows of the first file that the pattern was taken from. No match may overlap them.
    pub left_out: Option<RowsOfGroup>,
}

/// How sequences are read, searched and cut.
pub struct Reads {
    pub letters: Letters,
    pub both_strands: bool,
    pub topology: Topology,
    pub keep: Option<Keep>,
    pub pairing: Option<Pairing>,
}

/// What a match may do at the edges of a sequence.
pub enum Topology {
    Linear,
    /// It may run off them.
    Overhanging(Box<Overhangs>),
    /// It may pass from the end to the start. A record has to be searched whole.
    Circular,
}

/// Which mates have to match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pairing {
    Any,
    Both,
    First,
    Second,
}

impl Pairing {
    /// The cost of a pair that matches, which is the lowest of its mates'.
    pub fn cost(self, first: Option<Cost>, second: Option<Cost>) -> Option<Cost> {
        match (first, second) {
            (Some(first), Some(second)) => Some(first.min(second)),
            _ if self == Self::Both => None,
            _ => first.or(second),
        }
    }
}

/// What to do with a file that has a NUL byte.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    /// Say that it matches, in place of its lines.
    Report,
    /// Take it as having no match.
    Unmatched,
    /// Leave it out altogether.
    Skip,
    Text,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Directories {
    Walk,
    Refuse,
    Skip,
}

/// A command whose output is searched in place of a file.
pub struct Preprocessor {
    pub program: PathBuf,
    /// Without any, it takes every file.
    pub globs: Override,
}

impl Preprocessor {
    pub(super) fn takes(&self, path: &Path) -> bool {
        !self.globs.matched(path, false).is_ignore()
    }
}

pub struct Settings {
    /// Without any, the working directory is walked and names are printed bare.
    pub paths: Vec<PathBuf>,
    /// The first of them, if it is a pipe whose start has been read already.
    pub opened: Option<Rewindable>,
    pub records: Records,
    /// Finds the lines that begin a record, if records may have several.
    pub record_start: Option<Matcher>,
    pub needs: Needs,
    /// Of the files of a walk. Named ones are always decompressed.
    pub opening: Opening,
    pub preprocessor: Option<Preprocessor>,
    pub walking: Walking,
    pub directories: Directories,
    pub binary: Binary,
    pub rules: Rules,
    /// Records of context.
    pub before: usize,
    pub after: usize,
    pub shows_names: Option<bool>,
    pub stdin_label: Vec<u8>,
    pub only_lists_files: bool,
    pub uses_indexes: bool,
    pub threads: usize,
}

impl Settings {
    pub(super) fn has_context(&self) -> bool {
        self.before > 0 || self.after > 0
    }

    /// Which mates have to match, if the paths are pairs.
    pub fn pairing(&self) -> Option<Pairing> {
        if let Records::Sequences(reads) = &self.records { reads.pairing } else { None }
    }

    /// How many files, or pairs of files, are named.
    pub fn named_inputs(&self) -> usize {
        self.paths.len() / if self.pairing().is_some() { 2 } else { 1 }
    }

    /// The paths that were named, or else the working directory.
    pub fn roots(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().map(PathBuf::as_path).chain(self.paths.is_empty().then_some(Path::new(".")))
    }
}

/// All that the threads share.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub settings: &'a Settings,
    pub matcher: &'a Matcher,
    pub output: &'a Output<'a>,
    pub selection: &'a Selection<'a>,
    pub unopened: &'a Unopened,
    pub slips: &'a InputSlips<'a>,
    pub pruner: Option<&'a Pruner<'a>>,
}

impl<'a> Search<'a> {
    pub(super) fn term_searchers(self) -> Vec<Searcher<'a>> {
        self.settings.rules.terms.iter().map(|term| term.matcher.searcher(term.needs)).collect()
    }

    /// Has a searcher use the lowest budget that misses no result of up to this cost.
    pub(super) fn narrow(self, searcher: &mut Searcher<'a>, ceiling: Cost) {
        let matcher = self.selection.matcher_within(self.matcher, ceiling);
        if !std::ptr::eq(&searcher.info().query, matcher.query()) {
            *searcher = matcher.searcher(self.settings.needs);
        }
    }
}
