//! FASTA. A long record is cut into parts, so that threads can share it.

use memchr::memrchr_iter;

use super::SequenceReader;
use super::letters::{is_letter, uncommented};
use crate::input::Flaw;
use crate::simd::{Upcoming, WIDTH};
use crate::text;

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
    if recent == 0 {
        return None;
    }
    // The next chunk begins with a letter. So it cannot seem to begin with a header, nor begin inside a comment, and a
    // `*` in this chunk is not the record's last.
    let mut end = data.len();
    loop {
        let start = text::line_start(data, end, b'\n');
        if data[start..end].starts_with(b">") {
            return (start > 0).then_some((start, false));
        }
        if let Some(last) = uncommented(&data[start..end]).iter().rposition(|&byte| is_letter(byte)) {
            return (start + last > 0).then_some((start + last, true));
        }
        end = start.checked_sub(1)?;
    }
}

/// Tells how many lines end in the chunk.
pub fn read(reader: &mut SequenceReader, is_open: bool) -> Result<usize, Flaw> {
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
