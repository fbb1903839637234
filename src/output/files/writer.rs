//! Sorts framed records into their files, in bounded memory.

use std::collections::hash_map::Entry;
use std::fmt::Write;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use anyhow::{Context, Result, bail};
use rustc_hash::FxHashMap;

use super::destination::{Destination, draft_prefix};
use super::frame;
use super::routes::Routes;
use crate::sys::{self, FileId, Stamp};

/// When all files together have this much waiting, it is written. Less would mean more and smaller writes.
const MOST_WAITING: usize = 1 << 23;

/// What waits for a file is compressed in blocks of this size, so that threads can share it.
const BLOCK: usize = 1 << 19;

pub struct Files {
    routes: Routes,
    threads: usize,
    /// The files that were there before, and will be replaced.
    replaced: FxHashMap<FileId, PathBuf>,
    state: Mutex<OpenFiles>,
}

#[derive(Default)]
struct OpenFiles {
    /// Only a file that has been given a record is made.
    files: FxHashMap<usize, Waiting>,
    bytes_waiting: usize,
    /// For each route, the records that took it.
    counts: Vec<u64>,
}

struct Waiting {
    destination: Destination,
    text: Vec<u8>,
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

impl Files {
    pub fn new(routes: Routes, threads: usize) -> Result<Self> {
        let mut replaced = FxHashMap::default();
        for path in (0..routes.file_count()).map(|file| routes.path(file)) {
            match Stamp::of_path(&path) {
                Ok(None) if path.is_dir() => bail!("{}: it is a folder", cannot_write(&path)),
                Ok(Some(_)) if path.metadata().is_ok_and(|metadata| metadata.permissions().readonly()) => {
                    bail!("{}: it is read-only", cannot_write(&path))
                }
                Ok(Some(stamp)) => replaced.extend(stamp.id().map(|id| (id, path))),
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error).context(cannot_write(&path)),
                _ => {}
            }
        }
        let state = OpenFiles { counts: vec![0; routes.route_count()], ..OpenFiles::default() };
        Ok(Self { routes, threads, replaced, state: Mutex::new(state) })
    }

    fn state(&self) -> MutexGuard<'_, OpenFiles> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Fails if an input is among the files that would be replaced.
    pub fn spare(&self, input: &Stamp) -> Result<()> {
        match input.id().and_then(|id| self.replaced.get(&id)) {
            Some(path) => bail!("--out would write over {}, which is an input", path.display()),
            None => Ok(()),
        }
    }

    /// Whether a walk has come upon a file that is being written.
    pub fn is_draft(&self, path: &Path) -> bool {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(draft_prefix().as_bytes()))
    }

    pub fn write(&self, frames: &[u8]) -> Result<()> {
        let state = &mut *self.state();
        for (route, text) in frame::read(frames) {
            state.counts[route] += 1;
            state.bytes_waiting += text.len();
            let file = self.routes.file_of(route);
            let is_parted = !self.routes.separator.is_empty() && state.files.contains_key(&file);
            let waiting = &mut self.file(state, file)?.text;
            if is_parted {
                waiting.extend_from_slice(&self.routes.separator);
            }
            waiting.extend_from_slice(text);
            if state.bytes_waiting >= MOST_WAITING {
                self.flush(state)?;
            }
        }
        Ok(())
    }

    fn file<'s>(&self, state: &'s mut OpenFiles, file: usize) -> Result<&'s mut Waiting> {
        Ok(match state.files.entry(file) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(vacant) => {
                let path = self.routes.path(file);
                let destination = Destination::create(path.clone(), file).with_context(|| cannot_write(&path))?;
                vacant.insert(Waiting { destination, text: Vec::new() })
            }
        })
    }

    fn flush(&self, state: &mut OpenFiles) -> Result<()> {
        let (compressed, plain): (Vec<_>, Vec<_>) =
            state.files.values().partition(|file| file.destination.is_compressed());
        let blocks = compressed.iter().flat_map(|file| file.text.chunks(BLOCK).map(|block| (&file.destination, block)));
        let blocks = Vec::from_iter(blocks);
        let members = in_parallel(&blocks, self.threads, |(destination, block)| destination.compress(block));
        for ((destination, _), member) in blocks.iter().zip(members) {
            member.and_then(|member| destination.append(&member)).with_context(|| cannot_write(&destination.path))?;
        }
        for Waiting { destination, text } in plain.into_iter().filter(|file| !file.text.is_empty()) {
            destination.append(text).with_context(|| cannot_write(&destination.path))?;
        }
        for Waiting { text, .. } in state.files.values_mut() {
            // A file keeps room for twice its share, so a burst does not stay in memory.
            text.shrink_to(2 * text.len());
            text.clear();
        }
        state.bytes_waiting = 0;
        Ok(())
    }

    /// Writes what waits, and gives each file its name. Without `{pattern}`, a file is made even if it is empty. With
    /// it, one from an earlier run is emptied, so that it cannot pass for a result of this one.
    pub fn publish(&self) -> Result<()> {
        let state = &mut *self.state();
        self.flush(state)?;
        let is_due = |&file: &usize| !self.routes.has_pattern() || self.routes.path(file).is_file();
        for file in (0..self.routes.file_count()).filter(is_due) {
            let is_new = !state.files.contains_key(&file);
            let Waiting { destination, .. } = self.file(state, file)?;
            if is_new && destination.is_compressed() {
                let written = destination.compress(&[]).and_then(|empty| destination.append(&empty));
                written.with_context(|| cannot_write(&destination.path))?;
            }
        }
        let publish = |file: &Waiting| file.destination.publish().with_context(|| cannot_write(&file.destination.path));
        state.files.values().try_for_each(publish)
    }

    /// Removes all that has not been published. Tells whether any file had been begun.
    pub fn discard(&self) -> bool {
        !std::mem::take(&mut self.state().files).is_empty()
    }

    /// How many records, or pairs, went to each pattern.
    pub fn summary(&self) -> String {
        let (state, mut rows) = (self.state(), String::new());
        for (name, route) in self.routes.first_mates().take_while(|_| self.routes.has_pattern()) {
            let _ = writeln!(rows, "{} records to {name}", state.counts[route]);
        }
        rows
    }
}

/// The results of `work`, in the order of the items.
fn in_parallel<T: Sync, R: Send + Sync>(items: &[T], threads: usize, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let (results, next) = (Vec::from_iter(items.iter().map(|_| OnceLock::new())), AtomicUsize::new(0));
    let serve = || {
        for index in std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&index| index < items.len()) {
            results[index].get_or_init(|| work(&items[index]));
        }
    };
    std::thread::scope(|scope| {
        (1..threads.min(items.len())).for_each(|_| sys::spawn(scope, serve));
        serve();
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}
