//! A mapped file that survives being cut short.
//!
//! Reading a page that the file no longer has raises SIGBUS. The handler lays zeros over the rest of the mapping
//! and notes where, so the search goes on safely and what it found from there on can be thrown away.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::ops::Range;
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use memmap2::Mmap;

/// A signal handler cannot take a lock, so the live mappings are kept in a fixed table.
static SLOTS: [Slot; 128] = [const { Slot::new() }; 128];
static PAGE_SIZE: AtomicUsize = AtomicUsize::new(0);

struct Slot {
    start: AtomicUsize,
    end: AtomicUsize,
    /// The offset of the page before the first that faulted. The file may end there, and be padded with zeros.
    lost: AtomicUsize,
}

impl Slot {
    const fn new() -> Self {
        Self { start: AtomicUsize::new(0), end: AtomicUsize::new(0), lost: AtomicUsize::new(0) }
    }
}

pub struct Mapping {
    map: Mmap,
    slot: &'static Slot,
}

impl Mapping {
    /// Gives nothing if the file has to be read instead.
    pub fn new(file: &File) -> Option<Self> {
        install_handler();
        // SAFETY: another process may change the bytes, which can make a result wrong but no access unsafe: they are
        // only ever read as plain bytes, with bounds checks. Pages that vanish are replaced by the handler.
        let map = unsafe { Mmap::map(file) }.ok()?;
        let start = map.as_ptr() as usize;
        let slot = SLOTS.iter().find(|slot| slot.start.compare_exchange(0, start, SeqCst, SeqCst).is_ok())?;
        slot.lost.store(usize::MAX, SeqCst);
        slot.end.store(start + map.len(), SeqCst);
        Some(Self { map, slot })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Whether all that has been read before an offset was still in the file.
    pub fn is_intact(&self, end: usize) -> bool {
        end <= self.slot.lost.load(SeqCst)
    }

    /// Unmaps a stretch of whole pages that has been searched.
    pub fn release(&self, range: Range<usize>) {
        if !range.is_empty() {
            // SAFETY: the mapping is shared and read-only, so a released page reads the same if it is touched again.
            let _ = unsafe {
                self.map.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, range.start, range.len())
            };
        }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        self.slot.end.store(0, SeqCst);
        self.slot.start.store(0, SeqCst);
    }
}

fn install_handler() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        PAGE_SIZE.store(rustix::param::page_size(), SeqCst);
        // SAFETY: all zeros is a valid `sigaction`, and the handler has the signature that SA_SIGINFO calls for.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_bus_error as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO;
            libc::sigaction(libc::SIGBUS, &action, std::ptr::null_mut());
        }
    });
}

extern "C" fn on_bus_error(signal: c_int, information: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the kernel passes a valid `siginfo_t`, whose address is set for SIGBUS.
    let address = unsafe { (*information).si_addr() } as usize;
    let page = address & !(PAGE_SIZE.load(SeqCst) - 1);
    for slot in &SLOTS {
        let (start, end) = (slot.start.load(SeqCst), slot.end.load(SeqCst));
        if start != 0 && (start..end).contains(&address) {
            slot.lost.fetch_min((page - start).saturating_sub(PAGE_SIZE.load(SeqCst)), SeqCst);
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
            // SAFETY: the range lies within a mapping of ours, which the faulting thread keeps alive. `mmap` is a
            // bare system call, and so is safe in a handler.
            if unsafe { libc::mmap(page as *mut c_void, end - page, libc::PROT_READ, flags, -1, 0) } != libc::MAP_FAILED
            {
                return;
            }
        }
    }
    // SAFETY: this only restores the default, so that a fault that is not ours ends the process when it recurs.
    unsafe { libc::signal(signal, libc::SIG_DFL) };
}
