//! Works on items in parallel, and hands on the results in the order of the items, in bounded memory.
//!
//! There is no reader or writer thread. Each thread takes the next item, works on it, and delivers whatever results
//! are then ready, so the data mostly stays in the cache of the core that read it.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// A lock is mostly free again within this many tries, and a thread that sleeps may be woken on a busy core.
const SPINS: usize = 1000;

/// Blocks until every earlier item has been delivered. It returns false if the pipeline has stopped meanwhile.
pub type Turn<'a> = &'a (dyn Fn() -> bool + Sync);

pub struct Pipeline<R> {
    /// The most items that can be taken and not yet delivered.
    capacity: usize,
    order: Mutex<ReorderBuffer<R>>,
    advanced: Condvar,
}

struct ReorderBuffer<R> {
    /// The results from the `delivered`th on.
    ready: VecDeque<Option<R>>,
    delivered: usize,
    waiting: usize,
    has_stopped: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let spun = (0..SPINS).find_map(|_| mutex.try_lock().inspect_err(|_| std::hint::spin_loop()).ok());
    spun.unwrap_or_else(|| mutex.lock().unwrap_or_else(PoisonError::into_inner))
}

impl<R: Send> Pipeline<R> {
    pub fn new(capacity: usize) -> Self {
        let order = ReorderBuffer { ready: VecDeque::new(), delivered: 0, waiting: 0, has_stopped: false };
        Self { capacity, order: Mutex::new(order), advanced: Condvar::new() }
    }

    /// The calling thread works with `own`, and `helpers` more each make their own state.
    /// It all ends when `next` gives nothing, or `deliver` returns false.
    /// Beside its result, `work` gives a chore, which its thread does once nothing waits for it.
    pub fn run<T, W, Chore: FnOnce()>(
        &self,
        (own, helpers, new_state): (&mut W, usize, impl Fn() -> W + Sync),
        next: impl FnMut(Turn) -> Option<T> + Send,
        work: impl Fn(&mut W, T, Turn) -> (R, Chore) + Sync,
        deliver: impl FnMut(R) -> bool + Send,
    ) {
        let (source, sink) = (Mutex::new((Some(next), 0_usize)), Mutex::new(deliver));
        let take = || {
            let (next, taken) = &mut *lock(&source);
            let number = *taken;
            let has_room = self.wait_for((number + 1).saturating_sub(self.capacity));
            let item = match next {
                Some(next) if has_room => next(&|| self.wait_for(number)),
                _ => None,
            };
            *taken += 1;
            if item.is_none() {
                *next = None;
            }
            item.map(|item| (number, item))
        };
        let serve = |state: &mut W| {
            while let Some((number, item)) = take() {
                let (result, chore) = work(state, item, &|| self.wait_for(number));
                self.hand_in(number, result, &sink);
                chore();
            }
        };
        thread::scope(|scope| {
            for _ in 0..helpers {
                crate::sys::spawn(scope, || serve(&mut new_state()));
            }
            serve(own);
        });
    }

    fn wait_for(&self, delivered: usize) -> bool {
        let mut order = lock(&self.order);
        order.waiting += 1;
        let is_early = |order: &mut ReorderBuffer<R>| order.delivered < delivered && !order.has_stopped;
        order = self.advanced.wait_while(order, is_early).unwrap_or_else(PoisonError::into_inner);
        order.waiting -= 1;
        !order.has_stopped
    }

    fn hand_in(&self, number: usize, result: R, sink: &Mutex<impl FnMut(R) -> bool>) {
        let mut order = lock(&self.order);
        let slot = number - order.delivered;
        if order.ready.len() <= slot {
            order.ready.resize_with(slot + 1, || None);
        }
        order.ready[slot] = Some(result);
        // The first slot stays, empty, while its result is delivered. So only one thread delivers at a time.
        while !order.has_stopped
            && let Some(result) = order.ready.front_mut().and_then(Option::take)
        {
            drop(order);
            let goes_on = lock(sink)(result);
            order = lock(&self.order);
            order.ready.pop_front();
            (order.delivered, order.has_stopped) = (order.delivered + 1, !goes_on);
            if order.waiting > 0 {
                self.advanced.notify_all();
            }
        }
    }
}
