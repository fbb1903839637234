//! FASTA. A long record is cut into parts, so that threads can share it.

use memchr::{memchr_iter, memrchr, memrchr_iter};

use super::Reader;
use crate::input::Flaw;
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
    let data = reader.data;
    let (mut start, mut lines) = (0, 0);
    for end in memchr_iter(b'>', data).filter(|&at| at > 0 && starts_line(data, at)).chain([data.len()]) {
        let has_header = data[start] == b'>';
        let body = if has_header { end.min(text::line_end(data, start, b'\n') + 1) } else { start };
        if has_header && data[start..body].trim_ascii_end().contains(&b'\r') {
            return Err(Flaw::at(data, start, super::BARE_RETURNS));
        }
        let (mut line, mut width, lines_before) = (body, 0, lines);
        lines += usize::from(has_header);
        while line < end {
            // Most lines are as wide as the last. Where that guess takes in two, the chunk is read again with checks.
            let is_as_wide = reader.checking.is_none() && line + 2 * width < end && data[line + width] == b'\n';
            width = if is_as_wide { width } else { text::line_end(&data[..end], line, b'\n') - line };
            reader.add_line(line..line + width)?;
            (line, lines) = (line + width + 1, lines + 1);
        }
        reader.finish(start..end, lines_before, has_header, is_open && end == data.len());
        start = end;
    }
    Ok(lines - usize::from(!data.ends_with(b"\n")))
}
