//! The limits that the manual states. They bound the time and memory that a query can take to compile.

use crate::error::{Error, ErrorKind};

pub const PATTERNS: usize = 5_000_000;
pub const PATTERN_BYTES: usize = 8_000_000;
pub const NESTING: usize = 250;
/// Symbols that counted repetition and rotation may add to one pattern, and to all of them.
pub const EXPANSION: usize = 1_000_000;
pub const TOTAL_EXPANSION: usize = 10_000_000;
/// No line is long enough to use a larger budget or price.
pub const BUDGET: u32 = i32::MAX as u32;
pub const GAP: i64 = 2_000_000_000;

pub fn check_count(patterns: usize) -> Result<(), Error> {
    if patterns > PATTERNS {
        return Err(Error::new(ErrorKind::Limit, format!("too many patterns: the limit is {PATTERNS}")));
    }
    Ok(())
}
