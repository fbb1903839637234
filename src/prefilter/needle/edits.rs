//! Confirms a candidate under Levenshtein distance, where errors may insert and delete symbols.

use wide::u8x16;

use super::{LANES, Lanes, Needle};

/// With more, the quick test takes too long.
const MOST_ERRORS: usize = 8;

impl Needle {
    /// A quick test, almost without branches, that never rules out what `aligns` would find. It takes one or two
    /// blocks near `index`, compares them on each diagonal in reach, and follows the diagonals by counting zero bits.
    #[inline]
    pub(super) fn may_align(&self, text: &[u8], at: usize, index: usize, effort: &mut usize) -> bool {
        let first = (index / LANES).min(self.blocks.len().saturating_sub(2));
        let start = (at + first * LANES).checked_sub(index + self.slack.errors);
        let Some(rest) = start.and_then(|start| text.get(start..)) else { return true };
        // The usual sizes are spelled out, so that their loops are unrolled.
        match (self.slack.errors, &self.blocks[first..self.blocks.len().min(first + 2)]) {
            (1, blocks @ [_]) => may_lie_on(blocks, rest, 1, effort),
            (2, blocks @ [_]) => may_lie_on(blocks, rest, 2, effort),
            (3, blocks @ [_]) => may_lie_on(blocks, rest, 3, effort),
            (errors, blocks) => errors > MOST_ERRORS || may_lie_on(blocks, rest, errors, effort),
        }
    }

    /// Whether the parts before and from position `index` fit around `at` with few enough edits in all.
    pub(super) fn aligns(&self, text: &[u8], at: usize, index: usize, effort: &mut usize) -> bool {
        let (before, after) = text.split_at(at.min(text.len()));
        let open = |byte: &u8| Some(*byte) != self.slack.barrier;
        let forward = |offset: usize| after.get(offset).copied().filter(open);
        let backward = |offset: usize| before.get(before.len().wrapping_sub(offset + 1)).copied().filter(open);
        let ahead = |read: usize, offset: usize| {
            let (position, place) = (index + read, before.len() + offset);
            let agreeing = |wrong: u32| ((wrong | 1 << LANES) >> (position % LANES)).trailing_zeros() as usize;
            let one = || forward(offset).is_some_and(|byte| self.accepts(position, byte));
            self.wrong_around(text, place, position).map_or_else(|| one().into(), agreeing)
        };
        let behind = |read: usize, offset: usize| {
            let (position, place) = (index - 1 - read, before.len().wrapping_sub(offset + 1));
            let agreeing = |wrong: u32| ((wrong << 1 | 1) << (30 - position % LANES)).leading_zeros() as usize;
            let one = || backward(offset).is_some_and(|byte| self.accepts(position, byte));
            self.wrong_around(text, place, position).map_or_else(|| one().into(), agreeing)
        };
        fewest_edits(self.length - index, self.slack.errors, forward, ahead, effort)
            .and_then(|spent| fewest_edits(index, self.slack.errors - spent, backward, behind, effort))
            .is_some()
    }

    /// With `position` laid on `text[at]`, a bit for each in its block that is wrong, if one comparison can tell.
    #[inline(always)]
    fn wrong_around(&self, text: &[u8], at: usize, position: usize) -> Option<u32> {
        // The runs of a short needle are quicker to follow a byte at a time.
        (self.sets.is_empty() && self.length > LANES).then_some(())?;
        let bytes = text.get(at.checked_sub(position % LANES)?..)?.first_chunk()?;
        let barriers = |barrier: u8| u8x16::from(*bytes).simd_eq(u8x16::splat(barrier)).to_bitmask();
        Some(u32::from(self.blocks[position / LANES].wrong_bits(bytes)) | self.slack.barrier.map_or(0, barriers))
    }
}

/// The first diagonal lays the blocks on the start of the text.
#[inline(always)]
fn may_lie_on(blocks: &[Lanes], text: &[u8], errors: usize, effort: &mut usize) -> bool {
    let length = blocks.len() * LANES;
    let Some(window) = text.get(..length + 2 * errors) else { return true };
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

/// The least edit distance from a pattern of `length` to a prefix of a text, if it is within `limit`.
/// This follows each diagonal as far as each count of errors reaches, after Ukkonen and Landau and Vishkin.
/// From offsets into the pattern and the text, `agreeing` counts some of the symbols that agree, or else there is none.
#[inline]
fn fewest_edits(
    length: usize,
    limit: usize,
    text: impl Fn(usize) -> Option<u8>,
    agreeing: impl Fn(usize, usize) -> usize,
    effort: &mut usize,
) -> Option<usize> {
    const UNREACHED: isize = isize::MIN / 2;
    let (mut small, mut large) = ([UNREACHED; 20], Vec::new());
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
            *effort += 3;
            while read < length
                && let count @ 1.. = read.checked_add_signed(diagonal).map_or(0, |offset| agreeing(read, offset))
            {
                (read, *effort) = (read + count, *effort + 1);
            }
            if read >= length {
                return Some(errors);
            }
            furthest[slot] = read as isize;
        }
    }
    None
}
