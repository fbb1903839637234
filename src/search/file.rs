//! Opens one file and hands it to the search for its kind of record.

use std::fs::{File, Metadata};
use std::io::Seek;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::{Result, ensure};

use super::pipeline::Turn;
use super::pump::{Job, Worker};
use super::{Binary, Records, Search, lines};
use crate::input::{Flaw, Opening, Source};
use crate::output::{Finished, Layout, Report};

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

/// Whether a file that was opened counts as searched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Searched,
    Skipped,
}

impl<'a> Search<'a> {
    pub(super) fn file(self, worker: &mut Worker<'a>, target: &Target, turn: Option<Turn>) -> Finished {
        let (settings, is_walked) = (self.settings, target.origin == Origin::Walked);
        let path = target.path.as_os_str().as_bytes();
        let name = match path.strip_prefix(b"./") {
            _ if target.is_stdin() => &settings.stdin_label,
            Some(bare) if settings.paths.is_empty() => bare,
            _ => path,
        };
        let is_in_turn = || turn.is_none_or(|turn| turn());
        if settings.only_lists_files && (is_walked || target.is_stdin() || target.path.exists()) {
            is_in_turn().then(|| self.output.list(name, true));
            return Finished::default();
        }
        let binary = if is_walked && settings.walking.skips_binary { Binary::Skip } else { settings.binary };
        // A file that may yet turn out to be binary has to be held whole.
        let may_stream = binary != Binary::Skip;
        let shows_name = settings.shows_names.unwrap_or(is_walked || settings.paths.len() > 1);
        let mut report = Report::new(self.output, name, shows_name, turn.filter(|_| may_stream));
        match self.open_and_search(worker, target, binary, &mut report, &is_in_turn) {
            Ok(Outcome::Searched) => return report.finish(!(is_walked && settings.walking.is_filtered)),
            Ok(Outcome::Skipped) => {}
            Err(error) => report.file_error(error),
        }
        report.abandon()
    }

    fn open_and_search(
        self,
        worker: &mut Worker<'a>,
        target: &Target,
        binary: Binary,
        report: &mut Report,
        is_in_turn: &dyn Fn() -> bool,
    ) -> Result<Outcome> {
        let (settings, is_walked) = (self.settings, target.origin == Origin::Walked);
        // Opening a FIFO can block, and reading any stream uses it up, so neither is done ahead of time.
        let is_stream =
            !is_walked && (target.is_stdin() || target.path.metadata().is_ok_and(|metadata| !metadata.is_file()));
        if (is_stream || self.output.style.layout == (Layout::Which { invert: false }) && !is_walked)
            && !(is_in_turn() && report.start_streaming())
        {
            return Ok(Outcome::Skipped);
        }
        if is_stream {
            self.output.console.flush();
        }
        let mut file = crate::input::open(&target.path)?;
        let metadata = file.metadata()?;
        if is_output(&metadata) {
            ensure!(is_walked || !self.output.style.layout.shows_records(), "input file is also the output");
            if is_walked {
                return Ok(Outcome::Skipped);
            }
        }
        let is_large = metadata.len() >= if is_walked { LARGE_IN_A_WALK } else { LARGE };
        let is_alone = is_stream || !is_walked && settings.paths.len() == 1;
        let opening = Opening {
            unpacks: settings.opening.unpacks && (!is_walked || settings.walking.unpacks),
            maps: settings.opening.maps && (is_large || !is_walked),
            ..settings.opening
        };
        let start = if target.is_stdin() { file.stream_position().ok() } else { None };
        let mut source = Source::open(file, &metadata, opening, &worker.buffers);
        let takes_all_threads = is_alone || is_large && source.is_large();
        if takes_all_threads && !is_walked && !report.start_streaming() {
            return Ok(Outcome::Skipped);
        }
        match metadata.len() as usize / settings.threads {
            share @ 1.. if is_alone && !is_stream && !source.is_translated() => self.matcher.expect_only(share),
            share => self.matcher.expect(share),
        }
        worker.searcher.forget_patterns();
        let mut job = Job {
            search: self,
            worker,
            source: &mut source,
            threads: if takes_all_threads { settings.threads } else { 1 },
        };
        let searched = match &settings.records {
            Records::Lines => lines::search(&mut job, binary, start, report),
            &Records::Sequences { letters, both_strands } => {
                super::sequences::search(&mut job, letters, both_strands, binary, report)
            }
            Records::Column(field) => super::column::search(&mut job, field, binary, report),
        };
        // What was found before a fault still counts.
        Ok(searched.unwrap_or_else(|error| {
            match error.downcast_ref::<Flaw>() {
                Some(flaw) => report.error(flaw.line as u64 + 1, flaw),
                None => report.file_error(error),
            }
            Outcome::Searched
        }))
    }
}

fn is_output(metadata: &Metadata) -> bool {
    static OUTPUT: OnceLock<Option<(u64, u64)>> = OnceLock::new();
    let identify = || {
        let metadata = File::from(std::io::stdout().as_fd().try_clone_to_owned().ok()?).metadata().ok()?;
        metadata.is_file().then(|| (metadata.dev(), metadata.ino()))
    };
    *OUTPUT.get_or_init(identify) == Some((metadata.dev(), metadata.ino()))
}

impl Job<'_, '_> {
    /// The offset of a NUL byte in the start of the text, and how far that was looked for.
    pub(super) fn early_nul(&self) -> (Option<u64>, u64) {
        let (head, end) = self.source.head();
        (memchr::memchr(0, head).map(|at| end - (head.len() - at) as u64), end)
    }
}
