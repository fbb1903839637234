//! The colours. Those that GNU grep has are written byte for byte as it writes them.

use termcolor::{Ansi, Color, ColorSpec, WriteColor};

#[derive(Default)]
pub struct Palette {
    pub name: Ink,
    pub number: Ink,
    pub separator: Ink,
    pub matched: Ink,
    /// The symbols of a match that differ from the pattern.
    pub wrong: Ink,
}

/// The sequence that starts a colour, or nothing for plain text.
#[derive(Default)]
pub struct Ink(Vec<u8>);

impl Palette {
    pub fn coloured() -> Self {
        let grep = |code: &str| Ink(format!("\x1B[{code}m\x1B[K").into_bytes());
        let mut wrong = Ansi::new(Vec::new());
        let _ = wrong.set_color(
            ColorSpec::new().set_fg(Some(Color::Yellow)).set_bold(true).set_underline(true).set_reset(false),
        );
        Self {
            name: grep("35"),
            number: grep("32"),
            separator: grep("36"),
            matched: grep("01;31"),
            wrong: Ink(wrong.into_inner()),
        }
    }

    pub fn is_coloured(&self) -> bool {
        !self.matched.0.is_empty()
    }
}

impl Ink {
    #[inline(always)]
    pub fn paint(&self, out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
        if self.0.is_empty() {
            return write(out);
        }
        out.extend_from_slice(&self.0);
        write(out);
        out.extend_from_slice(b"\x1B[m\x1B[K");
    }
}
