//! Picks the fastest of a few tactics by timing them in turn on the real input.
//!
//! Estimates cannot know this CPU, its memory, or how well its branches are predicted on this text.

/// The blocks that each tactic gets in a heat.
const ROUNDS: usize = 4;

/// A tactic that is this much slower in the first two rounds gets no more.
const HOPELESS: f32 = 1.5;

/// At so many nanoseconds a byte, one round is long enough to tell, and another is dear.
const SLOW: f32 = 4.0;

/// The champion stays unless it is beaten by this much.
const MARGIN: f32 = 1.05;

/// The blocks between heats. That doubles while the champion stays.
const SHORTEST_REST: usize = 96;
const LONGEST_REST: usize = 1024;

pub struct Autotuner {
    /// For each tactic, its nanoseconds a byte in each round of this heat.
    times: Vec<Vec<f32>>,
    champion: usize,
    /// The tactics that have yet to run in this round.
    waiting: Vec<usize>,
    rest: usize,
    rest_left: usize,
}

impl Autotuner {
    /// The first tactic is the champion to begin with.
    pub fn new(tactics: usize) -> Self {
        let rest_left = if tactics > 1 { SHORTEST_REST / 24 } else { usize::MAX };
        Self { times: vec![Vec::new(); tactics], champion: 0, waiting: Vec::new(), rest: SHORTEST_REST, rest_left }
    }

    pub fn champion(&self) -> usize {
        self.champion
    }

    /// The tactic to time on the next block, unless the autotuner is at rest.
    pub fn next(&mut self) -> Option<usize> {
        if let Some(left) = self.rest_left.checked_sub(1) {
            self.rest_left = left;
            return None;
        }
        if self.waiting.is_empty() {
            self.start_round();
        }
        self.waiting.last().copied()
    }

    pub fn record(&mut self, time: f32) {
        self.waiting.pop().into_iter().for_each(|tactic| self.times[tactic].push(time));
    }

    fn start_round(&mut self) {
        let round = self.times.iter().map(Vec::len).max().unwrap_or(0);
        let running = (0..self.times.len()).filter(|&tactic| self.times[tactic].len() == round);
        let best = running.clone().map(|tactic| self.score(tactic)).fold(f32::INFINITY, f32::min);
        let highest = (HOPELESS * best).max(if round < 2 { SLOW } else { 0.0 });
        self.waiting = running.filter(|&tactic| self.score(tactic) <= highest).collect();
        if round == ROUNDS || self.waiting.len() < 2 {
            let winner = self.waiting.iter().copied().min_by(|&a, &b| self.score(a).total_cmp(&self.score(b)));
            let winner = winner.unwrap_or(self.champion);
            self.rest = if winner == self.champion { LONGEST_REST.min(2 * self.rest) } else { SHORTEST_REST };
            (self.champion, self.rest_left) = (winner, self.rest);
            self.waiting.clear();
            self.times.iter_mut().for_each(Vec::clear);
        }
    }

    /// The mean without the slowest block, which may have met a page fault or an interrupt.
    fn score(&self, tactic: usize) -> f32 {
        let times = &self.times[tactic];
        let slowest = if times.len() > 1 { times.iter().copied().fold(0.0, f32::max) } else { 0.0 };
        let rest = times.iter().sum::<f32>() - slowest;
        rest / (times.len().max(2) - 1) as f32 * if tactic == self.champion { 1.0 } else { MARGIN }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_the_fastest_tactic_and_seldom_runs_the_others() {
        let mut autotuner = Autotuner::new(3);
        for (times, fastest) in [([1.0, 0.8, 5.0], 1), ([1.0, 3.0, 0.5], 2)] {
            let timed =
                (0..4000).filter_map(|_| autotuner.next().map(|tactic| autotuner.record(times[tactic]))).count();
            assert_eq!(autotuner.champion(), fastest);
            assert!(timed < 100);
        }
    }

    #[test]
    fn a_slow_loser_gets_one_block() {
        let (mut autotuner, times) = (Autotuner::new(2), [20.0, 50.0]);
        let timed = (0..50).filter_map(|_| autotuner.next().inspect(|&tactic| autotuner.record(times[tactic])));
        assert_eq!(timed.filter(|&tactic| tactic == 1).count(), 1);
    }
}
