//! Finds the indexes that cover the files of one search, and asks them what is left to read.
//!
//! An index is opened when the search first meets one of its files, and is queried once.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::fault::IndexFault;
use super::reader::Index;
use super::sieve::{BYTES_PER_OPENING, ROW_COST, Sieve};
use super::store::{Key, Store, resolve};
use super::verdict::{Margins, Verdict};
use crate::sys::{self, Stamp};

/// An index up to this size is checked whole, so that damage is reported whatever the query.
const CHECKED_WHOLE: usize = 1 << 22;

/// A vocabulary up to this size is searched in no time that anybody would notice.
const SMALL_VOCABULARY: u64 = 1 << 18;

/// Is told of each index that cannot be used, with its path.
pub type Complaint<'a> = Box<dyn Fn(&Path, &IndexFault) + Sync + 'a>;

pub struct Catalog<'a> {
    store: Store,
    sieve: Sieve,
    margins: Margins,
    complain: Complaint<'a>,
    indexes: FxHashMap<Key, CatalogEntry>,
    /// The folders that the search starts from, as they were spelled.
    folders: RwLock<FxHashMap<Vec<u8>, Option<Arc<Folder>>>>,
}

struct Folder {
    key: Key,
    /// The keys of the indexes of folders above it.
    above: Vec<Key>,
}

#[derive(Default)]
struct CatalogEntry {
    index: OnceLock<Option<Index>>,
    survivors: OnceLock<Result<Option<Vec<bool>>, IndexFault>>,
    /// Set once it has proved damaged, or unable to help.
    is_useless: AtomicBool,
    /// The bytes of its files that were searched before it was queried.
    searched: AtomicU64,
}

/// What one index does for a query.
pub struct Forecast {
    pub root: Vec<u8>,
    /// Nothing if most blocks survive.
    pub survivors: Option<usize>,
    pub blocks: usize,
}

impl<'a> Catalog<'a> {
    /// Gives nothing if the user has no index at all.
    pub fn open(sieve: impl FnOnce() -> Option<Sieve>, margins: Margins, complain: Complaint<'a>) -> Option<Self> {
        let store = Store::locate().ok()?;
        let indexes = FxHashMap::from_iter(store.keys().map(|key| (key, CatalogEntry::default())));
        if indexes.is_empty() {
            return None;
        }
        Some(Self { store, sieve: sieve()?, margins, complain, indexes, folders: RwLock::default() })
    }

    /// Judges a file that lies `depth` levels below a folder that was named, or for 0, that was named itself.
    /// Gives nothing if all of it has to be read.
    pub fn verdict(&self, path: &Path, depth: usize) -> Option<Verdict> {
        let bytes = path.as_os_str().as_encoded_bytes();
        let names_length: usize = bytes.rsplit(sys::is_separator).take(depth.max(1)).map(|name| name.len() + 1).sum();
        let (folder, names) = bytes.split_at(bytes.len() + 1 - names_length);
        let folder = self.folder(folder)?;
        let within = names.split(sys::is_separator).scan(folder.key, |key, name| {
            *key = key.child(name);
            Some((*key, true))
        });
        let mut stamp = None;
        // Each key with whether the search takes in all of that index's tree.
        let outside = [(folder.key, depth > 0)].into_iter().chain(folder.above.iter().map(|&key| (key, false)));
        for (key, is_searched_whole) in within.chain(outside) {
            let Some((entry, index)) = self.usable(key) else { continue };
            let stamp = match stamp {
                Some(stamp) => stamp,
                None => *stamp.insert(Stamp::of_path(path).ok()??),
            };
            match self.consult(entry, index, &stamp, is_searched_whole) {
                Ok(None) => {}
                Ok(verdict) => return verdict,
                Err(fault) => self.give_up(key, entry, &fault),
            }
        }
        None
    }

    /// Queries the nearest index at or above a path, without looking at any of its files.
    pub fn forecast(&self, path: &Path) -> Option<Forecast> {
        Key::down_to(&resolve(path).ok()?).into_iter().rev().find_map(|key| {
            let (entry, index) = self.usable(key)?;
            let forecast = || {
                let survivors = self.survivors(entry, index)?.map(|all| all.iter().filter(|&&one| one).count());
                Ok(Forecast { root: index.root()?.to_vec(), survivors, blocks: index.block_count() })
            };
            forecast().inspect_err(|fault| self.give_up(key, entry, fault)).ok()
        })
    }

    fn folder(&self, spelling: &[u8]) -> Option<Arc<Folder>> {
        if let Some(known) = self.folders.read().unwrap_or_else(PoisonError::into_inner).get(spelling) {
            return known.clone();
        }
        let folder = Path::new(".").join(sys::os_string(spelling.to_vec())).canonicalize().ok().and_then(|path| {
            let mut keys = Key::down_to(&path).into_iter().rev();
            let (key, above) = (keys.next()?, keys.filter(|key| self.indexes.contains_key(key)).collect());
            Some(Arc::new(Folder { key, above }))
        });
        self.folders.write().unwrap_or_else(PoisonError::into_inner).insert(spelling.to_vec(), folder.clone());
        folder
    }

    fn usable(&self, key: Key) -> Option<(&CatalogEntry, &Index)> {
        let entry = self.indexes.get(&key).filter(|entry| !entry.is_useless.load(Relaxed))?;
        let open = || self.store.open(key).inspect_err(|fault| self.give_up(key, entry, fault)).ok().flatten();
        Some((entry, entry.index.get_or_init(open).as_ref()?))
    }

    fn give_up(&self, key: Key, entry: &CatalogEntry, fault: &IndexFault) {
        entry.is_useless.store(true, Relaxed);
        (self.complain)(&self.store.path(key), fault);
    }

    fn consult(
        &self,
        entry: &CatalogEntry,
        index: &Index,
        stamp: &Stamp,
        is_searched_whole: bool,
    ) -> Result<Option<Verdict>, IndexFault> {
        let Some(file) = index.file(stamp)?.filter(|file| file.kind.has_blocks()) else { return Ok(None) };
        if !is_searched_whole && entry.survivors.get().is_none() && !is_worth_querying(entry, index, stamp.size) {
            return Ok(None);
        }
        let Some(survivors) = self.survivors(entry, index)? else {
            entry.is_useless.store(true, Relaxed);
            return Ok(None);
        };
        let numbers = file.blocks.start as usize..file.blocks.end as usize;
        let blocks = Vec::from_iter(index.blocks(numbers.clone())?);
        index.pages.check_not_cut()?;
        Ok(Verdict::new(&file, &blocks, &survivors[numbers], self.margins))
    }

    fn survivors<'e>(&self, entry: &'e CatalogEntry, index: &Index) -> Result<Option<&'e [bool]>, IndexFault> {
        let survivors = entry.survivors.get_or_init(|| {
            if index.pages.len() <= CHECKED_WHOLE {
                index.pages.check_all()?;
            }
            self.sieve.survivors(index)
        });
        survivors.as_ref().map(Option::as_deref).map_err(IndexFault::clone)
    }
}

/// A search of a small corner of a tree is over before the tree's vocabulary would have been searched. So the index
/// waits until the search, with a file of this size, has taken a good part of that time.
fn is_worth_querying(entry: &CatalogEntry, index: &Index, size: u64) -> bool {
    let (bytes, vocabulary) =
        (size + BYTES_PER_OPENING, index.segments.iter().map(|segment| segment.words.len() as u64).sum::<u64>());
    vocabulary <= SMALL_VOCABULARY || entry.searched.fetch_add(bytes, Relaxed) + bytes >= vocabulary * ROW_COST
}
