//! Follows the ways from one start within a single word, which is far less work for each span than a row is.

use std::array::from_fn;

use super::pass::{Pace, Traveller};
use super::row::{Layered, Purse, Word, filtered};
use crate::pattern::{Gap, Look};
use crate::simd::{Simd, WIDTH};
use crate::verify::ways::{BITS, Openers, Route, Stage};

/// [`OneStart`] follows no route with more negative gaps.
pub const MOST_LEAPS: usize = 5;

/// Gives the length of the longest span, of at most `longest` symbols, that starts at the first position.
pub struct OneStart<'a, const N: usize> {
    pub route: &'a Route,
    pub look_holds: &'a dyn Fn(Look, usize) -> bool,
    pub openers: Openers,
    pub purse: Purse<N>,
    pub longest: usize,
}

/// The ways that have begun a leg at the first position, and the others.
type Front<const N: usize> = [Layered<N>; 2];

impl<const N: usize> Traveller for OneStart<'_, N> {
    type Output = Option<usize>;
    const LAYERS: usize = N;

    #[inline(always)]
    fn follow<S: Simd>(self, simd: S, pace: Pace) -> Option<usize> {
        let (Self { route, look_holds, openers, purse, longest }, mut inner) = (self, [[[0; N]; 2]; MOST_LEAPS]);
        let (inside, lagging) =
            (u64::MAX >> (BITS - 1 - longest), !u64::MAX.unbounded_shl(route.lag.min(BITS) as u32) << 1);
        let text = [&pace.text.as_chunks().0[0], &pace.text[1..].as_chunks().0[0]];
        let starts = [u64::from(openers.first), u64::from(openers.later) * (lagging & inside)];
        let mut front = starts.map(|starts| from_fn(|left| starts * u64::from(purse.has(left))));
        // First all the ways are followed. Then each inner leg that ends further is tried, from that end alone.
        let (mut tried, mut best) = (None, 0);
        loop {
            for (index, leg) in route.legs.iter().enumerate().skip(tried.map_or(0, |(leg, _)| leg + 1)) {
                if let Some(before) = index.checked_sub(1) {
                    front = leap(front, route.leaps[before], inside);
                }
                let is_last = index == route.leaps.len();
                for layers in &mut front[..2 - usize::from(is_last)] {
                    *layers = take_leg(simd, pace, leg, (text, look_holds), inside, *layers);
                }
                if tried.is_none() && !is_last {
                    inner[index] = front;
                }
            }
            let last = front[0][0].checked_ilog2().map(|last| last as usize);
            match tried {
                None => best = last?,
                Some((_, end)) if last.is_some() => return Some(end),
                Some(_) => {}
            }
            let furthest = |(leg, [anchored, adrift]): (usize, &Front<N>)| {
                Some((leg, (anchored[0] | adrift[0]).checked_ilog2()? as usize))
            };
            let ends = inner[..route.leaps.len()].iter().enumerate().filter_map(furthest);
            let Some((leg, end)) = ends.max_by_key(|&(_, end)| end).filter(|&(_, end)| end > best) else {
                return Some(best);
            };
            (tried, front) = (Some((leg, end)), inner[leg].map(|layers| layers.map(|bits| bits & 1 << end)));
            inner[leg].iter_mut().for_each(|layers| layers[0] &= !(1 << end));
        }
    }
}

#[inline(always)]
fn take_leg<S: Simd, const N: usize>(
    simd: S,
    pace: Pace,
    leg: &[Stage],
    (text, look_holds): ([&[u8; WIDTH]; 2], &dyn Fn(Look, usize) -> bool),
    inside: u64,
    reached: Layered<N>,
) -> Layered<N> {
    let mut word = Word { reached, ..Word::EMPTY };
    for stage in leg {
        match *stage {
            Stage::Steps(ref steps) => {
                for &step in steps {
                    if word.any() == 0 {
                        return [0; N];
                    }
                    word = pace.take(simd, step, text, word, &mut { Word::EMPTY });
                }
            }
            Stage::WideGap(Gap { min, .. }) if min >= BITS as i64 => return [0; N],
            Stage::WideGap(Gap { min, .. }) => word = word.over_gap(min as u32, BITS as u32 - 1, &mut [0; N]),
            Stage::Look(look) => {
                let kept = filtered(word.reached[0] & inside, |at| look_holds(look, at));
                word.reached = word.reached.map(|bits| bits & kept);
            }
        }
    }
    word.reached.map(|bits| bits & inside)
}

/// Takes a negative gap. The ways that land on the first position are anchored from then on.
#[inline(always)]
fn leap<const N: usize>(front: Front<N>, Gap { min, max }: Gap, inside: u64) -> Front<N> {
    let clamped = |length: i64| length.clamp(0, BITS as i64) as u32;
    let (nearest, ahead) = (clamped(-max.unwrap_or(0)), clamped(max.unwrap_or(i64::MAX)));
    let mut back = front.map(|layers| layers.map(|bits| bits.unbounded_shr(nearest)));
    let mut on = if ahead > 0 { front } else { [[0; N]; 2] };
    smear(&mut back, clamped(-min) - nearest, |bits, by| bits >> by);
    smear(&mut on, ahead, |bits, by| bits << by);
    let [anchored, adrift]: Front<N> = from_fn(|kind| from_fn(|left| (back[kind][left] | on[kind][left]) & inside));
    [from_fn(|left| anchored[left] | adrift[left] & 1), adrift.map(|bits| bits & !1)]
}

/// Lets each match move by up to so many places, doubling the count with each pass.
#[inline(always)]
fn smear<const N: usize>(front: &mut Front<N>, most: u32, shift: impl Fn(u64, u32) -> u64) {
    let mut covered = 0;
    while covered < most {
        let by = (covered + 1).min(most - covered);
        front.as_flattened_mut().iter_mut().for_each(|bits| *bits |= shift(*bits, by));
        covered += by;
    }
}
