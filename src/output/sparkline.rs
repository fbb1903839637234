//! Draws a series of numbers in one line.

use std::io::Write;

use super::palette::Ink;
use super::printer::Printer;
use crate::span::Span;
use crate::text::decimal::Decimal;

const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// A longer series is thinned to this many bars.
const WIDEST: usize = 60;

/// Each series has a scale of its own, so that equal shapes look alike. A gap or a missing value is a dot.
fn draw(values: &[Option<Decimal>]) -> String {
    let heights = || values.iter().flatten().map(|value| value.to_f64());
    let (low, high) = (heights().fold(f64::INFINITY, f64::min), heights().fold(f64::NEG_INFINITY, f64::max));
    let bar = |value: Decimal| {
        BARS[if high > low { ((value.to_f64() - low) / (high - low) * 7.0).round() as usize % BARS.len() } else { 3 }]
    };
    values.iter().step_by(values.len().div_ceil(WIDEST).max(1)).map(|value| value.map_or('·', bar)).collect()
}

impl Printer<'_> {
    /// Draws the values of a span beside those of its pattern.
    pub fn sparklines(&mut self, values: &[Option<Decimal>], span: &Span) {
        let pattern = self.source(span).numbers();
        self.out.extend_from_slice(b"  match ");
        self.text(&self.style.palette.matched, draw(values).as_bytes());
        self.out.extend_from_slice(b"  pattern ");
        self.text(&Ink::default(), draw(&pattern).as_bytes());
        let _ = writeln!(self.out, "  cost {}", self.query.show_cost(span.cost));
    }
}
