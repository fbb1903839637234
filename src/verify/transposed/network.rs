//! The cost of a transposed pattern at many starts at once, as [`median`](super::median) finds it for one.
//!
//! A sorting network puts the differences of each start in order, with a lane for each start.

use crate::pattern::Tolerance;

pub const LANES: usize = 32;

pub type Lanes = [i32; LANES];

/// The differences of one symbol. A store that crosses cache lines takes twice as long.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Row(pub Lanes);

/// The cost of a start that is over the budget.
pub const NO_MATCH: i32 = i32::MAX;

/// What stands for a token that matches nothing. No other value reaches half of it, and nor does δ or γ.
pub const UNUSABLE: i32 = 1 << 30;

pub struct Network {
    /// Batcher's odd-even merge sort.
    comparisons: Vec<(usize, usize)>,
    symbols: usize,
    /// How many symbols may be excused, where that is the cost.
    excuses: Option<usize>,
    /// Whether the sum of differences is the cost, or can be over γ.
    needs_sums: bool,
}

impl Network {
    pub fn new(symbols: usize, bounds @ Tolerance { excused, .. }: Tolerance) -> Self {
        let mut comparisons = Vec::new();
        for run in (0..usize::BITS).map(|power| 1 << power).take_while(|&run| run < symbols) {
            for apart in (0..=usize::ilog2(run)).rev().map(|power| 1 << power) {
                let lows = (apart % run..symbols - apart).filter(|low| (low - apart % run) / apart % 2 == 0);
                let pairs = lows.map(|low| (low, low + apart));
                comparisons.extend(pairs.filter(|(low, high)| low / (2 * run) == high / (2 * run)));
            }
        }
        let needs_sums = excused.is_none() || bounds.gamma_binds(symbols);
        Self { comparisons, symbols, excuses: excused.map(|most| symbols.min(most as usize)), needs_sums }
    }

    /// Roughly the times that [`Self::costs`] goes through all lanes.
    pub fn steps(&self) -> usize {
        let choices = self.excuses.map_or(1, |most| (most + 1) * (most + 2) / 2);
        2 * self.comparisons.len() + self.symbols + choices * (3 + usize::from(self.needs_sums) * self.symbols)
    }

    /// There is a row of `differences` for each symbol. `bounds` are δ and γ.
    #[inline(always)]
    pub fn costs(&self, differences: &mut [Row], bounds: (i32, i32)) -> Lanes {
        for &(low, high) in &self.comparisons {
            let (Row(mut least), Row(mut most)) = (differences[low], differences[high]);
            for lane in 0..LANES {
                (least[lane], most[lane]) = (least[lane].min(most[lane]), least[lane].max(most[lane]));
            }
            (differences[low], differences[high]) = (Row(least), Row(most));
        }
        let Some(excuses) = self.excuses else { return self.least_sums(differences, bounds) };
        let mut costs = [NO_MATCH; LANES];
        for excused in (0..=excuses).rev() {
            // Whatever the constant, the symbols that are furthest from it are the lowest and the highest.
            for low in 0..excused + 1 {
                let sums = self.least_sums(&differences[low..self.symbols - (excused - low)], bounds);
                for lane in 0..LANES {
                    costs[lane] = if sums[lane] == NO_MATCH { costs[lane] } else { excused as i32 };
                }
            }
        }
        costs
    }

    /// The rows are in order. A sum that is not needed is given as zero.
    #[inline(always)]
    fn least_sums(&self, rows: &[Row], (delta, gamma): (i32, i32)) -> Lanes {
        let (Some(Row(lowest)), Some(Row(highest))) = (rows.first(), rows.last()) else { return [0; LANES] };
        let (mut constants, mut sums) = (rows[rows.len() / 2].0, [0; LANES]);
        for lane in 0..LANES {
            constants[lane] = constants[lane].min(lowest[lane] + delta).max(highest[lane] - delta);
        }
        for Row(row) in if self.needs_sums { rows } else { &[] } {
            for lane in 0..LANES {
                sums[lane] = (sums[lane] + (row[lane] - constants[lane]).abs()).min(gamma + 1);
            }
        }
        for lane in 0..LANES {
            let is_near = (highest[lane] - lowest[lane] <= 2 * delta) & (highest[lane] < UNUSABLE / 2);
            sums[lane] = if is_near & (sums[lane] <= gamma) { sums[lane] } else { NO_MATCH };
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_size_of_network_sorts() {
        let mut random = fastrand::Rng::with_seed(0);
        for symbols in 1..=130 {
            let network = Network::new(symbols, Tolerance { delta: 0, gamma: None, excused: None });
            let mut rows = Vec::from_iter((0..symbols).map(|_| Row([(); LANES].map(|()| random.i32(0..50)))));
            network.costs(&mut rows, (0, 0));
            assert!((0..LANES).all(|lane| rows.is_sorted_by_key(|row| row.0[lane])), "{symbols}");
        }
    }
}
