//! Confirms a candidate where errors may insert and delete symbols.

use super::{LANES, Needle};

impl Needle {
    /// A quick test, almost without branches, that never rules out what `aligns` would find. It takes one or two
    /// blocks near `index`, compares them on each diagonal in reach, and follows the diagonals by counting zero bits.
    #[inline]
    pub(super) fn may_align(&self, text: &[u8], at: usize, index: usize, effort: &mut usize) -> bool {
        const MOST_ERRORS: usize = 7;
        let (errors, first) = (self.slack.errors, (index / LANES).min(self.blocks.len().saturating_sub(2)));
        let blocks = &self.blocks[first..self.blocks.len().min(first + 2)];
        let length = blocks.len() * LANES;
        let start = (at + first * LANES).checked_sub(index + errors).filter(|_| errors <= MOST_ERRORS);
        let Some(window) = start.and_then(|start| text.get(start..start + length + 2 * errors)) else { return true };
        let (mut wrong, mut wrong_on_all) = ([0_u64; 2 * MOST_ERRORS + 1], !0_u64);
        for (wrong, window) in wrong.iter_mut().zip(window.windows(length)) {
            let parts = blocks.iter().zip(window.as_chunks().0).rev();
            *wrong = parts.fold(!0, |bits, (block, text)| bits << LANES | u64::from(block.wrong_bits(text)));
            wrong_on_all &= *wrong;
        }
        *effort += 2 * errors;
        if wrong_on_all.count_ones() as usize > errors + 64 - length {
            return false;
        }
        *effort += (errors + 1) * (2 * errors + 1);
        let mut furthest = [0_u32; 2 * MOST_ERRORS + 2];
        for round in 0..=errors {
            let (mut left, step) = (0, u32::from(round > 0));
            for diagonal in 0..=2 * errors {
                let read = (furthest[diagonal].max(furthest[diagonal + 1]) + step).max(left);
                left = std::mem::replace(&mut furthest[diagonal], read + (wrong[diagonal] >> read).trailing_zeros());
            }
        }
        furthest.iter().any(|&read| read as usize >= length)
    }

    /// Whether the parts before and from position `index` fit around `at` with few enough edits in all.
    pub(super) fn aligns(&self, text: &[u8], at: usize, index: usize, effort: &mut usize) -> bool {
        let (before, after) = text.split_at(at.min(text.len()));
        let open = |byte: &u8| Some(*byte) != self.slack.barrier;
        let forward = |offset: usize| after.get(offset).copied().filter(open);
        let backward = |offset: usize| before.get(before.len().wrapping_sub(offset + 1)).copied().filter(open);
        let ahead = |offset: usize, byte: u8| self.accepts(index + offset, byte);
        let behind = |offset: usize, byte: u8| self.accepts(index - 1 - offset, byte);
        fewest_edits(self.length - index, self.slack.errors, forward, ahead, effort)
            .and_then(|spent| fewest_edits(index, self.slack.errors - spent, backward, behind, effort))
            .is_some()
    }
}

/// The least edit distance from a pattern of `length` to a prefix of a text, if it is within `limit`.
/// This follows each diagonal as far as each count of errors reaches, after Ukkonen and Landau and Vishkin.
#[inline]
fn fewest_edits(
    length: usize,
    limit: usize,
    text: impl Fn(usize) -> Option<u8>,
    accepts: impl Fn(usize, u8) -> bool,
    effort: &mut usize,
) -> Option<usize> {
    const UNREACHED: isize = isize::MIN / 2;
    let (mut small, mut large) = ([UNREACHED; 16], Vec::new());
    let furthest = small.get_mut(..2 * limit + 3).unwrap_or_else(|| {
        large.resize(2 * limit + 3, UNREACHED);
        &mut large
    });
    for errors in 0..=limit {
        let mut left = UNREACHED;
        for slot in limit + 1 - errors..=limit + 1 + errors {
            // A diagonal is the text read minus the pattern read, and `furthest` holds the pattern read.
            let diagonal = slot as isize - (limit + 1) as isize;
            let can_read = |read: isize| text(read as usize).is_some();
            let (here, deleted) = (furthest[slot], furthest[slot + 1] + 1);
            let substituted = here + isize::from(can_read(here + diagonal));
            let inserted = if can_read(left + diagonal - 1) { left } else { UNREACHED };
            let reached = if errors == 0 { 0 } else { substituted.max(inserted).max(deleted) };
            left = here;
            let Ok(mut read) = usize::try_from(reached) else { continue };
            while read < length && text(read.wrapping_add_signed(diagonal)).is_some_and(|byte| accepts(read, byte)) {
                read += 1;
            }
            *effort += 3 + read - reached as usize;
            if read >= length {
                return Some(errors);
            }
            furthest[slot] = read as isize;
        }
    }
    None
}
