//! Sees to it that no text goes unsearched in silence.

use std::io::{IsTerminal, stderr};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::input::{Content, Oddity};
use crate::output::{Console, Warning};

/// Counts the files whose text a walk could not see. One warning at the end stands for them all.
#[derive(Default)]
pub struct Unopened {
    packed: AtomicU64,
    documents: AtomicU64,
}

impl Unopened {
    /// Gives the warning that an input with this content draws, or counts it for later.
    pub(super) fn note(&self, content: Content, is_named: bool) -> Option<Warning> {
        let (count, warning) = match content {
            Content::Unmarked(label) => return Some(Warning::UnmarkedEncoding { label }),
            Content::BareCr => return Some(Warning::BareCr),
            Content::Compressed | Content::Archive => (&self.packed, Warning::Archive),
            Content::ForeignArchive(format) => (&self.documents, Warning::ForeignArchive { format }),
            Content::Pdf => (&self.documents, Warning::Pdf),
            Content::Office => (&self.documents, Warning::OfficeDocument),
        };
        if is_named {
            return Some(warning);
        }
        count.fetch_add(1, Relaxed);
        None
    }

    /// Most trees have such files, so a script hears of them only if they may be why nothing was found.
    pub fn warn(&self, console: &Console, has_selected: bool) {
        let (packed, documents) = (self.packed.load(Relaxed), self.documents.load(Relaxed));
        if packed + documents > 0 && (!has_selected || stderr().is_terminal()) {
            console.warn(None, &Warning::Unopened { packed, documents });
        }
    }
}

impl From<Oddity> for Warning {
    fn from(oddity: Oddity) -> Self {
        match oddity {
            Oddity::Junk { format } => Self::Junk { format },
            Oddity::NoBgzipEnd => Self::NoBgzipEnd,
        }
    }
}
