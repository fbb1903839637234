//! Tells a search what an index has left to read of a file.

use std::path::Path;

use crate::index::{Catalog, FileKind, Verdict};
use crate::input::Opening;

/// The parts of a file are read by one thread at a time. From this size, mapping all of it may be quicker.
const LARGE: u64 = 1 << 24;

pub struct Pruner<'a> {
    pub(super) catalog: Catalog<'a>,
    /// Whether a member of an archive leaves a trace in the output even if it has no match.
    pub(super) shows_every_member: bool,
}

impl Pruner<'_> {
    /// Judges a file that lies so deep in a walk, and is to be opened so. Gives nothing if all of it is to be read.
    pub(super) fn verdict(&self, path: &Path, depth: usize, opening: Opening) -> Option<Verdict> {
        let verdict = self.catalog.verdict(path, depth)?;
        let is_sound = match verdict.kind {
            FileKind::Plain | FileKind::Decoded => true,
            FileKind::Compressed => opening.decompresses,
            FileKind::Archive => opening.opens_archives && !self.shows_every_member,
            FileKind::Unopened | FileKind::Opaque => false,
        };
        let pays = verdict.stamp.size < LARGE || verdict.bytes_left() <= verdict.stamp.size / 3;
        (is_sound && !verdict.stamp.is_stdout() && pays).then_some(verdict)
    }
}
