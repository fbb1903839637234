//! Reads the members of tar and zip archives, from front to back and in bounded memory.

mod extent;
mod member;
mod tar;
mod zip;

use std::io;

pub use member::{Member, Visitor};

use super::fault::{self, Oddity};
use super::stream::Stream;

/// So many of the first bytes tell an archive.
pub const HEAD: usize = tar::BLOCK;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Archive {
    Tar,
    Zip,
}

impl Archive {
    pub fn of(head: &[u8]) -> Option<Self> {
        if zip::is_start(head) { Some(Self::Zip) } else { tar::is_start(head).then_some(Self::Tar) }
    }

    pub(super) fn visit(self, stream: &mut Stream, visitor: Visitor) -> io::Result<Option<Oddity>> {
        fault::tolerate(match self {
            Self::Tar => tar::visit(stream, visitor),
            Self::Zip => zip::visit(stream, visitor),
        })
    }
}
