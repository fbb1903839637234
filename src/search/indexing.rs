//! Builds or refreshes the index of a tree, which is walked and read as a search would.
//!
//! One thread reads. The others find the words of its chunks, and add them to the index in order.

use std::io;
use std::path::Path;
use std::thread;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use crossbeam_channel::Sender;

use super::file::{Operand, Origin};
use super::pipeline::Pipeline;
use super::settings::Search;
use super::slips;
use crate::index::{BlockWords, FileBuilder, FileKind, FileRecord, Refresh, Store};
use crate::input::{Buffers, Chunk, Cutter, DEEPEST_NESTING, InputFile, Lines, Opening, Source};
use crate::output::Warning;
use crate::sys::Stamp;

/// A file with a longer line is not indexed. This bounds the memory of the chunks that wait.
const LONGEST_LINE: usize = 1 << 22;

/// More threads would only wait for the one that adds to the index.
const MOST_THREADS: usize = 8;

/// The chunks and files that may wait for a thread, and again for their turn.
const QUEUE: usize = 24;

/// A file that is only ever ruled out whole has blocks so many times larger, which need fewer postings.
const PACKED_BLOCKS: usize = 8;

/// What a refresh did.
#[derive(Default)]
pub struct RefreshCounts {
    pub files_read: u64,
    pub files_kept: u64,
    pub index_bytes: u64,
}

enum Delivery<Text> {
    Text(Text),
    /// The text since the last file is this one's.
    File(Stamp, FileKind),
    /// The text since the last file is of no use.
    Failure,
    Unchanged(FileRecord),
}

struct Unsummarised {
    chunk: Chunk<bool>,
    block_size: usize,
}

impl Search<'_> {
    pub fn update_index(self, store: &Store, root: &Path, block_size: usize, tally: &mut RefreshCounts) -> Result<()> {
        let kind = root.metadata()?.file_type();
        ensure!(kind.is_dir() || kind.is_file(), "only folders and regular files can be indexed");
        let in_store = || format!("cannot write its index in {}", store.folder.display());
        let refresh = store.refresh(root).with_context(in_store)?;
        if let Some(fault) = refresh.fault() {
            let name = refresh.index_path().as_os_str().as_encoded_bytes();
            self.output.console.warn(Some(name), &Warning::IndexRebuilt { fault: fault.to_string() });
        }
        let (mut builder, buffers, mut written) = (refresh.builder(), Buffers::new(), Ok(()));
        let (steps, received) = crossbeam_channel::bounded(QUEUE);
        let reader = TreeReader { search: self, refresh: &refresh, steps, buffers: &buffers, block_size };
        thread::scope(|scope| -> io::Result<()> {
            thread::Builder::new().spawn_scoped(scope, move || reader.read_all(root, kind.is_dir()))?;
            Pipeline::new(QUEUE).run(
                (&mut (), self.settings.threads.min(MOST_THREADS) - 1, || ()),
                // Dropping the receiver stops the reader.
                move |_| received.recv().ok(),
                |(), step, _| (summarise(step, &buffers), || ()),
                |step| {
                    written = add(step, &mut builder, tally);
                    written.is_ok() && !builder.is_full()
                },
            );
            Ok(())
        })?;
        if builder.is_full() {
            self.output.console.warn(Some(root.as_os_str().as_encoded_bytes()), &Warning::IndexFull);
        }
        let index_path = refresh.index_path().to_owned();
        if written.and_then(|()| refresh.finish(builder)).with_context(in_store)? {
            refresh.commit().with_context(in_store)?;
        }
        tally.index_bytes += index_path.metadata().map_or(0, |index| index.len());
        Ok(())
    }
}

fn summarise(step: Delivery<Unsummarised>, buffers: &Buffers) -> Delivery<Vec<BlockWords>> {
    match step {
        Delivery::Text(Unsummarised { chunk, block_size }) => {
            let summaries = BlockWords::of_lines(chunk.bytes(), block_size);
            chunk.recycle(buffers);
            Delivery::Text(summaries)
        }
        Delivery::File(stamp, kind) => Delivery::File(stamp, kind),
        Delivery::Failure => Delivery::Failure,
        Delivery::Unchanged(file) => Delivery::Unchanged(file),
    }
}

fn add(step: Delivery<Vec<BlockWords>>, builder: &mut FileBuilder, tally: &mut RefreshCounts) -> io::Result<()> {
    match step {
        Delivery::Text(summaries) => summaries.iter().try_for_each(|summary| builder.add_block(summary))?,
        Delivery::File(stamp, kind) => {
            builder.end_file(stamp, kind);
            tally.files_read += 1;
        }
        Delivery::Failure => builder.abandon_file(),
        Delivery::Unchanged(file) => {
            builder.keep(file);
            tally.files_kept += 1;
        }
    }
    Ok(())
}

/// Cuts after a line, or else within one that is too long. Its note says whether the lines are whole.
struct ShortLines;

impl Cutter for ShortLines {
    type Note = bool;
    const SIZE: usize = Lines::SIZE;

    fn cut(&mut self, data: &[u8], seen: usize, is_last: bool) -> Result<Option<(usize, bool)>> {
        Ok(match Lines(Some(b'\n')).cut(data, seen, is_last)? {
            Some((length, ())) => Some((length, true)),
            None => (data.len() > LONGEST_LINE).then_some((data.len(), false)),
        })
    }
}

struct TreeReader<'r> {
    search: Search<'r>,
    refresh: &'r Refresh,
    steps: Sender<Delivery<Unsummarised>>,
    buffers: &'r Buffers,
    block_size: usize,
}

impl TreeReader<'_> {
    fn read_all(self, root: &Path, is_folder: bool) {
        let console = self.search.output.console;
        let named = if is_folder { None } else { self.search.named(root) };
        for target in is_folder.then(|| self.search.files_under(root)).into_iter().flatten().chain(named) {
            let step = self.read(&target).unwrap_or_else(|error| {
                console.file_error(format_args!("{}: {error:#}", target.path.display()));
                Delivery::Failure
            });
            if self.steps.send(step).is_err() {
                return;
            }
            console.progress.advance(0, 1);
        }
    }

    /// Sends the text of a file, and gives the step that ends it.
    fn read(&self, target: &Operand) -> Result<Delivery<Unsummarised>> {
        let asked = self.search.settings.opening;
        // Files without numbers could not be told apart.
        let Some(stamp) = Stamp::of_path(&target.path)?.filter(|stamp| stamp.id().is_some()) else {
            return Ok(Delivery::Failure);
        };
        if let Some(file) = self.refresh.unchanged(&stamp)
            && !(file.kind == FileKind::Unopened && asked.opens_archives)
        {
            return Ok(Delivery::Unchanged(file));
        }
        let file = InputFile::open(&Path::new(".").join(&target.path))?;
        let Some(stamp) = file.stamp() else { return Ok(Delivery::Failure) };
        // A write that leaves the stamp as it is must come before the file is read.
        let Some(wait) = stamp.time_to_settle(SystemTime::now()) else { return Ok(Delivery::Failure) };
        thread::sleep(wait);
        let decompresses = asked.decompresses || target.origin == Origin::Named;
        let opening = Opening { decompresses, opens_archives: true, ..Opening::default() };
        let source = Source::of_file(file, opening, self.buffers);
        let kind = match (source.is_archive(), source.is_verbatim()) {
            _ if !asked.opens_archives && (source.is_archive() || source.content().is_some()) => FileKind::Unopened,
            (true, _) => FileKind::Archive,
            (false, true) => FileKind::Plain,
            (false, false) if decompresses => FileKind::Compressed,
            (false, false) => FileKind::Decoded,
        };
        if kind == FileKind::Unopened {
            return Ok(Delivery::File(stamp, kind));
        }
        // The files of /proc and /sys change under the same stamp, and their sizes are not those of their text.
        let is_whole = |end: u64| kind != FileKind::Plain || end == stamp.size && end > 0;
        let is_indexed = self.send_text(source, kind, 0).is_some_and(is_whole);
        Ok(Delivery::File(stamp, if is_indexed { kind } else { FileKind::Opaque }))
    }

    /// Sends the text of a source within so many archives, and gives the offset of its end. Gives nothing if a search
    /// has to see the source even when nothing in it matches, as it does to report damage.
    fn send_text(&self, mut source: Source, kind: FileKind, depth: usize) -> Option<u64> {
        let end = if source.is_archive() {
            (depth < DEEPEST_NESTING && self.send_members(&mut source, depth)).then_some(0)
        } else if source.content().is_none() && !slips::may_show_in(source.head().0) {
            self.send_chunks(&mut source, kind)
        } else {
            None
        };
        if matches!(source.close(), Ok(None)) { end } else { None }
    }

    fn send_chunks(&self, source: &mut Source, kind: FileKind) -> Option<u64> {
        let (block_size, mut end) = (self.block_size * if kind == FileKind::Plain { 1 } else { PACKED_BLOCKS }, 0);
        while let Some(chunk) = source.next_chunk(&mut ShortLines, &|| true).ok()? {
            // A binary member makes no difference to the output unless it matches.
            if !chunk.note || kind != FileKind::Archive && memchr::memchr(0, chunk.bytes()).is_some() {
                return None;
            }
            end = chunk.offset + chunk.bytes().len() as u64;
            self.search.output.console.progress.advance(chunk.bytes().len(), 0);
            self.steps.send(Delivery::Text(Unsummarised { chunk, block_size })).ok()?;
        }
        Some(end)
    }

    /// Tells whether every member was indexed.
    fn send_members(&self, source: &mut Source, depth: usize) -> bool {
        let (opening, mut are_indexed) = (source.opening(), true);
        let outcome = source.visit_members(&mut |member| {
            are_indexed = member.is_ok_and(|mut member| {
                let source = Source::of_reader(&mut member, opening, self.buffers);
                self.send_text(source, FileKind::Archive, depth + 1).is_some() && {
                    member.read_rest();
                    member.fault().is_none()
                }
            });
            are_indexed
        });
        outcome.is_ok() && are_indexed
    }
}
