//! The positions of a window, in the order of their values.

use std::ops::Range;

use crate::text::decimal::Value;

pub struct Index {
    /// The distinct values, in order.
    values: Vec<Value>,
    /// Where those of each value begin among the positions, and then where they all end.
    firsts: Vec<usize>,
    positions: Vec<usize>,
}

impl Index {
    pub fn new(series: &[Value], window: Range<usize>) -> Self {
        let mut pairs = Vec::from_iter(window.map(|at| (series[at], at)).filter(|pair| super::is_usable(pair.0)));
        pairs.sort_unstable_by_key(|pair| pair.0);
        let (mut values, mut firsts) = (Vec::new(), vec![0]);
        for same in pairs.chunk_by(|a, b| a.0 == b.0) {
            firsts.push(firsts[values.len()] + same.len());
            values.push(same[0].0);
        }
        Self { values, firsts, positions: pairs.iter().map(|pair| pair.1).collect() }
    }

    #[inline]
    fn ranks(&self, least: Value, most: Value) -> Range<usize> {
        let first = self.values.partition_point(|&value| value < least);
        // There are seldom many, and doubling stays in the cache.
        let (later, mut bound) = (&self.values[first..], 4);
        while later.get(bound).is_some_and(|&value| value <= most) {
            bound *= 2;
        }
        first..first + later[..bound.min(later.len())].partition_point(|&value| value <= most)
    }

    /// The distinct values from `least` to `most`.
    pub fn values(&self, least: Value, most: Value) -> &[Value] {
        &self.values[self.ranks(least, most)]
    }

    /// Where those values stand, in no order.
    pub fn positions(&self, least: Value, most: Value) -> &[usize] {
        let ranks = self.ranks(least, most);
        &self.positions[self.firsts[ranks.start]..self.firsts[ranks.end]]
    }
}
