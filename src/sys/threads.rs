//! Starts helper threads so that they work at once.

use std::thread::{self, Scope};

use super::os;

const STACK_SIZE: usize = 8 << 20;

/// Runs `work` on a new thread. If the system has no more threads to give, it is not run.
///
/// In a virtual machine Linux often starts a thread on its parent's core, and takes milliseconds to move it to an idle
/// one. That is a large part of a search, so the thread steps off that core by itself.
pub fn spawn<'scope>(scope: &'scope Scope<'scope, '_>, work: impl FnOnce() + Send + 'scope) {
    let parent = os::current_core();
    let _ = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, move || {
        if let Some(core) = parent {
            os::leave_core(core);
        }
        work();
    });
    thread::yield_now();
}

/// Runs the main thread's work with as much stack as a helper has. Windows gives the main thread only 1 MiB.
pub fn with_full_stack<R: Send + 'static>(work: fn() -> R) -> R {
    if cfg!(windows)
        && let Ok(thread) = thread::Builder::new().stack_size(STACK_SIZE).spawn(work)
    {
        return thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    }
    work()
}
