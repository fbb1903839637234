//! Walks a directory.

use std::path::Path;

use ignore::{DirEntry, WalkBuilder, WalkState};

use super::file::{Operand, Origin};
use super::outbox::{Claim, Floor};
use super::pump::Worker;
use super::settings::Search;
use super::walking::SortKey;
use crate::sys;

impl<'a> Search<'a> {
    pub(super) fn walk(self, root: &Path, worker: &mut Worker<'a>) {
        if self.settings.walking.order.key == SortKey::None {
            self.selection.by_path(|| self.walk_unsorted(root, worker));
        } else {
            self.in_order(worker, self.settings.threads, self.files_under(root));
        }
    }

    fn walk_unsorted(self, root: &Path, worker: &mut Worker<'a>) {
        let threads = self.settings.threads;
        if threads == 1 {
            return self.in_order(worker, threads, self.files_under(root));
        }
        let Some(mut builder) = self.builder(root) else { return };
        let floor = &Floor::default();
        builder.threads(threads).build_parallel().run(|| {
            let mut worker = Worker::new(self);
            Box::new(move |entry| {
                if let Some(target) = self.target(entry) {
                    self.in_any_order(&mut worker, &target, floor);
                }
                if self.selection.is_done() { WalkState::Quit } else { WalkState::Continue }
            })
        });
    }

    /// Walks on one thread.
    pub(super) fn files_under(self, root: &Path) -> impl Iterator<Item = Operand> + use<'a> {
        let entries = self.builder(root).map(|builder| builder.build());
        entries.into_iter().flatten().filter_map(move |entry| self.target(entry))
    }

    /// Nothing, if the root itself is excluded.
    fn builder(self, root: &Path) -> Option<WalkBuilder> {
        let (walking, is_named) = (&self.settings.walking, !self.settings.paths.is_empty());
        if is_named && !walking.names.admits_named_directory(root) {
            return None;
        }
        // As in grep, slashes at the end of the root are not repeated in the names.
        let name = root.as_os_str().as_encoded_bytes();
        let length = name.iter().rposition(|byte| !sys::is_separator(byte)).map_or(1, |last| last + 1);
        let root = sys::os_string(name[..name.len().min(length + 1)].to_vec());
        Some(walking.builder(root.as_ref(), |error| self.note_fault_in_rules(error)))
    }

    /// Searches one file. Its output is written in one piece, or if there is much, while other files wait to be.
    fn in_any_order(self, worker: &mut Worker<'a>, target: &Operand, floor: &Floor) {
        let claim = Claim::new(floor);
        let turn = || {
            claim.take();
            true
        };
        for selected in self.file(worker, target, &turn) {
            if selected.size() > 0 {
                claim.take();
            }
            self.selection.commit(selected);
        }
    }

    fn target(self, entry: Result<DirEntry, ignore::Error>) -> Option<Operand> {
        let entry = entry.inspect_err(|error| self.output.console.file_error(describe(error))).ok()?;
        if let Some(error) = entry.error() {
            self.note_fault_in_rules(error);
        }
        let is_wanted = self.settings.walking.admits_kind(entry.file_type()?);
        is_wanted.then(|| Operand { depth: entry.depth(), path: entry.into_path(), origin: Origin::Walked })
    }

    fn note_fault_in_rules(self, error: &ignore::Error) {
        if self.settings.walking.ignoring.reports_faults {
            self.output.console.note(describe(error));
        }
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
