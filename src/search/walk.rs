//! Walks a directory.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use globset::GlobMatcher;
use ignore::overrides::Override;
use ignore::types::Types;
use ignore::{DirEntry, WalkBuilder, WalkState};

use super::Search;
use super::file::{Origin, Target};
use super::pump::Worker;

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

    fn admits_entry(&self, entry: &DirEntry) -> bool {
        if entry.file_type().is_some_and(|kind| kind.is_dir()) {
            return !self.excluded_directories.iter().any(|glob| glob.is_match(entry.file_name()));
        }
        self.admits(|glob| glob.is_match(entry.file_name()))
    }
}

fn matches_a_suffix(glob: &GlobMatcher, path: &Path) -> bool {
    let mut rest = path.components();
    std::iter::from_fn(|| Some(rest.as_path()).filter(|_| rest.next().is_some())).any(|suffix| glob.is_match(suffix))
}

impl Walking {
    fn builder(&self, root: &Path) -> WalkBuilder {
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

impl<'a> Search<'a> {
    pub(super) fn walk(self, root: &Path, worker: &mut Worker<'a>) {
        let (walking, threads) = (&self.settings.walking, self.settings.threads);
        let is_named = !self.settings.paths.is_empty();
        if is_named && walking.names.excluded_directories.iter().any(|glob| matches_a_suffix(glob, root)) {
            return;
        }
        // As in grep, slashes at the end of the root are not repeated in the names.
        let name = root.as_os_str().as_bytes();
        let length = name.iter().rposition(|&byte| byte != b'/').map_or(1, |last| last + 1);
        let mut builder = walking.builder(Path::new(OsStr::from_bytes(&name[..name.len().min(length + 1)])));
        if walking.is_sorted {
            builder.sort_by_file_name(OsStr::cmp);
        }
        if walking.is_sorted || threads == 1 {
            return self.in_order(worker, threads, builder.build().filter_map(|entry| self.target(entry)));
        }
        builder.threads(threads).build_parallel().run(|| {
            let mut worker = Worker::new(self);
            Box::new(move |entry| {
                if let Some(target) = self.target(entry) {
                    self.output.commit(self.file(&mut worker, &target, None));
                }
                if self.output.is_done() { WalkState::Quit } else { WalkState::Continue }
            })
        });
    }

    /// Only regular files are searched, so that a walk never waits on a FIFO or a device.
    fn target(self, entry: Result<DirEntry, ignore::Error>) -> Option<Target> {
        let entry = entry.inspect_err(|error| self.output.console.file_error(describe(error))).ok()?;
        entry.error().into_iter().for_each(|error| self.output.console.warn(describe(error)));
        entry
            .file_type()
            .filter(std::fs::FileType::is_file)
            .map(|_| Target { path: entry.into_path(), origin: Origin::Walked })
    }
}

fn describe(error: &ignore::Error) -> String {
    match error {
        ignore::Error::WithDepth { err, .. } => describe(err),
        ignore::Error::Loop { ancestor, child } => {
            format!("{}: this link makes a loop back to {}", child.display(), ancestor.display())
        }
        _ => error.to_string(),
    }
}
