//! Opens files, and hands each to the search for its kind of record.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::pipeline::{Pipeline, Turn};
use super::pump::{Job, Outcome, Worker};
use super::selection::{Selected, Selector, Which};
use super::settings::{Binary, Records, Search};
use super::{column, lines, sequences};
use crate::input::{Flaw, InputFile, Opening, Source};

/// Reports of small files that may wait behind a slow one, for each thread.
const FILES_AHEAD: usize = 32;

/// From this size a named file is worth all threads, and so waits until those before it are done.
const LARGE: u64 = 1 << 24;

/// A walk keeps its threads busy with other files, and shares out only a file that would hold it up.
const LARGE_IN_A_WALK: u64 = 1 << 26;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Named,
    Walked,
}

pub struct Target {
    pub path: PathBuf,
    pub origin: Origin,
}

impl Target {
    fn is_stdin(&self) -> bool {
        self.origin == Origin::Named && self.path.as_os_str() == "-"
    }
}

impl<'a> Search<'a> {
    /// Searches up to `most` files in parallel, and reports them in order.
    pub(super) fn in_order(
        self,
        worker: &mut Worker<'a>,
        most: usize,
        mut targets: impl Iterator<Item = Target> + Send,
    ) {
        let threads = self.settings.threads.min(most).max(1);
        Pipeline::new(FILES_AHEAD * threads).run(
            (worker, threads - 1, || Worker::new(self)),
            |_| targets.next(),
            |worker, target: Target, turn: Turn| (self.file(worker, &target, Some(turn)), || ()),
            |selected: Selected| {
                self.selection.commit(selected);
                !self.selection.is_done()
            },
        );
    }

    pub(super) fn file(self, worker: &mut Worker<'a>, target: &Target, turn: Option<Turn>) -> Selected {
        let (settings, is_walked) = (self.settings, target.origin == Origin::Walked);
        let path = target.path.as_os_str().as_encoded_bytes();
        let name = match path.strip_prefix(b"./") {
            _ if target.is_stdin() => &settings.stdin_label,
            Some(bare) if settings.paths.is_empty() => bare,
            _ => path,
        };
        let is_in_turn = || turn.is_none_or(|turn| turn());
        if settings.only_lists_files && (is_walked || target.is_stdin() || target.path.exists()) {
            if is_in_turn() {
                self.selection.list_file(name);
            }
            return Selected::default();
        }
        let binary = if is_walked && settings.walking.skips_binary { Binary::Skip } else { settings.binary };
        // A file that may yet turn out to be binary has to be held whole.
        let turn_to_stream = if binary == Binary::Skip { None } else { turn };
        let shows_name = settings.shows_names.unwrap_or(is_walked || settings.paths.len() > 1);
        let mut selector = Selector::new(self.selection, name, shows_name, turn_to_stream);
        match self.open_and_search(worker, target, binary, &mut selector, &is_in_turn) {
            Ok(Outcome::Searched) => return selector.finish(!is_walked || settings.walking.lists_zero),
            Ok(Outcome::Skipped) => {}
            Err(error) => selector.report.file_error(error),
        }
        selector.abandon()
    }

    fn open_and_search(
        self,
        worker: &mut Worker<'a>,
        target: &Target,
        binary: Binary,
        selector: &mut Selector,
        is_in_turn: &dyn Fn() -> bool,
    ) -> Result<Outcome> {
        let (settings, is_walked) = (self.settings, target.origin == Origin::Walked);
        // Opening a FIFO can block, and reading any stream uses it up, so neither is done ahead of time.
        let is_stream =
            !is_walked && (target.is_stdin() || target.path.metadata().is_ok_and(|metadata| !metadata.is_file()));
        if (is_stream || settings.rules.which == Some(Which::Present) && !is_walked)
            && !(is_in_turn() && selector.report.start_streaming())
        {
            return Ok(Outcome::Skipped);
        }
        if is_stream {
            self.output.console.flush();
        }
        let file = InputFile::open(&target.path)?;
        let size = file.size();
        if file.is_stdout() {
            ensure!(is_walked || !self.output.style.layout.shows_records(), "input file is also the output");
            if is_walked {
                return Ok(Outcome::Skipped);
            }
        }
        let is_large = size >= if is_walked { LARGE_IN_A_WALK } else { LARGE };
        let is_alone = is_stream || !is_walked && settings.paths.len() == 1;
        let opening = Opening {
            unpacks: settings.opening.unpacks && (!is_walked || settings.walking.unpacks),
            maps: settings.opening.maps && (is_large || !is_walked),
            ..settings.opening
        };
        let source = Source::of_file(file, opening, &worker.buffers);
        let takes_all_threads = is_alone || is_large && source.is_large();
        if takes_all_threads && !is_walked && !selector.report.start_streaming() {
            return Ok(Outcome::Skipped);
        }
        match size as usize / settings.threads {
            share @ 1.. if is_alone && !is_stream && !source.is_translated() => self.matcher.expect_only(share),
            share => self.matcher.expect(share),
        }
        worker.searcher.forget_patterns();
        let mut job =
            Job { search: self, worker, source, threads: if takes_all_threads { settings.threads } else { 1 } };
        let searched = match &settings.records {
            Records::Lines => lines::search(&mut job, binary, selector),
            &Records::Sequences { letters, both_strands } => {
                sequences::search(&mut job, letters, both_strands, binary, selector)
            }
            Records::Column(field) => column::search(&mut job, field, binary, selector),
        };
        // What was found before a fault still counts.
        Ok(searched.unwrap_or_else(|error| {
            match error.downcast_ref::<Flaw>() {
                Some(flaw) => selector.report.error(flaw.line as u64 + 1, flaw),
                None => selector.report.file_error(error),
            }
            Outcome::Searched
        }))
    }
}
