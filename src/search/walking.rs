//! Which files are searched, and in what order.

use std::fs::FileType;
use std::path::{Path, PathBuf};

use ignore::overrides::Override;
use ignore::types::Types;
use ignore::{DirEntry, Match, WalkBuilder};

use super::wildcard::Wildcard;

pub struct Walking {
    /// Whether a file of a walk gets a count even if that is zero.
    pub lists_zero: bool,
    pub ignoring: Ignoring,
    pub skips_hidden: bool,
    pub skips_binary: bool,
    pub follows_links: bool,
    pub stays_on_file_system: bool,
    /// Without a choice, those that are named are read, and those that a walk meets are not.
    pub devices: Option<Devices>,
    pub order: Order,
    pub max_depth: Option<usize>,
    pub max_filesize: Option<u64>,
    pub globs: Override,
    /// Even an empty one asks the system for its count of cores, which slows the start of every run.
    pub types: Option<Types>,
    pub names: NameFilter,
}

/// Which ignore files are honoured.
pub struct Ignoring {
    /// `.ignore` and `.rgignore`.
    pub dot: bool,
    pub gitignore: bool,
    /// A repository's `.git/info/exclude`.
    pub git_exclude: bool,
    /// The user's `core.excludesFile`.
    pub git_global: bool,
    /// Whether those above the root of a walk count too.
    pub in_parents: bool,
    /// Whether git's count only inside a repository.
    pub requires_git: bool,
    pub ignores_case: bool,
    /// Further ones, whose rules are relative to the working directory.
    pub files: Vec<PathBuf>,
    pub reports_faults: bool,
}

/// What to do with FIFOs, sockets and devices.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Devices {
    Read,
    Skip,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum SortKey {
    #[default]
    None,
    Path,
    Modified,
    Accessed,
    Created,
}

#[derive(Clone, Copy, Default)]
pub struct Order {
    pub key: SortKey,
    pub is_reversed: bool,
}

/// GNU grep's `--include`, `--exclude` and `--exclude-dir`.
#[derive(Clone, Default)]
pub struct NameFilter {
    /// In the order given, each with whether it includes.
    pub files: Vec<(Wildcard, bool)>,
    pub excluded_directories: Vec<Wildcard>,
}

/// What the globs and types make of a name. Where they disagree, the later of these holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Listing {
    /// Nothing includes it, and nothing has to.
    Free,
    Included,
    /// Some names are included, and not this one.
    Unlisted,
    Excluded,
}

impl Order {
    /// Whether every file has to be known before the first is searched. Rising paths come of sorting each directory.
    pub(super) fn needs_all_files(self) -> bool {
        self.key != SortKey::None && (self.key != SortKey::Path || self.is_reversed)
    }

    /// A file whose time cannot be read counts as the latest. Files of one time keep their order.
    pub(super) fn sort<T>(self, files: Vec<T>, path: impl Fn(&T) -> &Path) -> Vec<T> {
        let time = |file: &T| match self.key {
            SortKey::None | SortKey::Path => None,
            SortKey::Modified => path(file).metadata().ok()?.modified().ok(),
            SortKey::Accessed => path(file).metadata().ok()?.accessed().ok(),
            SortKey::Created => path(file).metadata().ok()?.created().ok(),
        };
        let mut timed = Vec::from_iter(files.into_iter().map(|file| (time(&file), file)));
        timed.sort_by(|(first_time, first), (second_time, second)| {
            let rising = match self.key {
                SortKey::Path => path(first).cmp(path(second)),
                _ => (first_time.is_none(), first_time).cmp(&(second_time.is_none(), second_time)),
            };
            if self.is_reversed { rising.reverse() } else { rising }
        });
        timed.into_iter().map(|(_, file)| file).collect()
    }
}

impl NameFilter {
    /// The last glob that matches decides. If none does, a file is left out only when the first is an `--include`.
    fn listing(&self, matches: impl Fn(&Wildcard) -> bool) -> Listing {
        match (self.files.iter().rev().find(|(glob, _)| matches(glob)), self.files.first()) {
            (Some((_, true)), _) => Listing::Included,
            (Some((_, false)), _) => Listing::Excluded,
            (None, Some((_, true))) => Listing::Unlisted,
            (None, _) => Listing::Free,
        }
    }

    pub(super) fn admits_named_directory(&self, path: &Path) -> bool {
        !self.excluded_directories.iter().any(|glob| matches_a_suffix(glob, path))
    }

    fn admits_entry(&self, entry: &DirEntry) -> bool {
        if entry.file_type().is_some_and(|kind| kind.is_dir()) {
            return !self.excluded_directories.iter().any(|glob| glob.matches(entry.file_name()));
        }
        self.listing(|glob| glob.matches(entry.file_name())) < Listing::Unlisted
    }
}

fn matches_a_suffix(glob: &Wildcard, path: &Path) -> bool {
    let mut rest = path.components();
    let suffixes = || {
        let suffix = rest.as_path();
        rest.next().map(|_| suffix)
    };
    std::iter::from_fn(suffixes).any(|suffix| glob.matches(suffix.as_os_str()))
}

fn is_device(kind: FileType) -> bool {
    !(kind.is_file() || kind.is_dir() || kind.is_symlink())
}

impl Walking {
    /// As in grep, a missing file is an error even if its name is excluded. A file that is only not included has to be
    /// opened if it may be an archive with members that are.
    pub(super) fn admits_named(&self, path: &Path, opens_archives: bool) -> bool {
        if path.as_os_str() == "-" {
            return true;
        }
        if self.devices == Some(Devices::Skip) && path.metadata().is_ok_and(|facts| is_device(facts.file_type())) {
            return false;
        }
        match self.named_listing(path) {
            Listing::Free | Listing::Included => true,
            Listing::Unlisted if opens_archives && path.is_file() => true,
            Listing::Unlisted | Listing::Excluded => !path.exists(),
        }
    }

    /// As in grep and ripgrep, only `--include` and `--exclude` bear on a named file.
    pub(super) fn named_listing(&self, path: &Path) -> Listing {
        self.names.listing(|glob| matches_a_suffix(glob, path))
    }

    /// Judges an archive or a member as a walk would, with the last `folders` of the directories in its path.
    pub(super) fn listing(&self, path: &Path, folders: usize) -> Listing {
        let is_excluded = |folder: &Path| {
            let mut excluded = self.names.excluded_directories.iter();
            self.globs.matched(folder, true).is_ignore()
                || excluded.any(|glob| folder.file_name().is_some_and(|name| glob.matches(name)))
        };
        if path.ancestors().skip(1).take(folders).any(is_excluded) {
            return Listing::Excluded;
        }
        let by_type = || match self.types.as_ref().map_or(Match::None, |types| types.matched(path, false)) {
            Match::None => Listing::Free,
            Match::Whitelist(_) => Listing::Included,
            Match::Ignore(glob) if glob.file_type_def().is_some() => Listing::Excluded,
            Match::Ignore(_) => Listing::Unlisted,
        };
        let by_glob = match self.globs.matched(path, false) {
            Match::None => by_type(),
            Match::Whitelist(_) => Listing::Included,
            // A directory is never left out only because nothing includes it.
            Match::Ignore(_) if self.globs.matched(path, true).is_ignore() => Listing::Excluded,
            Match::Ignore(_) => Listing::Unlisted,
        };
        by_glob.max(self.names.listing(|glob| path.file_name().is_some_and(|name| glob.matches(name))))
    }

    /// Unless devices are asked for, only regular files are searched, so that a walk never waits.
    pub(super) fn admits_kind(&self, kind: FileType) -> bool {
        kind.is_file() || self.devices == Some(Devices::Read) && is_device(kind)
    }

    /// `complain` gets the faults of the further ignore files.
    pub(super) fn builder(&self, root: &Path, complain: impl Fn(&ignore::Error)) -> WalkBuilder {
        let (mut builder, ignoring) = (WalkBuilder::new(root), &self.ignoring);
        builder
            .ignore(ignoring.dot)
            .git_ignore(ignoring.gitignore)
            .git_exclude(ignoring.git_exclude)
            .git_global(ignoring.git_global)
            .parents(ignoring.in_parents)
            .require_git(ignoring.requires_git)
            .ignore_case_insensitive(ignoring.ignores_case)
            .hidden(self.skips_hidden)
            .follow_links(self.follows_links)
            .same_file_system(self.stays_on_file_system)
            .max_depth(self.max_depth)
            .max_filesize(self.max_filesize)
            .overrides(self.globs.clone())
            .types(self.types.clone().unwrap_or_else(Types::empty));
        if ignoring.dot {
            builder.add_custom_ignore_filename(".rgignore");
        }
        ignoring.files.iter().filter_map(|path| builder.add_ignore(path)).for_each(|error| complain(&error));
        if !self.names.files.is_empty() || !self.names.excluded_directories.is_empty() {
            let names = self.names.clone();
            builder.filter_entry(move |entry| names.admits_entry(entry));
        }
        if self.order.key != SortKey::None {
            builder.sort_by_file_name(Ord::cmp);
        }
        builder
    }
}
