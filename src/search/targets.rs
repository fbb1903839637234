//! Goes through the paths that were named, in their order.

use std::path::Path;

use super::file::{Origin, Target};
use super::pump::Worker;
use super::settings::{Directories, Search};

impl Search<'_> {
    pub fn run(self) {
        let settings = self.settings;
        let mut worker = Worker::new(self);
        if settings.paths.is_empty() {
            return self.walk(Path::new("."), &mut worker);
        }
        let mut paths = settings.paths.iter().map(|path| (path, path.as_os_str() != "-" && path.is_dir())).peekable();
        while paths.peek().is_some() && !self.selection.is_done() {
            let is_file = |entry: &(_, bool)| !entry.1 || settings.directories == Directories::Refuse;
            let files: Vec<_> = std::iter::from_fn(|| paths.next_if(is_file)).map(|entry| entry.0).collect();
            // As in grep, a missing file is an error even if its name is excluded.
            let is_wanted =
                |path: &Path| path.as_os_str() == "-" || settings.walking.names.admits_named(path) || !path.exists();
            let wanted = files.iter().filter(|path| is_wanted(path));
            self.in_order(
                &mut worker,
                files.len(),
                wanted.map(|path| Target { path: path.to_path_buf(), origin: Origin::Named }),
            );
            if let Some((directory, _)) = paths.next()
                && settings.directories == Directories::Walk
            {
                self.walk(directory, &mut worker);
            }
        }
    }
}
