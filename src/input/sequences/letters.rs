//! Which bytes a sequence may hold.

use crate::simd::{Isa, Kernel, Probe, Simd, WIDTH};
use crate::text::nucleotide;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Letters {
    /// Any visible ASCII but the signs that start a header.
    Any,
    /// The same, but no letter that is not an IUPAC code.
    Iupac,
}

#[inline(always)]
fn is_letter(byte: u8) -> bool {
    byte.is_ascii_graphic() & (byte != b'>') & (byte != b'@')
}

impl Letters {
    fn allows(self, upper_case: u8) -> bool {
        is_letter(upper_case)
            && (self == Self::Any || !upper_case.is_ascii_alphabetic() || nucleotide::bases(upper_case).is_some())
    }

    /// Puts sequences in upper case, and counts the bytes that are not allowed in them, line feeds included.
    pub(super) fn normalise(self, letters: &mut [u8], isa: Isa) -> usize {
        let allowed = (self == Self::Iupac).then(|| Probe::new(&(0..128).filter(|&byte| self.allows(byte)).collect()));
        isa.run(Normalise { letters, allowed })
    }

    /// Adds a line without its spaces, or says what is wrong with it.
    pub(super) fn append(self, line: &[u8], letters: &mut Vec<u8>) -> Result<(), String> {
        for byte in line.iter().filter(|byte| !byte.is_ascii_whitespace()) {
            match byte.to_ascii_uppercase() {
                letter if self.allows(letter) => letters.push(letter),
                b'A'..=b'Z' => return Err(format!("'{}' is no IUPAC nucleotide code", char::from(*byte))),
                b'>' | b'@' => {
                    return Err(format!(
                        "a '{}' cannot be part of a sequence; are two files run together?",
                        char::from(*byte)
                    ));
                }
                _ => return Err(format!("the byte 0x{byte:02X} cannot be part of a sequence")),
            }
        }
        Ok(())
    }
}

struct Normalise<'a> {
    letters: &'a mut [u8],
    allowed: Option<Probe>,
}

/// Counts the bytes that are no letters. The count has to fit a byte, which lets the compiler keep it in vectors.
#[inline(always)]
fn to_upper_case(bytes: &mut [u8]) -> usize {
    let mut refused = 0_u8;
    for byte in bytes {
        refused = refused.wrapping_add(u8::from(!is_letter(*byte)));
        byte.make_ascii_uppercase();
    }
    refused.into()
}

impl Kernel for Normalise<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let (parts, rest) = self.letters.as_chunks_mut::<{ 3 * WIDTH }>();
        let mut refused = to_upper_case(rest);
        for part in parts {
            refused += to_upper_case(part);
        }
        let Some(allowed) = self.allowed else { return refused };
        let mut accepted = 0;
        for at in (0..self.letters.len()).step_by(WIDTH) {
            accepted += allowed.bits(simd, &simd.store(simd.load_padded(self.letters, at))).count_ones() as usize;
        }
        self.letters.len() - accepted
    }
}
