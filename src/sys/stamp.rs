//! Tells whether a file has changed, without reading it.

use std::sync::OnceLock;
use std::time::{Duration, SystemTime};

use super::os;

const SECOND: i64 = 1_000_000_000;

/// File times come from a clock that ticks at least every 10 ms, as exFAT's does, or on Windows every 16.
const FINE_GRAIN: i64 = 25_000_000;

/// FAT counts in twos of seconds.
const COARSE_GRAIN: i64 = 2 * SECOND + FINE_GRAIN;

/// What tells a file from all others, by whatever path it is reached.
pub type FileId = (u64, u64);

/// Which regular file this is, and which state of it. Times are in nanoseconds since 1970.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stamp {
    pub device: u64,
    /// Zero on a file system that does not number its files.
    pub inode: u64,
    pub size: u64,
    pub modified: i64,
    /// When anything about it last changed. Copying and unpacking do not set this back, and on Unix nothing can.
    pub changed: i64,
}

impl Stamp {
    pub fn id(&self) -> Option<FileId> {
        (self.inode != 0).then_some((self.device, self.inode))
    }

    /// Whether this is the file that standard output goes to.
    pub fn is_stdout(&self) -> bool {
        static STDOUT: OnceLock<Option<FileId>> = OnceLock::new();
        let stdout = STDOUT.get_or_init(|| Self::of_file(&os::stdout().ok()?).ok()??.id());
        stdout.is_some() && *stdout == self.id()
    }

    /// How long after `now` a write could still leave the stamp as it is. Gives nothing if it is from the future.
    pub fn time_to_settle(&self, now: SystemTime) -> Option<Duration> {
        let now = i64::try_from(now.duration_since(SystemTime::UNIX_EPOCH).ok()?.as_nanos()).ok()?;
        let grain = if self.changed % SECOND == 0 { COARSE_GRAIN } else { FINE_GRAIN };
        let left = self.changed.saturating_add(grain).saturating_sub(now);
        (left <= 2 * grain).then(|| Duration::from_nanos(left.max(0) as u64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stamp_settles_once_its_clock_has_ticked() {
        let now = SystemTime::UNIX_EPOCH + Duration::from_millis(100_500);
        let wait = |millis: i64| Stamp { changed: millis * 1_000_000, ..Stamp::default() }.time_to_settle(now);
        let expected = [Some(0), Some(15), Some(1525), None].map(|millis| millis.map(Duration::from_millis));
        assert_eq!([100_400, 100_490, 100_000, 160_001].map(wait), expected);
    }
}
