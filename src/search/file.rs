//! Opens files, and decides how each is read and by how many threads.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::outbox::Outbox;
use super::pipeline::{Pipeline, Turn};
use super::pump::{Job, Outcome, Worker};
use super::selection::{Selected, Selector, Which};
use super::settings::{Binary, Records, Search};
use super::subject::Subject;
use super::walking::Listing;
use crate::index::{FileKind, Verdict};
use crate::input::{Buffers, CommandOutput, InputFile, Lines, Opening, Source};
use crate::sys;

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

pub struct Operand {
    pub path: PathBuf,
    pub origin: Origin,
    /// How far it lies below the root of its walk.
    pub depth: usize,
}

impl Operand {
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
        mut targets: impl Iterator<Item = Operand> + Send,
    ) {
        let threads = self.settings.threads.min(most).max(1);
        Pipeline::new(FILES_AHEAD * threads).run(
            (worker, threads - 1, || Worker::new(self)),
            |_| targets.next(),
            |worker, target: Operand, turn: Turn| (self.file(worker, &target, turn), || ()),
            |results: Vec<Selected>| {
                results.into_iter().for_each(|selected| self.selection.commit(selected));
                !self.selection.is_done()
            },
        );
    }

    /// Gives what is left to commit, in order: an archive gives a result for each member.
    pub(super) fn file(self, worker: &mut Worker<'a>, target: &Operand, turn: Turn) -> Vec<Selected> {
        let (settings, is_named) = (self.settings, target.origin == Origin::Named);
        let path = target.path.as_os_str().as_encoded_bytes();
        let name = match path {
            _ if target.is_stdin() => &settings.stdin_label,
            [b'.', separator, bare @ ..] if settings.paths.is_empty() && sys::is_separator(separator) => bare,
            _ => path,
        };
        if settings.only_lists_files && (!is_named || target.is_stdin() || target.path.exists()) {
            if turn() {
                self.selection.list_file(name);
            }
            return Vec::new();
        }
        let outbox = Outbox::new(self.selection, turn);
        let subject = Subject { search: self, name, is_named, depth: 0, is_in_included: false, outbox: &outbox };
        // Nothing is written of a file that a NUL byte further on would take out of the walk.
        let may_stream = || !(subject.binary() == Binary::Skip && self.has_nul(target)) && outbox.take_turn();
        let mut selector = subject.selector(&may_stream);
        let verdict = self.verdict(target);
        if let Some(Verdict { parts, kind, ruled_out, .. }) = &verdict
            && parts.is_empty()
        {
            selector.report.rule_out(*ruled_out);
            return vec![selector.finish(subject.lists_zero() && *kind != FileKind::Archive)];
        }
        let selected = match self.open(worker, target, verdict, &outbox, &mut selector) {
            Ok(Some(job)) => {
                let outcome = if job.source.is_archive() { Outcome::Skipped } else { Outcome::Searched };
                let searched = subject.search(job, &mut selector);
                subject.conclude(selector, searched, outcome)
            }
            unopened => subject.conclude(selector, unopened.map(|_| Outcome::Skipped), Outcome::Skipped),
        };
        outbox.close(selected)
    }

    /// Gives nothing if the file is passed over, or the search has ended.
    fn open<'r>(
        self,
        worker: &'r mut Worker<'a>,
        target: &Operand,
        verdict: Option<Verdict>,
        outbox: &Outbox,
        selector: &mut Selector,
    ) -> Result<Option<Job<'a, 'r>>> {
        let (settings, is_named) = (self.settings, target.origin == Origin::Named);
        // Opening a FIFO can block, and reading any stream uses it up, so neither is done ahead of time.
        let is_stream =
            is_named && (target.is_stdin() || target.path.metadata().is_ok_and(|metadata| !metadata.is_file()));
        if (is_stream || settings.rules.which == Some(Which::Present) && is_named)
            && !(outbox.take_turn() && selector.report.start_streaming())
        {
            return Ok(None);
        }
        if is_stream {
            self.output.console.flush();
        }
        if self.output.console.files.as_ref().is_some_and(|files| files.is_draft(&target.path)) {
            return Ok(None);
        }
        let opened =
            if is_named && settings.paths.first() == Some(&target.path) { settings.opened.as_ref() } else { None };
        let file = opened.map_or_else(|| InputFile::open(&target.path), |pipe| Ok(pipe.file.clone()))?;
        if let (Some(files), Some(stamp)) = (&self.output.console.files, file.stamp()) {
            files.spare(&stamp)?;
        }
        if file.is_stdout() {
            if !is_named {
                return Ok(None);
            }
            ensure!(!self.output.style.layout.shows_records(), "input file is also the output");
        }
        // The file may have changed since it was judged.
        let verdict = verdict.filter(|verdict| Some(verdict.stamp) == file.stamp());
        let whole_size = file.size();
        let size = verdict.as_ref().map_or(whole_size, Verdict::bytes_left);
        let is_large = size >= if is_named { LARGE } else { LARGE_IN_A_WALK };
        let is_alone = is_stream || is_named && (settings.paths.len() == 1 || settings.pairing().is_some());
        let opening = Opening {
            maps: settings.opening.maps && (is_large || is_named),
            helpers: if is_alone { settings.threads - 1 } else { 0 },
            ..self.opening(target)
        };
        let source = match (opened, verdict) {
            (Some(pipe), _) => Source::of_reader(pipe.rewound(), opening, &worker.buffers),
            (None, Some(Verdict { parts, ruled_out, .. })) => {
                selector.report.rule_out(ruled_out);
                Source::of_parts(file, parts, &worker.buffers)
            }
            (None, None) => self.source(target, file, opening, &worker.buffers)?,
        };
        if is_named
            && !is_stream
            && !source.is_archive()
            && settings.walking.named_listing(&target.path) == Listing::Unlisted
        {
            return Ok(None);
        }
        let takes_all_threads = is_alone || is_large && source.is_large();
        if takes_all_threads && is_named && !(outbox.take_turn() && selector.report.start_streaming()) {
            return Ok(None);
        }
        selector.report.align_for((source.is_verbatim() && !source.is_live()).then_some(whole_size));
        match size as usize / settings.threads {
            share @ 1.. if is_alone && !is_stream && source.is_verbatim() => self.matcher.expect_only(share),
            share => self.matcher.expect(share),
        }
        Ok(Some(Job { search: self, worker, source, threads: if takes_all_threads { settings.threads } else { 1 } }))
    }

    /// What is left to read of a file, if an index has ruled out any of it.
    fn verdict(self, target: &Operand) -> Option<Verdict> {
        let (pruner, is_named) = (self.pruner?, target.origin == Origin::Named);
        if target.is_stdin() || is_named && self.settings.walking.named_listing(&target.path) == Listing::Unlisted {
            return None;
        }
        pruner.verdict(&target.path, target.depth, self.opening(target))
    }

    fn opening(self, target: &Operand) -> Opening {
        let opening = self.settings.opening;
        Opening { decompresses: opening.decompresses || target.origin == Origin::Named, ..opening }
    }

    fn source<'r>(self, target: &Operand, file: InputFile, opening: Opening, buffers: &Buffers) -> Result<Source<'r>> {
        Ok(match &self.settings.preprocessor {
            Some(preprocessor) if !target.is_stdin() && !file.is_live() && preprocessor.takes(&target.path) => {
                Source::of_reader(CommandOutput::start(&preprocessor.program, &target.path)?, opening, buffers)
            }
            _ => Source::of_file(file, opening, buffers),
        })
    }

    /// Reads a file a second time, to tell whether a NUL byte anywhere makes it binary. A fault is left for the search
    /// to meet.
    fn has_nul(self, target: &Operand) -> bool {
        let look = || -> Result<bool> {
            let (opening, buffers) = (Opening { maps: false, ..self.opening(target) }, Buffers::new());
            let mut source = self.source(target, InputFile::open(&target.path)?, opening, &buffers)?;
            while let Some(chunk) = source.next_chunk(&mut Lines(Some(b'\n')), &|| true)? {
                if memchr::memchr(0, chunk.bytes()).is_some() {
                    return Ok(true);
                }
                chunk.recycle(&buffers);
            }
            Ok(false)
        };
        let minds_late_nul = matches!(self.settings.records, Records::Lines) && self.output.style.terminator != 0;
        minds_late_nul && target.path.is_file() && look().unwrap_or(false)
    }
}
