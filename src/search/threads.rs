//! Starts helper threads so that they work at once.

use std::thread::{self, Scope};

const STACK_SIZE: usize = 8 << 20;

/// If the system has no more threads to give, `work` is not run.
pub fn spawn<'scope>(scope: &'scope Scope<'scope, '_>, work: impl FnOnce() + Send + 'scope) {
    #[cfg(target_os = "linux")]
    let parent = rustix::thread::sched_getcpu();
    let _ = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, move || {
        #[cfg(target_os = "linux")]
        leave(parent);
        work();
    });
    thread::yield_now();
}

/// In a virtual machine Linux often starts a thread on its parent's core, and takes milliseconds to move it to an idle
/// one. That is a large part of a search. So the thread steps off that core, and is then free to run anywhere again.
#[cfg(target_os = "linux")]
fn leave(core: usize) {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
    if core == sched_getcpu()
        && core < CpuSet::MAX_CPU
        && let Ok(allowed) = sched_getaffinity(None)
    {
        let mut others = allowed;
        others.unset(core);
        let _ = sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
    }
}
