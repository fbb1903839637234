//! The verifiers of one branch, which are asked in turn until one answers.

use std::ops::Range;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::engine::Engine;
use crate::span::Span;
use crate::verify::{Cache, Input, SearchKind, Verifier};

/// The backtracker ran out of steps, so the record is neither known to match nor known not to.
#[derive(Clone, Copy, Debug)]
pub struct GaveUp;

/// Roughly the nanoseconds that a verifier takes to set out, and for each symbol.
pub type Price = (f64, f64);

type BuildVerifier = Box<dyn FnOnce() -> Box<dyn Verifier> + Send>;

/// A verifier that has been decided on. It is built when it is first asked.
pub struct Link {
    pub engine: Engine,
    price: Price,
    /// Whether it answers all that will be asked, and so ends the chain.
    pub is_last: bool,
    verifier: LazyLock<Box<dyn Verifier>, BuildVerifier>,
    has_answered: AtomicBool,
}

impl Link {
    pub fn new<V: Verifier + 'static>(
        engine: Engine,
        price: Price,
        build: impl FnOnce() -> V + Send + 'static,
    ) -> Self {
        let build: BuildVerifier = Box::new(|| Box::new(build()));
        Self { engine, price, is_last: true, verifier: LazyLock::new(build), has_answered: AtomicBool::new(false) }
    }

    pub fn may_decline(self) -> Self {
        Self { is_last: false, ..self }
    }

    #[inline]
    fn note_answer(&self) {
        // Threads share the flag, so it is written only once.
        if !self.has_answered.load(Relaxed) && !self.has_answered.swap(true, Relaxed) {
            log::debug!("the verifier {} gives its first answer", self.engine);
        }
    }
}

pub struct VerifierChain {
    /// There is at least one.
    links: Vec<Link>,
    /// Whether to ask for an exact search's spans one at a time, as the first of what is left, and not for each start.
    pub finds_first: bool,
}

impl VerifierChain {
    pub fn new(links: Vec<Link>, finds_first: bool) -> Self {
        Self { links, finds_first }
    }

    /// The engine that is asked first.
    pub fn leader(&self) -> Engine {
        self.links[0].engine
    }

    /// The price of the leader, which is taken to answer nearly always.
    pub fn price(&self) -> Price {
        self.links[0].price
    }

    /// All engines, in the order in which they are asked.
    pub fn engines(&self) -> impl Iterator<Item = Engine> {
        self.links.iter().map(|link| link.engine)
    }

    /// The engines that have given an answer so far.
    #[cfg(test)]
    pub fn answered(&self) -> impl Iterator<Item = Engine> {
        self.links.iter().filter(|link| link.has_answered.load(Relaxed)).map(|link| link.engine)
    }

    /// Whether the leader can search UTF-8 that has not been decoded.
    pub fn reads_utf8(&self) -> bool {
        self.leader() == Engine::Regex
    }

    /// The leader's answer for valid UTF-8, in which positions count bytes. Nothing if it declines.
    pub fn find_in_utf8(&self, text: &[u8], window: Range<usize>, kind: SearchKind) -> Option<Option<Span>> {
        let found = self.links[0].verifier.find_in_utf8(text, window, kind).ok()?;
        self.links[0].note_answer();
        Some(found)
    }

    /// Adds to `out` the spans that `input` asks for.
    #[inline]
    pub fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), GaveUp> {
        let earlier = out.len();
        for link in &self.links {
            if link.verifier.verify(input, cache, out).is_ok() {
                link.note_answer();
                return Ok(());
            }
            out.truncate(earlier);
        }
        Err(GaveUp)
    }
}
