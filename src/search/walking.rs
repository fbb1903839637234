//! Which files a walk takes.

use std::path::Path;

use globset::GlobMatcher;
use ignore::overrides::Override;
use ignore::types::Types;
use ignore::{DirEntry, WalkBuilder};

pub struct Walking {
    /// Whether this is ripgrep's kind of walk, which leaves out binary files and counts of zero.
    pub is_filtered: bool,
    pub honours_ignore_files: bool,
    pub skips_hidden: bool,
    pub skips_binary: bool,
    pub follows_links: bool,
    pub unpacks: bool,
    pub is_sorted: bool,
    pub max_depth: Option<usize>,
    pub max_filesize: Option<u64>,
    pub globs: Override,
    /// Even an empty one asks the system for its count of cores, which slows the start of every run.
    pub types: Option<Types>,
    pub names: NameFilter,
}

/// GNU grep's `--include`, `--exclude` and `--exclude-dir`.
#[derive(Clone, Default)]
pub struct NameFilter {
    /// In the order given, each with whether it includes.
    pub files: Vec<(GlobMatcher, bool)>,
    pub excluded_directories: Vec<GlobMatcher>,
}

impl NameFilter {
    /// The last glob that matches decides. If none does, a file is left out only when the first is an `--include`.
    fn admits(&self, matches: impl Fn(&GlobMatcher) -> bool) -> bool {
        let deciding = self.files.iter().rev().find(|(glob, _)| matches(glob));
        deciding.map_or_else(|| self.files.first().is_none_or(|first| !first.1), |entry| entry.1)
    }

    pub(super) fn admits_named(&self, path: &Path) -> bool {
        self.admits(|glob| matches_a_suffix(glob, path))
    }

    pub(super) fn admits_named_directory(&self, path: &Path) -> bool {
        !self.excluded_directories.iter().any(|glob| matches_a_suffix(glob, path))
    }

    fn admits_entry(&self, entry: &DirEntry) -> bool {
        if entry.file_type().is_some_and(|kind| kind.is_dir()) {
            return !self.excluded_directories.iter().any(|glob| glob.is_match(entry.file_name()));
        }
        self.admits(|glob| glob.is_match(entry.file_name()))
    }
}

fn matches_a_suffix(glob: &GlobMatcher, path: &Path) -> bool {
    let mut rest = path.components();
    let suffixes = || {
        let suffix = rest.as_path();
        rest.next().map(|_| suffix)
    };
    std::iter::from_fn(suffixes).any(|suffix| glob.is_match(suffix))
}

impl Walking {
    pub(super) fn builder(&self, root: &Path) -> WalkBuilder {
        let mut builder = WalkBuilder::new(root);
        builder.standard_filters(self.honours_ignore_files).hidden(self.skips_hidden).follow_links(self.follows_links);
        builder
            .max_depth(self.max_depth)
            .max_filesize(self.max_filesize)
            .overrides(self.globs.clone())
            .types(self.types.clone().unwrap_or_else(Types::empty));
        if self.honours_ignore_files {
            builder.add_custom_ignore_filename(".rgignore");
        }
        if !self.names.files.is_empty() || !self.names.excluded_directories.is_empty() {
            let names = self.names.clone();
            builder.filter_entry(move |entry| names.admits_entry(entry));
        }
        builder
    }
}
