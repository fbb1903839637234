//! Mapped bytes, which another program can change at any time.
//!
//! So nothing that comes of them is believed until [`MappedBytes::check`] has passed after it. That goes for a panic too:
//! code that reads a byte twice, ours or a dependency's, may rightly assume that it reads the same.

use std::cell::RefCell;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Once};

use super::fault::FileChange;
use super::file::InputFile;
use crate::sys::Mapping;

/// A file that is cut and grows again has its old size, but hardly the same so many bytes in the same place.
const SEAL: usize = 32;

thread_local! {
    /// What this thread is reading under [`MappedBytes::shield`].
    static SHIELDED: RefCell<Option<MappedBytes>> = const { RefCell::new(None) };
}

pub struct MappedFile {
    pub mapping: Mapping,
    file: InputFile,
    /// Set once a panic has shown that its bytes were changed in place.
    is_rewritten: AtomicBool,
}

impl MappedFile {
    /// Gives nothing if the file has to be read instead.
    pub fn new(file: &InputFile) -> Option<Arc<Self>> {
        Some(Arc::new(Self { mapping: file.map()?, file: file.clone(), is_rewritten: AtomicBool::new(false) }))
    }
}

/// A part of a mapped file.
#[derive(Clone)]
pub struct MappedBytes {
    pub file: Arc<MappedFile>,
    pub range: Range<usize>,
    /// The bytes before its end, as they were when it was made.
    seal: [u8; SEAL],
}

impl MappedBytes {
    pub fn new(file: &Arc<MappedFile>, range: Range<usize>) -> Self {
        Self { file: file.clone(), seal: seal(&file.mapping, range.end), range }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.file.mapping.bytes()[self.range.clone()]
    }

    /// Fails if what has been read of it may not be what the file held.
    pub fn check(&self) -> Result<(), FileChange> {
        self.check_seal()?;
        // The page in which a file now ends reads as zeros from there on, without a fault.
        if self.file.file.current_size() < self.range.end as u64 { Err(FileChange::CutShort) } else { Ok(()) }
    }

    /// The part of [`Self::check`] that takes no system call.
    pub fn check_seal(&self) -> Result<(), FileChange> {
        let MappedFile { mapping, file, is_rewritten } = &*self.file;
        if seal(mapping, self.range.end) == self.seal
            && mapping.is_intact(self.range.end)
            && !is_rewritten.load(Relaxed)
        {
            return Ok(());
        }
        Err(if file.current_size() < file.size() { FileChange::CutShort } else { FileChange::Rewritten })
    }

    /// Runs `work`, which reads these bytes. If it panics and the file has changed, the change is the error.
    pub fn shield<T>(&self, work: impl FnOnce() -> T) -> Result<T, FileChange> {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let previous = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                if !SHIELDED.with_borrow(|stretch| stretch.as_ref().is_some_and(Self::takes_the_blame)) {
                    previous(panic);
                }
            }));
        });
        let outer = SHIELDED.replace(Some(self.clone()));
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        SHIELDED.set(outer);
        outcome.or_else(|panic| {
            self.check()?;
            panic::resume_unwind(panic)
        })
    }

    /// Whether a change to the file can explain a panic. If so, every later check fails.
    fn takes_the_blame(&self) -> bool {
        if self.check().is_ok() && self.file.file.is_modified() {
            self.file.is_rewritten.store(true, Relaxed);
        }
        self.check().is_err()
    }
}

fn seal(mapping: &Mapping, end: usize) -> [u8; SEAL] {
    // The compiler must not reuse an earlier read of the same bytes.
    std::hint::black_box(mapping.bytes())[..end].last_chunk().copied().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use std::io::{Seek, Write};
    use std::time::SystemTime;

    use tempfile::NamedTempFile;

    use super::*;

    const SIZE: usize = 100_000;

    fn mapped() -> (NamedTempFile, MappedBytes) {
        let mut file = NamedTempFile::new().unwrap();
        file.write_all(&[b'x'; SIZE]).unwrap();
        file.as_file().set_modified(SystemTime::UNIX_EPOCH).unwrap();
        let stretch = MappedBytes::new(&MappedFile::new(&InputFile::open(file.path()).unwrap()).unwrap(), 0..SIZE);
        (file, stretch)
    }

    fn insist_on_the_text(stretch: &MappedBytes) -> Result<(), FileChange> {
        stretch.shield(|| assert!(stretch.bytes().iter().all(|&byte| byte == b'x')))
    }

    #[test]
    #[cfg_attr(windows, ignore = "Windows refuses to cut a mapped file")]
    fn a_panic_over_lost_bytes_is_an_error() {
        for size in [0, SIZE / 2, SIZE - 1] {
            let (file, stretch) = mapped();
            file.as_file().set_len(size as u64).unwrap();
            assert!(matches!(insist_on_the_text(&stretch), Err(FileChange::CutShort)));
        }
    }

    #[test]
    fn a_panic_over_overwritten_bytes_is_an_error() {
        let (mut file, stretch) = mapped();
        file.rewind().and_then(|()| file.write_all(b"y")).unwrap();
        assert!(matches!(insist_on_the_text(&stretch), Err(FileChange::Rewritten)));
    }

    #[test]
    #[should_panic(expected = "a bug")]
    fn any_other_panic_goes_on() {
        let _ = mapped().1.shield(|| panic!("a bug"));
    }

    #[test]
    #[cfg_attr(windows, ignore = "Windows refuses to cut a mapped file")]
    fn a_file_may_grow_but_not_be_cut_and_grow_again() {
        let (mut file, stretch) = mapped();
        file.write_all(b"more").unwrap();
        assert!(stretch.check().is_ok());
        file.as_file().set_len(0).and_then(|()| file.as_file().set_len(2 * SIZE as u64)).unwrap();
        assert!(matches!(stretch.check(), Err(FileChange::Rewritten)));
    }
}
