//! Walks a directory.

use std::ffi::OsStr;
use std::path::Path;

use ignore::{DirEntry, WalkState};

use super::file::{Origin, Target};
use super::pump::Worker;
use super::settings::Search;
use crate::sys;

impl<'a> Search<'a> {
    pub(super) fn walk(self, root: &Path, worker: &mut Worker<'a>) {
        let (walking, threads) = (&self.settings.walking, self.settings.threads);
        let is_named = !self.settings.paths.is_empty();
        if is_named && !walking.names.admits_named_directory(root) {
            return;
        }
        // As in grep, slashes at the end of the root are not repeated in the names.
        let name = root.as_os_str().as_encoded_bytes();
        let length = name.iter().rposition(|&byte| byte != b'/').map_or(1, |last| last + 1);
        let mut builder = walking.builder(Path::new(&sys::os_string(name[..name.len().min(length + 1)].to_vec())));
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
                    self.selection.commit(self.file(&mut worker, &target, None));
                }
                if self.selection.is_done() { WalkState::Quit } else { WalkState::Continue }
            })
        });
    }

    /// Only regular files are searched, so that a walk never waits on a FIFO or a device.
    fn target(self, entry: Result<DirEntry, ignore::Error>) -> Option<Target> {
        let entry = entry.inspect_err(|error| self.output.console.file_error(describe(error))).ok()?;
        if let Some(error) = entry.error() {
            self.output.console.note(describe(error));
        }
        entry.file_type()?.is_file().then(|| Target { path: entry.into_path(), origin: Origin::Walked })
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
