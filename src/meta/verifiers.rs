//! The verifiers of a query's branches. Of a million patterns few are ever verified, so each is built on demand.

use std::sync::{Arc, OnceLock};

use super::info::QueryInfo;
use super::ladder::{self, VerifierChain};
use crate::span::Span;
use crate::text::Symbols;
use crate::verify::{Backtrack, Cache};

pub struct Verifiers {
    info: Arc<QueryInfo>,
    branches: Vec<Slots>,
}

#[derive(Default)]
struct Slots {
    chain: OnceLock<Box<VerifierChain>>,
    aligner: OnceLock<Option<Box<Backtrack>>>,
}

impl Verifiers {
    pub fn new(info: Arc<QueryInfo>) -> Self {
        Self { branches: info.query.branches.iter().map(|_| Slots::default()).collect(), info }
    }

    #[inline]
    pub fn chain(&self, branch: u32) -> &VerifierChain {
        let build = || Box::new(VerifierChain::new(&self.info, &self.info.query.branches[branch as usize]));
        self.branches[branch as usize].chain.get_or_init(build)
    }

    /// The branch whose chain finds the spans of this one.
    #[inline]
    pub fn deputy(&self, branch: u32) -> u32 {
        let first = self.info.query.branches[branch as usize].rotation.map(|rotation| branch - u32::from(rotation));
        first.filter(|&first| self.chain(first).rotations.is_some()).unwrap_or(branch)
    }

    /// The branch that has a span which its deputy found.
    pub fn owner(&self, line: Symbols, span: Span, cache: &mut Cache) -> u32 {
        let is_deputed =
            |&branch: &u32| self.chain(span.branch).rotations.is_some() && self.deputy(branch) == span.branch;
        let mut deputed = (span.branch..self.branches.len() as u32).take_while(is_deputed);
        deputed.find(|&branch| self.chain(branch).finds(line, span, cache)).unwrap_or(span.branch)
    }

    /// The engine that tells which symbols of a span are wrong and what its groups hold, where one can.
    pub fn aligner(&self, branch: u32) -> Option<&Backtrack> {
        let build = || ladder::aligner(&self.info, &self.info.query.branches[branch as usize]).map(Box::new);
        self.branches[branch as usize].aligner.get_or_init(build).as_deref()
    }

    /// Roughly the nanoseconds that verifying a branch takes to set out, and for each symbol.
    pub fn cost(&self, branch: u32) -> (f64, f64) {
        let rotates = self.info.query.branches[branch as usize].rotation.is_some();
        ladder::cost(&self.info, branch, rotates && self.chain(branch).rotations.is_some())
    }
}
