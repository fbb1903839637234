//! Shows on a terminal that a long search is still going.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, HumanCount, ProgressBar};

const DELAY: Duration = Duration::from_secs(2);
const INTERVAL: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct Progress(Option<Arc<Shared>>);

#[derive(Default)]
struct Shared {
    bytes: AtomicU64,
    files: AtomicU64,
    is_finished: AtomicBool,
    /// Nothing while the line is not on the screen. Whoever writes to the terminal holds this lock.
    bar: Mutex<Option<ProgressBar>>,
}

impl Progress {
    /// `verb` says what has been done to the bytes.
    pub fn new(is_shown: bool, verb: &'static str) -> Self {
        let shared = is_shown.then(Arc::<Shared>::default);
        if let Some(shared) = shared.clone() {
            let _ = thread::Builder::new().spawn(move || shared.keep_drawing(verb));
        }
        Self(shared)
    }

    #[inline]
    pub fn advance(&self, bytes: usize, files: u64) {
        if let Some(shared) = &self.0 {
            shared.bytes.fetch_add(bytes as u64, Relaxed);
            shared.files.fetch_add(files, Relaxed);
        }
    }

    /// Takes the line off the screen for as long as `write` runs.
    pub fn around<T>(&self, write: impl FnOnce() -> T) -> T {
        let mut bar = self.0.as_ref().map(|shared| shared.bar.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(bar) = bar.as_mut().and_then(|bar| bar.take()) {
            bar.finish_and_clear();
        }
        write()
    }

    pub fn finish(&self) {
        if let Some(shared) = &self.0 {
            self.around(|| shared.is_finished.store(true, Relaxed));
        }
    }
}

impl Shared {
    fn keep_drawing(&self, verb: &str) {
        let start = Instant::now();
        thread::sleep(DELAY);
        loop {
            let mut bar = self.bar.lock().unwrap_or_else(PoisonError::into_inner);
            if self.is_finished.load(Relaxed) {
                return;
            }
            let (bytes, files) = (HumanBytes(self.bytes.load(Relaxed)), self.files.load(Relaxed));
            let files = if files > 1 { format!(" in {} files", HumanCount(files)) } else { String::new() };
            let spinner = bar.get_or_insert_with(ProgressBar::new_spinner);
            spinner.set_message(format!("{verb} {bytes}{files}, {} s", start.elapsed().as_secs()));
            spinner.tick();
            drop(bar);
            thread::sleep(INTERVAL);
        }
    }
}
