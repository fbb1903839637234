//! Why an index cannot be used.

use std::{fmt, io};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum IndexFault {
    Damaged,
    LaterVersion,
    Unreadable(io::ErrorKind),
}

impl fmt::Display for IndexFault {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Damaged => formatter.write_str("is damaged"),
            Self::LaterVersion => formatter.write_str("is from a later version of sgrep"),
            Self::Unreadable(kind) => write!(formatter, "cannot be read ({kind})"),
        }
    }
}

impl From<io::Error> for IndexFault {
    fn from(error: io::Error) -> Self {
        Self::Unreadable(error.kind())
    }
}

impl From<IndexFault> for io::Error {
    fn from(fault: IndexFault) -> Self {
        Self::other(format!("the old index {fault}"))
    }
}
