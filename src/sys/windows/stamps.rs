//! Stamps, which Windows gives only for an open file.

use std::fs::File;
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::path::Path;

use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_DIRECTORY, FILE_BASIC_INFO, FILE_FLAG_BACKUP_SEMANTICS, FileBasicInfo, GetFileInformationByHandleEx,
};

use crate::sys::Stamp;

/// File times count in hundreds of nanoseconds since 1601.
const TICKS_BEFORE_1970: i64 = 116_444_736_000_000_000;

impl Stamp {
    /// Gives nothing for what is not a regular file.
    pub fn of_file(file: &File) -> io::Result<Option<Self>> {
        // The standard library takes a pipe for a regular file, and fails on a console.
        if !winapi_util::file::typ(file)?.is_disk() {
            return Ok(None);
        }
        let facts = winapi_util::file::information(file)?;
        if facts.file_attributes() & u64::from(FILE_ATTRIBUTE_DIRECTORY) != 0 {
            return Ok(None);
        }
        let modified = facts.last_write_time().unwrap_or(0) as i64;
        let nanoseconds = |ticks: i64| ticks.wrapping_sub(TICKS_BEFORE_1970).wrapping_mul(100);
        Ok(Some(Self {
            device: facts.volume_serial_number(),
            // All ones stands for a file that has no number, or one too long to give.
            inode: if facts.file_index() == u64::MAX { 0 } else { facts.file_index() },
            size: facts.file_size(),
            modified: nanoseconds(modified),
            changed: nanoseconds(change_time(file).unwrap_or(modified)),
        }))
    }

    /// Follows links, and gives nothing for what is not a regular file.
    pub fn of_path(path: &Path) -> io::Result<Option<Self>> {
        // To ask for no access gets in nobody's way. Without the flag, a folder could not be opened.
        Self::of_file(&File::options().access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)?)
    }
}

/// FAT keeps none.
fn change_time(file: &File) -> Option<i64> {
    let (mut times, size) = (FILE_BASIC_INFO::default(), size_of::<FILE_BASIC_INFO>() as u32);
    // SAFETY: the handle is open, and `times` is the structure of this class of information, with its size.
    let is_known =
        unsafe { GetFileInformationByHandleEx(file.as_raw_handle(), FileBasicInfo, (&raw mut times).cast(), size) }
            != 0;
    (is_known && times.ChangeTime != 0).then_some(times.ChangeTime)
}
