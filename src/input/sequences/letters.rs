//! Which bytes a sequence may hold.

use crate::simd::{ByteSet, Isa, Kernel, Probe, Simd, WIDTH};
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

    /// Puts sequences in upper case, and tells whether they hold only what is allowed.
    pub(super) fn normalise(self, letters: &mut [u8], isa: Isa) -> bool {
        let allowed: Option<ByteSet> =
            (self == Self::Iupac).then(|| (0..128).filter(|&byte| byte == b'\n' || self.allows(byte)).collect());
        isa.run(Normalise { letters, allowed: allowed.as_ref().map(Probe::new) })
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

impl Kernel for Normalise<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        let mut is_clean = true;
        for byte in self.letters.iter_mut() {
            is_clean &= is_letter(*byte) | (*byte == b'\n');
            byte.make_ascii_uppercase();
        }
        let Some(allowed) = self.allowed else { return is_clean };
        for part in self.letters.chunks(WIDTH) {
            let mut counts = [simd.splat(0)];
            allowed.count(simd, &[simd.store(simd.load_padded(part, 0))], &mut counts);
            is_clean &= simd.equal_bits(counts[0], simd.splat(0)) << (WIDTH - part.len()) == 0;
        }
        is_clean
    }
}
