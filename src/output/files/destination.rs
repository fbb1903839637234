//! One output file. It is written under a hidden name, and gets its own only once the whole search has succeeded.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use libdeflater::{CompressionLvl, Compressor};

use crate::sys::Stamp;

/// Reads are written once and read once or twice, so these levels favour speed.
const GZIP_LEVEL: i32 = 1;
const ZSTD_LEVEL: i32 = 1;

/// These lead to a file that is already open, and perhaps appended to, so it must not be replaced.
const DESCRIPTORS: [&str; 4] = ["/dev/fd", "/dev/stdout", "/dev/stderr", "/proc"];

pub struct Destination {
    /// As the user wrote it.
    pub path: PathBuf,
    way: Way,
}

enum Way {
    /// The draft is open only while it is written, so there may be any number of them.
    Drafted { draft: PathBuf, target: PathBuf },
    /// A pipe or a device.
    Direct(File),
}

/// The start of the name of each draft of this process.
pub fn draft_prefix() -> String {
    format!(".sgrep-{}-", std::process::id())
}

impl Destination {
    /// Makes its folders and its draft, whose `number` is unique in this process.
    pub fn create(path: PathBuf, number: usize) -> io::Result<Self> {
        let existing = path.metadata().ok();
        let is_special = matches!(Stamp::of_path(&path), Ok(None));
        if is_special || DESCRIPTORS.iter().any(|start| path.starts_with(start)) {
            return Ok(Self { way: Way::Direct(OpenOptions::new().append(true).open(&path)?), path });
        }
        // A link stays, and what it leads to is replaced.
        let target = if existing.is_some() { path.canonicalize()? } else { path.clone() };
        let folder = target.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder)?;
        let draft = folder.join(format!("{}{number}.part", draft_prefix()));
        let file = File::create_new(&draft)?;
        let destination = Self { path, way: Way::Drafted { draft, target } };
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(destination)
    }

    pub fn is_compressed(&self) -> bool {
        self.path.extension().is_some_and(|extension| extension == "gz" || extension == "zst")
    }

    /// A whole gzip member or zstd frame. Any number of those in a row are one stream.
    pub fn compress(&self, text: &[u8]) -> io::Result<Vec<u8>> {
        if self.path.extension().is_some_and(|extension| extension == "zst") {
            return zstd::bulk::compress(text, ZSTD_LEVEL);
        }
        let mut compressor = Compressor::new(CompressionLvl::new(GZIP_LEVEL).unwrap_or_default());
        let mut member = vec![0; compressor.gzip_compress_bound(text.len())];
        let size = compressor.gzip_compress(text, &mut member).map_err(io::Error::other)?;
        member.truncate(size);
        Ok(member)
    }

    pub fn append(&self, bytes: &[u8]) -> io::Result<()> {
        match &self.way {
            Way::Drafted { draft, .. } => OpenOptions::new().append(true).open(draft)?.write_all(bytes),
            Way::Direct(file) => (&*file).write_all(bytes),
        }
    }

    pub fn publish(&self) -> io::Result<()> {
        match &self.way {
            Way::Drafted { draft, target } => fs::rename(draft, target),
            Way::Direct(_) => Ok(()),
        }
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        if let Way::Drafted { draft, .. } = &self.way {
            // After it has been published, there is none.
            let _ = fs::remove_file(draft);
        }
    }
}
