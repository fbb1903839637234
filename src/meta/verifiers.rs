//! The verifiers of a query's branches. Of a million patterns few are ever verified, so each is built on demand.

use std::sync::{Arc, OnceLock};

use super::chain::VerifierChain;
use super::info::QueryInfo;
use super::ladder;
use crate::verify::Backtracker;

pub struct Verifiers {
    info: Arc<QueryInfo>,
    branches: Vec<Slots>,
}

#[derive(Default)]
struct Slots {
    chain: OnceLock<Box<VerifierChain>>,
    aligner: OnceLock<Option<Box<Backtracker>>>,
}

impl Verifiers {
    pub fn new(info: Arc<QueryInfo>) -> Self {
        Self { branches: info.query.branches.iter().map(|_| Slots::default()).collect(), info }
    }

    #[inline]
    pub fn chain(&self, branch: u32) -> &VerifierChain {
        let build = || Box::new(ladder::decide(&self.info, &self.info.query.branches[branch as usize]));
        self.branches[branch as usize].chain.get_or_init(build)
    }

    /// The engine that tells which symbols of a span are wrong and what its groups hold, where one can.
    pub fn aligner(&self, branch: u32) -> Option<&Backtracker> {
        let build = || ladder::aligner(&self.info, &self.info.query.branches[branch as usize]).map(Box::new);
        self.branches[branch as usize].aligner.get_or_init(build).as_deref()
    }

    /// The engines that have given an answer so far, perhaps with repeats.
    #[cfg(test)]
    pub fn answered(&self) -> impl Iterator<Item = super::Engine> {
        self.branches.iter().filter_map(|slots| slots.chain.get()).flat_map(|chain| chain.answered())
    }
}
