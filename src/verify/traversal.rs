//! Reads a window in either direction.
//!
//! A dynamic programme gives the best span for each end. With text and pattern both reversed, that is the best for
//! each start.

use std::ops::Range;

use super::verifier::SearchKind;
use crate::pattern::Edges;
use crate::text::Symbol;

/// A window and a direction. Its *positions* count from the side at which reading begins.
#[derive(Clone)]
pub struct Traversal {
    pub window: Range<usize>,
    pub backward: bool,
}

impl Traversal {
    /// The direction in which one pass gives what this kind of search asks for.
    pub fn new(window: Range<usize>, kind: SearchKind) -> Self {
        Self { window, backward: kind.is_by_start() }
    }

    pub fn len(&self) -> usize {
        self.window.len()
    }

    /// Where in the line a position is.
    #[inline]
    pub fn place(&self, position: usize) -> usize {
        if self.backward { self.window.end - position } else { self.window.start + position }
    }

    /// The index in the line of the symbol that follows a position.
    #[inline]
    pub fn index(&self, position: usize) -> usize {
        self.place(position) - usize::from(self.backward)
    }

    /// The symbol that follows a position, which may lie outside the window. The one before the first is `usize::MAX`.
    #[inline(always)]
    pub fn symbol<S: Symbol>(&self, line: &[S], position: usize) -> Option<S> {
        let Range { start, end } = self.window;
        line.get(if self.backward { end.wrapping_add(!position) } else { start.wrapping_add(position) }).copied()
    }

    /// Whether `edges` let the reading of a span begin at a position.
    #[inline]
    pub fn may_enter<S: Symbol>(&self, edges: Edges, line: &[S], position: usize) -> bool {
        let place = self.place(position);
        if self.backward { edges.may_end(line, place) } else { edges.may_start(line, place) }
    }

    /// Whether `edges` let the reading of a span finish at a position.
    #[inline]
    pub fn may_leave<S: Symbol>(&self, edges: Edges, line: &[S], position: usize) -> bool {
        let place = self.place(position);
        if self.backward { edges.may_start(line, place) } else { edges.may_end(line, place) }
    }

    /// The range of the line between two positions.
    #[inline]
    pub fn range(&self, from: usize, to: usize) -> Range<usize> {
        if self.backward { self.place(to)..self.place(from) } else { self.place(from)..self.place(to) }
    }

    /// The positions of a range of the line.
    #[inline]
    pub fn positions(&self, range: Range<usize>) -> Range<usize> {
        let Range { start, end } = self.window;
        if self.backward { end - range.end..end - range.start } else { range.start - start..range.end - start }
    }
}
