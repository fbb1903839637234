//! FASTA. A long record is cut into parts, so that threads can share it.

use memchr::{memrchr, memrchr_iter};

use super::Reader;
use crate::input::Flaw;
use crate::simd::{Upcoming, WIDTH};

/// A record that is already this long is not held back for the next chunk. So much is read under the lock.
const LONG_RECORD: usize = 1 << 13;

fn starts_line(data: &[u8], at: usize) -> bool {
    at == 0 || data[at - 1] == b'\n'
}

/// The length of a chunk, and whether its last record may go on.
pub fn cut(data: &[u8]) -> Option<(usize, bool)> {
    let recent = data.len().saturating_sub(LONG_RECORD);
    if let Some(header) = memrchr_iter(b'>', &data[recent..]).map(|at| recent + at).find(|&at| starts_line(data, at)) {
        return (header > 0).then_some((header, false));
    }
    let length = match memrchr(b'\n', data).map_or(0, |at| at + 1) {
        _ if recent == 0 => return None,
        line if line > recent || data[line] == b'>' => line,
        // Within a line, the next chunk must not seem to start with a header.
        _ => data.iter().rposition(|&byte| byte != b'>')?,
    };
    (length > 0).then_some((length, true))
}

/// Tells how many lines end in the chunk.
pub fn read(reader: &mut Reader, is_open: bool) -> Result<usize, Flaw> {
    let (data, upcoming) = (reader.data, Upcoming::within(reader.data));
    let (mut start, mut lines) = (0, 0);
    while start < data.len() {
        let (has_header, lines_before, mut body) = (data[start] == b'>', lines, start);
        if has_header {
            [start, start + WIDTH].into_iter().for_each(|at| upcoming.fetch(at));
            body = memchr::memchr2(b'\n', b'\r', &data[start..]).map_or(data.len(), |length| start + length);
            let end = body + data[body..].iter().take_while(|&&byte| byte != b'\n').count();
            if !data[body..end].trim_ascii_end().is_empty() {
                return Err(Flaw::at(data, start, super::BARE_RETURNS));
            }
            body = end;
        }
        let (end, ended) = reader.add(body..data.len(), |at| data[at] == b'>' && starts_line(data, at))?;
        reader.finish(start..end, lines_before, has_header, is_open && end == data.len());
        (start, lines) = (end, lines + ended);
    }
    Ok(lines)
}
