//! A linear pattern, read in each direction, as steps for rows of partial matches.

use std::iter::repeat_n;
use std::ops::Index;

use super::{BITS, Direction, Openers};
use crate::pattern::{Class, Edges, Edits, Gap, Linear, Look, Prices};
use crate::verify::GapPart;

/// What takes a match less than a word further.
#[derive(Clone, Copy)]
pub enum Step {
    /// `class` numbers the pattern's distinct classes. A swap is begun by the first of its two symbols.
    Symbol {
        class: usize,
        may_swap: bool,
    },
    /// Any one symbol, or none.
    Optional,
    Gap {
        min: u32,
        max: u32,
    },
    /// Extra symbols, which the other steps take of themselves.
    Insertions,
}

pub enum Stage {
    Steps(Vec<Step>),
    WideGap(Gap),
    Look(Look),
}

pub struct Route {
    /// The parts between negative gaps. Within a leg, a match never goes back.
    pub legs: Vec<Vec<Stage>>,
    pub leaps: Vec<Gap>,
    /// The most that a later leg can start before the first.
    pub lag: usize,
}

pub struct Routes {
    both: [Route; 2],
    pub edges: Edges,
    /// Bounds on the symbols of a span.
    pub shortest: usize,
    pub max_len: usize,
    /// The reach of the spans that the first leg begins, and of those that a later leg does.
    pub leads: [usize; 2],
    /// That of every span without an insertion or a deletion, if they have but one.
    pub length: Option<usize>,
}

impl Routes {
    /// Gives the classes too, as the steps number them.
    pub fn new(linear: &Linear, edits: Edits, edges: Edges) -> (Self, Vec<Class>) {
        let mut classes = Vec::new();
        let both = [linear, &linear.reversed()].map(|linear| Route::new(linear, edits, &mut classes));
        let (least, most) = (linear.shortest(), linear.to_node().longest(None, false));
        let shortest = least.saturating_sub(edits.most(edits.prices.delete));
        let stretched =
            |most: Option<usize>| most.map_or(usize::MAX, |most| most.saturating_add(edits.most(edits.prices.insert)));
        let (max_len, leads) = (stretched(most), linear.leads().map(stretched));
        (Self { both, edges, shortest, max_len, leads, length: most.filter(|&most| most == least) }, classes)
    }

    /// The reach of the spans that these legs begin.
    #[inline]
    pub fn lead(&self, Openers { first, later }: Openers) -> usize {
        (self.leads[0] * usize::from(first)).max(self.leads[1] * usize::from(later))
    }

    /// Whether a span can begin or end with an inner leg.
    #[inline]
    pub fn lags(&self) -> bool {
        self.both.iter().any(|route| route.lag > 0)
    }

    /// Whether one pass can tell that `-w` and `-x` allow a span.
    #[inline]
    pub fn pass_settles_edges(&self) -> bool {
        self.edges == Edges::Any || !self.lags()
    }
}

impl Index<Direction> for Routes {
    type Output = Route;

    #[inline]
    fn index(&self, direction: Direction) -> &Route {
        &self.both[direction as usize]
    }
}

impl Route {
    /// Adds to `classes` those that are new.
    fn new(linear: &Linear, edits: Edits, classes: &mut Vec<Class>) -> Self {
        let mut symbol = |class: &Class, may_swap: bool| {
            let index = classes.iter().position(|known| known == class).unwrap_or(classes.len());
            classes.extend((index == classes.len()).then(|| class.clone()));
            Step::Symbol { class: index, may_swap }
        };
        let swaps_cross_gaps = linear.gaps.iter().all(|gap| gap.min >= 0);
        let swap = edits.prices.swap.filter(|_| swaps_cross_gaps);
        let in_gaps = Edits { prices: Prices { swap, ..edits.prices }, ..edits };
        let insertions = edits.prices.insert.map(|_| Step::Insertions);
        let (mut legs, mut leaps, mut lag, mut leg) = (Vec::new(), Vec::new(), 0, Vec::new());
        let mut least_advance = -(edits.most(edits.prices.delete) as i64);
        add(&mut leg, insertions);
        add_looks(&mut leg, &linear.before, insertions);
        for (index, piece) in linear.pieces.iter().enumerate() {
            add(
                &mut leg,
                (1..).zip(piece).map(|(count, class)| symbol(class, swaps_cross_gaps || count < piece.len())),
            );
            let Some(&gap) = linear.gaps.get(index) else { break };
            least_advance += piece.len() as i64 + gap.min;
            if gap.min < 0 {
                legs.push(std::mem::take(&mut leg));
                leaps.push(gap);
                lag = lag.max(-least_advance);
                add(&mut leg, insertions);
                continue;
            }
            for part in GapPart::split(gap, in_gaps) {
                match part {
                    GapPart::Required(count) => add(&mut leg, repeat_n(symbol(&Class::Any, swaps_cross_gaps), count)),
                    GapPart::Optional => add(&mut leg, [Step::Optional]),
                    GapPart::Inner { min, max: Some(max @ ..BITS) } => {
                        add(&mut leg, [Step::Gap { min: min as u32, max: max as u32 }]);
                    }
                    GapPart::Inner { min, max } => {
                        leg.push(Stage::WideGap(Gap { min: min as i64, max: max.map(|max| max as i64) }));
                    }
                }
            }
        }
        add_looks(&mut leg, &linear.after, insertions);
        legs.push(leg);
        Self { legs, leaps, lag: lag as usize }
    }
}

fn add(leg: &mut Vec<Stage>, steps: impl IntoIterator<Item = Step>) {
    for step in steps {
        match leg.last_mut() {
            Some(Stage::Steps(steps)) => steps.push(step),
            _ => leg.push(Stage::Steps(vec![step])),
        }
    }
}

fn add_looks(leg: &mut Vec<Stage>, looks: &[Look], insertions: Option<Step>) {
    for &look in looks {
        leg.push(Stage::Look(look));
        add(leg, insertions);
    }
}
