//! Cuts a text into *tokens*: runs of ASCII word characters, or for whole lines of anything but a line ending.

use std::ops::Range;

use crate::pattern::Edges;
use crate::simd::{ByteSet, Isa, Kernel, Probe, Simd, WIDTH};
use crate::text::Symbol;

/// The bit that is set in each byte of a token before it is hashed, so that letters need one spelling.
pub const CASE: u8 = 0x20;

/// The bytes of a token, if there are tokens between such edges.
pub fn members(edges: Edges, barrier: Option<u8>) -> Option<ByteSet> {
    match edges {
        Edges::Word => Some((0..128).filter(|byte: &u8| byte.is_ascii_word()).collect()),
        Edges::Record => Some(ByteSet::ALL.without(barrier?).without(b'\r')),
        Edges::Any | Edges::Line | Edges::CrlfLine | Edges::OriginalWord | Edges::Subword => None,
    }
}

/// Whether a position of a needle, given by its cover, takes just one member, in one case or both.
pub fn is_one_member((differing, byte): (u8, u8), members: ByteSet) -> bool {
    differing & !CASE == 0 && members.contains(byte) && members.contains(byte ^ differing)
}

pub struct Tokenizer {
    members: Probe,
    isa: Isa,
}

impl Tokenizer {
    pub fn new(members: ByteSet, isa: Isa) -> Self {
        Self { members: Probe::new(&members), isa }
    }

    /// Visits the tokens in order. A visit returns where to go on.
    pub fn for_each(&self, text: &[u8], visit: impl FnMut(Range<usize>) -> usize) {
        self.isa.run(Tokenize(&self.members, text, visit));
    }
}

struct Tokenize<'a, V>(&'a Probe, &'a [u8], V);

impl<V: FnMut(Range<usize>) -> usize> Kernel for Tokenize<'_, V> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(members, text, mut visit) = self;
        // `open` is the start of a token that has yet to end.
        let (mut open, mut resume) = (None, 0);
        for base in (0..text.len() + 1).step_by(WIDTH) {
            let inside = !u64::MAX.unbounded_shl((text.len() - base).min(WIDTH) as u32);
            let members = members.bits(simd, &simd.store(simd.load_padded(text, base))) & inside;
            let mut edges = members ^ (members << 1 | u64::from(open.is_some()));
            while edges != 0 {
                let at = base + edges.trailing_zeros() as usize;
                edges &= edges - 1;
                match open.take() {
                    None => open = Some(at),
                    Some(start) if start >= resume => resume = visit(start..at),
                    Some(_) => {}
                }
            }
        }
    }
}
