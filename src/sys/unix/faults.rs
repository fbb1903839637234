//! Survives the loss of mapped pages.
//!
//! Reading a page that a file no longer has raises SIGBUS. The handler lays zeros over the rest of the mapping and
//! notes where, so the reader goes on safely and what it found from there on can be thrown away.

use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use memmap2::Mmap;

/// A signal handler cannot take a lock, so the live mappings are kept in a fixed table.
static SLOTS: [MappedRange; 128] = [const { MappedRange::new() }; 128];

/// Set before the handler is installed, which only reads it.
static SETUP: OnceLock<Setup> = OnceLock::new();

struct Setup {
    page_size: usize,
    /// Gets the faults that are not in a guarded mapping. Rust's own handler reports a stack overflow.
    previous: libc::sigaction,
}

/// The addresses of one mapping, behind a sequence lock: `version` is odd while they are being changed.
struct MappedRange {
    is_taken: AtomicBool,
    version: AtomicUsize,
    start: AtomicUsize,
    end: AtomicUsize,
    lost_from: AtomicUsize,
}

impl MappedRange {
    const fn new() -> Self {
        Self {
            is_taken: AtomicBool::new(false),
            version: AtomicUsize::new(0),
            start: AtomicUsize::new(0),
            end: AtomicUsize::new(0),
            lost_from: AtomicUsize::new(0),
        }
    }

    fn set_addresses(&self, addresses: Range<usize>) {
        self.version.fetch_add(1, SeqCst);
        self.start.store(addresses.start, SeqCst);
        self.end.store(addresses.end, SeqCst);
        self.version.fetch_add(1, SeqCst);
    }

    /// Gives nothing for a slot that is being changed, since no thread can then be reading its mapping.
    fn addresses(&self) -> Option<Range<usize>> {
        let version = self.version.load(SeqCst);
        let addresses = self.start.load(SeqCst)..self.end.load(SeqCst);
        (version.is_multiple_of(2) && version == self.version.load(SeqCst)).then_some(addresses)
    }
}

/// While it lives, the pages that a mapping loses read as zeros.
pub struct FaultGuard(&'static MappedRange);

impl FaultGuard {
    /// Gives nothing if the mapping cannot be guarded.
    ///
    /// # Safety
    ///
    /// The guard must be dropped before the map, or the handler could overwrite whatever takes its addresses.
    pub unsafe fn new(map: &Mmap) -> Option<Self> {
        static IS_INSTALLED: OnceLock<bool> = OnceLock::new();
        if !IS_INSTALLED.get_or_init(install_handler) {
            return None;
        }
        let slot = SLOTS.iter().find(|slot| !slot.is_taken.swap(true, SeqCst))?;
        slot.lost_from.store(usize::MAX, SeqCst);
        slot.set_addresses(map.as_ptr().addr()..map.as_ptr().addr() + map.len());
        Some(Self(slot))
    }

    /// The offset of the page before the first that faulted. The file may end there, and be padded with zeros.
    pub fn lost_from(&self) -> usize {
        self.0.lost_from.load(SeqCst)
    }
}

impl Drop for FaultGuard {
    fn drop(&mut self) {
        self.0.set_addresses(0..0);
        self.0.is_taken.store(false, SeqCst);
    }
}

fn install_handler() -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and the handler has the signature that SA_SIGINFO calls for.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        if libc::sigaction(libc::SIGBUS, std::ptr::null(), &mut action) != 0 {
            return false;
        }
        SETUP.get_or_init(|| Setup { page_size: rustix::param::page_size(), previous: action });
        action.sa_sigaction = on_bus_error as *const () as usize;
        // The previous handler can report a stack overflow only from the alternate stack.
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(libc::SIGBUS, &action, std::ptr::null_mut()) == 0
    }
}

extern "C" fn on_bus_error(signal: c_int, information: *mut libc::siginfo_t, context: *mut c_void) {
    let Some(Setup { page_size, previous }) = SETUP.get() else { return };
    // SAFETY: the kernel passes a valid `siginfo_t`.
    let (code, address) = unsafe { ((*information).si_code, (*information).si_addr().addr()) };
    // A signal that a process sent has no address.
    let is_fault = matches!(code, libc::BUS_ADRALN | libc::BUS_ADRERR | libc::BUS_OBJERR);
    if is_fault && replace_lost_pages(address, *page_size) {
        return;
    }
    match previous.sa_sigaction {
        libc::SIG_IGN if !is_fault => {}
        // SAFETY: both calls are allowed in a handler. The signal arrives once this returns, and ends the process.
        libc::SIG_DFL | libc::SIG_IGN => unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        },
        // SAFETY: with SA_SIGINFO, the field holds a function of this signature.
        handler if previous.sa_flags & libc::SA_SIGINFO != 0 => unsafe {
            type Handler = extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);
            std::mem::transmute::<usize, Handler>(handler)(signal, information, context);
        },
        // SAFETY: without SA_SIGINFO, the field holds a function of this signature.
        handler => unsafe { std::mem::transmute::<usize, extern "C" fn(c_int)>(handler)(signal) },
    }
}

/// Lays zeros from the page of `address` to the end of its mapping. False if that is not a guarded one.
fn replace_lost_pages(address: usize, page_size: usize) -> bool {
    let mut live = SLOTS.iter().filter_map(|slot| Some((slot, slot.addresses()?)));
    let Some((slot, addresses)) = live.find(|(_, addresses)| addresses.contains(&address)) else { return false };
    let page = address & !(page_size - 1);
    slot.lost_from.fetch_min((page - addresses.start).saturating_sub(page_size), SeqCst);
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
    // SAFETY: the range lies within a guarded mapping, which the faulting thread is reading and so keeps alive. `mmap`
    // is a bare system call, which takes no lock of this process.
    unsafe { libc::mmap(page as *mut c_void, addresses.end - page, libc::PROT_READ, flags, -1, 0) != libc::MAP_FAILED }
}
