//! Order-preserving and Cartesian-tree matching, in linear time.
//!
//! Both are Knuth, Morris and Pratt's search with another test for the next symbol: whether it lies rightly against
//! at most two earlier ones. For order those are its nearest values (Kubica et al., Kim et al.). For Cartesian trees
//! they are its parent and its child at the time it is added (Park, Amir, Landau and Park).

use std::collections::BTreeMap;

use super::verifier::{Cache, Declined, Input, Verifier};
use crate::pattern::Edges;
use crate::span::Span;
use crate::text::Symbols;
use crate::text::decimal::{NOT_A_NUMBER, Value};

/// How a value must lie against earlier ones, each given by its index in the pattern.
#[derive(Clone, Copy, Default)]
struct Neighbourhood {
    above: Option<usize>,
    at_least: Option<usize>,
    at_most: Option<usize>,
    below: Option<usize>,
}

pub struct ShapeVerifier {
    bounds: Vec<Neighbourhood>,
    /// For each prefix, the longest proper suffix with the shape of a prefix.
    borders: Vec<usize>,
    edges: Edges,
}

impl ShapeVerifier {
    pub fn order(pattern: &[Value], edges: Edges) -> Self {
        let mut seen = BTreeMap::new();
        let bounds = pattern.iter().enumerate().map(|(index, &value)| match seen.insert(value, index) {
            Some(equal) => Neighbourhood { at_least: Some(equal), at_most: Some(equal), ..Neighbourhood::default() },
            None => {
                let (lower, higher) = (seen.range(..value).next_back(), seen.range(value + 1..).next());
                Neighbourhood {
                    above: lower.map(|entry| *entry.1),
                    below: higher.map(|entry| *entry.1),
                    ..Neighbourhood::default()
                }
            }
        });
        Self::new(bounds.collect(), pattern, edges)
    }

    pub fn cartesian(pattern: &[Value], edges: Edges) -> Self {
        let mut right_spine: Vec<usize> = Vec::new();
        let bounds = pattern.iter().enumerate().map(|(index, &value)| {
            let child = std::iter::from_fn(|| right_spine.pop_if(|earlier| pattern[*earlier] > value)).last();
            let parent = right_spine.last().copied();
            right_spine.push(index);
            Neighbourhood { at_least: parent, below: child, ..Neighbourhood::default() }
        });
        Self::new(bounds.collect(), pattern, edges)
    }

    fn new(bounds: Vec<Neighbourhood>, pattern: &[Value], edges: Edges) -> Self {
        let mut shape = Self { bounds, borders: vec![0], edges };
        for at in 1..pattern.len() {
            shape.borders.push(shape.advance(pattern, at, shape.borders[at - 1]));
        }
        shape
    }

    /// The length of the longest prefix that ends with `series[at]`, given that which ends just before.
    #[inline]
    fn advance(&self, series: &[Value], at: usize, mut matched: usize) -> usize {
        let value = series[at];
        if value == NOT_A_NUMBER {
            return 0;
        }
        loop {
            let window = &series[at - matched..];
            let fits = |bounds: &Neighbourhood| {
                bounds.above.is_none_or(|index| value > window[index])
                    && bounds.at_least.is_none_or(|index| value >= window[index])
                    && bounds.at_most.is_none_or(|index| value <= window[index])
                    && bounds.below.is_none_or(|index| value < window[index])
            };
            if matched == 0 || self.bounds.get(matched).is_some_and(fits) {
                return matched + 1;
            }
            matched = self.borders[matched - 1];
        }
    }
}

impl Verifier for ShapeVerifier {
    fn verify(&self, input: &Input, _: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        let &Input { line: Symbols::Values(series), ref window, kind } = input else { return Err(Declined) };
        let mut matched = 0;
        for at in window.clone() {
            matched = self.advance(series, at, matched);
            let span = at + 1 - matched..at + 1;
            if matched == self.bounds.len()
                && self.edges.may_start(series, span.start)
                && self.edges.may_end(series, span.end)
            {
                out.push(Span::new(span, 0));
                if kind.is_met_by(0) {
                    break;
                }
            }
        }
        Ok(())
    }
}
