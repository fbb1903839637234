//! Keeps the output of files apart while they are searched at the same time.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::pipeline::Turn;
use super::selection::{Selected, Selection};

/// An archive whose members have given this much waits for its turn.
const MOST_HELD: usize = 1 << 20;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Holds what the members of one archive gave, until it is that file's turn to be written.
pub struct Outbox<'a> {
    selection: &'a Selection<'a>,
    turn: Turn<'a>,
    /// Nothing once the turn has come.
    held: Mutex<Option<Held>>,
}

#[derive(Default)]
struct Held {
    results: Vec<Selected>,
    size: usize,
}

impl<'a> Outbox<'a> {
    pub fn new(selection: &'a Selection<'a>, turn: Turn<'a>) -> Self {
        Self { selection, turn, held: Mutex::new(Some(Held::default())) }
    }

    /// Waits for the file's turn, and writes what was held. False if the search has ended meanwhile.
    pub fn take_turn(&self) -> bool {
        if !(self.turn)() {
            return false;
        }
        if let Some(held) = lock(&self.held).take() {
            held.results.into_iter().for_each(|selected| self.selection.commit(selected));
        }
        true
    }

    /// Takes what a member gave. False if the search has ended.
    pub fn post(&self, selected: Selected) -> bool {
        let is_full = match (&mut *lock(&self.held), selected.size()) {
            (Some(held), size @ 1..) => {
                held.results.push(selected);
                held.size += size;
                held.size >= MOST_HELD
            }
            _ => {
                self.selection.commit(selected);
                false
            }
        };
        (!is_full || self.take_turn()) && !self.selection.is_done()
    }

    /// All that is left to commit, ending with what the file itself gave.
    pub fn close(&self, last: Selected) -> Vec<Selected> {
        let mut results = lock(&self.held).take().unwrap_or_default().results;
        results.push(last);
        results
    }
}

/// The right to write, where files may come out in any order. It is a lock that any thread can take for a file.
#[derive(Default)]
pub struct Floor {
    is_taken: Mutex<bool>,
    freed: Condvar,
}

/// One file's hold on the [`Floor`], from its first [`Self::take`] until it is dropped.
pub struct Claim<'a> {
    floor: &'a Floor,
    is_held: AtomicBool,
}

impl<'a> Claim<'a> {
    pub fn new(floor: &'a Floor) -> Self {
        Self { floor, is_held: AtomicBool::new(false) }
    }

    pub fn take(&self) {
        if !self.is_held.swap(true, Relaxed) {
            let Floor { is_taken, freed } = self.floor;
            *freed.wait_while(lock(is_taken), |is_taken| *is_taken).unwrap_or_else(PoisonError::into_inner) = true;
        }
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        if *self.is_held.get_mut() {
            *lock(&self.floor.is_taken) = false;
            self.floor.freed.notify_one();
        }
    }
}
