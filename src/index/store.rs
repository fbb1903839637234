//! The folder of indexes. Each is one file, named after the path of its tree, and is only ever replaced whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind};
use std::path::{Component, Path, PathBuf};

use etcetera::BaseStrategy;

use super::builder::IndexBuilder;
use super::fault::IndexFault;
use super::pages::Pages;
use super::reader::Index;
use super::records::FileRecord;
use crate::sys::{self, Stamp};

const FOLDER_VARIABLE: &str = "SGREP_INDEX_DIR";
const EXTENSION: &str = "index";

/// The FNV-1a hash of an absolute path. Files are known by their stamps, so a collision can only lose an index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(u64);

impl Key {
    pub const ROOT: Self = Self(0xCBF2_9CE4_8422_2325);

    pub fn child(self, name: &[u8]) -> Self {
        Self(b"/".iter().chain(name).fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)))
    }

    /// The keys of an absolute path and of each folder above it, from the top down.
    pub fn down_to(path: &Path) -> Vec<Self> {
        let mut keys = vec![Self::ROOT];
        for name in path.components().filter(|name| *name != Component::RootDir) {
            keys.push(keys[keys.len() - 1].child(name.as_os_str().as_encoded_bytes()));
        }
        keys
    }

    fn of(path: &Path) -> Self {
        Self::down_to(path).pop().unwrap_or(Self::ROOT)
    }
}

/// The absolute path by which a tree or file is known. A link to a file is known by its own name.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) if !path.is_dir() => Ok(resolve(&Path::new(".").join(parent))?.join(name)),
        _ => path.canonicalize(),
    }
}

pub struct Store {
    pub folder: PathBuf,
}

impl Store {
    pub fn locate() -> io::Result<Self> {
        if let Some(folder) = std::env::var_os(FOLDER_VARIABLE).filter(|folder| !folder.is_empty()) {
            return Ok(Self { folder: folder.into() });
        }
        match etcetera::choose_base_strategy() {
            Ok(folders) => Ok(Self { folder: folders.cache_dir().join("sgrep") }),
            Err(_) => {
                Err(io::Error::other(format!("there is no home folder to keep indexes in; set {FOLDER_VARIABLE}")))
            }
        }
    }

    pub(super) fn path(&self, key: Key) -> PathBuf {
        self.folder.join(format!("{:016x}.{EXTENSION}", key.0))
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = Key> + use<> {
        fs::read_dir(&self.folder).into_iter().flatten().filter_map(|entry| {
            let name = entry.ok()?.file_name();
            let (key, EXTENSION) = name.to_str()?.split_once('.')? else { return None };
            u64::from_str_radix(key, 16).ok().map(Key)
        })
    }

    pub(super) fn open(&self, key: Key) -> Result<Option<Index>, IndexFault> {
        match File::open(self.path(key)) {
            Ok(file) => Index::new(Pages::open(file)?).map(Some),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    /// Starts to build or refresh the index of a tree or file, once no other process is doing so.
    pub fn refresh(&self, root: &Path) -> io::Result<Refresh> {
        let root = resolve(root)?;
        sys::create_private_folder(&self.folder)?;
        let (key, draft) = (Key::of(&root), Draft::lock(self.path(Key::of(&root)))?);
        let old = self.open(key).and_then(|old| old.map(|old| old.pages.check_all().map(|()| old)).transpose());
        Ok(Refresh { root, draft, old })
    }

    /// Removes the index of a tree or file, which need not exist any more, and tells whether there was one.
    pub fn remove(&self, root: &Path) -> io::Result<bool> {
        if !self.folder.exists() {
            return Ok(false);
        }
        let draft = Draft::lock(self.path(Key::of(&resolve(root)?)))?;
        match fs::remove_file(&draft.target) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
            removed => removed.map(|()| true),
        }
    }
}

/// The file that a new index is written to. Its lock is the right to replace the old one.
///
/// It has a fixed name, so the next refresh takes over the draft of one that was killed.
struct Draft {
    file: File,
    path: PathBuf,
    target: PathBuf,
}

impl Draft {
    fn lock(target: PathBuf) -> io::Result<Self> {
        let path = target.with_extension("draft");
        loop {
            let file = sys::open_private_file(&path)?;
            file.lock()?;
            // Whoever held the lock has renamed or removed this file, unless it was killed.
            if is_at(&file, &path)? {
                file.set_len(0)?;
                return Ok(Self { file, path, target });
            }
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if is_at(&self.file, &self.path).unwrap_or(false) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    let id = |stamp: Option<Stamp>| stamp?.id();
    match Stamp::of_path(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
        named => Ok(id(named?) == id(Stamp::of_file(file)?)),
    }
}

pub type FileBuilder<'a> = IndexBuilder<'a, BufWriter<&'a File>>;

pub struct Refresh {
    root: PathBuf,
    draft: Draft,
    old: Result<Option<Index>, IndexFault>,
}

impl Refresh {
    pub fn index_path(&self) -> &Path {
        &self.draft.target
    }

    /// Why the old index is of no use, so that every file has to be read.
    pub fn fault(&self) -> Option<&IndexFault> {
        self.old.as_ref().err()
    }

    fn old(&self) -> Option<&Index> {
        self.old.as_ref().ok()?.as_ref()
    }

    /// What the old index knows of a file, if that has not changed.
    pub fn unchanged(&self, stamp: &Stamp) -> Option<FileRecord> {
        self.old()?.file(stamp).ok()?
    }

    pub fn builder(&self) -> FileBuilder<'_> {
        IndexBuilder::new(BufWriter::with_capacity(1 << 20, &self.draft.file), self.old())
    }

    /// Writes the rest of the new index, and tells whether it differs from the old one.
    pub fn finish(&self, builder: FileBuilder) -> io::Result<bool> {
        builder.finish(self.root.as_os_str().as_encoded_bytes())
    }

    /// Puts the finished index in the place of the old one.
    pub fn commit(self) -> io::Result<()> {
        // Windows may refuse to replace a file that is mapped.
        drop(self.old);
        self.draft.file.sync_data()?;
        fs::rename(&self.draft.path, &self.draft.target)
    }
}
