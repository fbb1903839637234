//! Tells whether a file has changed, without reading it.

use std::time::{Duration, SystemTime};

const SECOND: i64 = 1_000_000_000;

/// File times come from a clock that ticks at least every 10 ms, and so does exFAT's.
const FINE_GRAIN: i64 = 25_000_000;

/// FAT counts in twos of seconds.
const COARSE_GRAIN: i64 = 2 * SECOND + FINE_GRAIN;

/// Which file this is, and which state of it. Times are in nanoseconds since 1970.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stamp {
    pub device: u64,
    pub inode: u64,
    pub size: u64,
    pub modified: i64,
    /// When anything about it last changed. No program can set this back.
    pub changed: i64,
}

impl Stamp {
    pub fn is_same_file(&self, other: &Self) -> bool {
        (self.device, self.inode) == (other.device, other.inode)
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
