//! Goes through the paths that were named, in their order unless another is asked for.

use std::path::Path;

use super::file::{Operand, Origin};
use super::pump::Worker;
use super::settings::{Directories, Search, Settings};

impl Search<'_> {
    pub fn run(self) {
        let (settings, mut worker) = (self.settings, Worker::new(self));
        if let Some(pairing) = settings.pairing() {
            return self.in_pairs(pairing);
        }
        if settings.walking.order.needs_all_files() {
            let files = settings.walking.order.sort(self.all_files(), |target| &target.path);
            return self.in_order(&mut worker, files.len(), files.into_iter());
        }
        let mut paths = self.paths().peekable();
        while paths.peek().is_some() && !self.selection.is_done() {
            let named = std::iter::from_fn(|| paths.next_if(|(_, is_walked)| !is_walked));
            let files: Vec<Operand> = named.filter_map(|(path, _)| self.named(path)).collect();
            if !files.is_empty() {
                self.in_order(&mut worker, files.len(), files.into_iter());
            }
            if let Some((directory, _)) = paths.next() {
                self.walk(directory, &mut worker);
            }
        }
    }

    /// Each with whether it is a directory to walk.
    fn paths(&self) -> impl Iterator<Item = (&Path, bool)> {
        let Settings { paths, directories, .. } = self.settings;
        let named = paths.iter().filter_map(move |path| {
            let is_directory = path.as_os_str() != "-" && path.is_dir();
            match directories {
                Directories::Skip if is_directory => None,
                _ => Some((path.as_path(), is_directory && *directories == Directories::Walk)),
            }
        });
        named.chain(paths.is_empty().then_some((Path::new("."), true)))
    }

    pub(super) fn named(self, path: &Path) -> Option<Operand> {
        let is_admitted = self.settings.walking.admits_named(path, self.settings.opening.opens_archives);
        is_admitted.then(|| Operand { path: path.to_owned(), origin: Origin::Named, depth: 0 })
    }

    fn all_files(self) -> Vec<Operand> {
        let mut files = Vec::new();
        for (path, is_walked) in self.paths() {
            if is_walked {
                files.extend(self.files_under(path));
            } else {
                files.extend(self.named(path));
            }
        }
        files
    }
}
