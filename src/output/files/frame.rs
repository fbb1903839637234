//! The head that tells where a printed record goes, and how long it is.

const FIELD: usize = size_of::<usize>();
pub const HEAD: usize = 2 * FIELD;

/// Begins a frame, and gives the place to close it with.
pub fn open(out: &mut Vec<u8>, route: usize) -> usize {
    out.extend_from_slice([route.to_ne_bytes(), [0; FIELD]].as_flattened());
    out.len()
}

pub fn close(out: &mut [u8], start: usize) {
    let length = out.len() - start;
    out[start - FIELD..start].copy_from_slice(&length.to_ne_bytes());
}

/// The route and the text of each of some whole frames.
pub fn read(mut frames: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let (route, rest) = frames.split_first_chunk()?;
        let (length, rest) = rest.split_first_chunk()?;
        let (text, rest) = rest.split_at_checked(usize::from_ne_bytes(*length))?;
        frames = rest;
        Some((usize::from_ne_bytes(*route), text))
    })
}
