//! One step of a view, and the loop that runs any of them.

use std::fmt::Debug;
use std::ops::Range;

use super::map::Map;
use super::suspects::Suspects;
use crate::simd::WIDTH;

/// What a step makes of the text at a suspect byte.
pub enum Ruling<'a> {
    /// Nothing changes before this offset.
    Keep(usize),
    Replace(Range<usize>, &'a str),
}

pub trait Step: Debug + Send + Sync {
    /// What it does, for `--explain`.
    fn name(&self) -> &'static str;

    /// Every change has one of these bytes.
    fn suspects(&self) -> Suspects<'_>;

    /// Judges the suspect at `at`. A change may start before it, but not before `changed`, where the last one ended.
    fn judge<'a>(&self, text: &[u8], changed: usize, at: usize, scratch: &'a mut String) -> Ruling<'a>;

    /// Judges the suspects, which are given as a bit for each byte. Tells whether any changed something, and so filled `out`.
    fn run(&self, text: &[u8], suspects: &[u64], out: &mut Stepped) -> bool {
        let (mut judged, mut changed, mut scratch) = (0, 0, String::new());
        out.text.clear();
        out.map.clear();
        for (index, &bits) in suspects.iter().enumerate() {
            let mut bits = bits;
            while bits != 0 {
                let at = index * WIDTH + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if at < judged {
                    continue;
                }
                match self.judge(text, changed, at, &mut scratch) {
                    Ruling::Keep(end) => judged = end,
                    Ruling::Replace(range, image) => {
                        out.text.extend_from_slice(&text[changed..range.start]);
                        (judged, changed) = (range.end, range.end);
                        out.map.push(range, out.text.len()..out.text.len() + image.len());
                        image.bytes().for_each(|byte| out.text.push(byte));
                    }
                }
            }
        }
        if changed > 0 {
            out.text.extend_from_slice(&text[changed..]);
        }
        changed > 0
    }
}

/// What a step has made of a text.
#[derive(Default)]
pub struct Stepped {
    pub text: Vec<u8>,
    pub map: Map,
}
