//! Views: a text without the differences that are no errors, and the way back to its own offsets.
//!
//! A view is a row of steps, each of which reads what the one before has left. A vector scan finds the bytes at which
//! a step may change something, and a text in which it changes nothing is not copied.

mod compose;
mod crlf;
mod fold;
mod ignore;
mod map;
mod pages;
mod step;
mod suspects;
mod unwrap;
mod viewed;

use std::sync::Arc;

use compose::Compose;
pub use compose::{has_composable_letter, is_mark};
use crlf::JoinCrlf;
use fold::Fold;
use ignore::Ignore;
use step::Step;
use unwrap::Unwrap;
pub use viewed::{ViewCache, Viewed};

use crate::simd::Isa;

/// What a text is searched as. The default is the text itself.
#[derive(Clone, Debug, Default)]
pub struct View {
    /// These spell characters another way.
    spelling: Vec<Arc<dyn Step>>,
    /// These come later, and drop characters that still part words.
    dropping: Vec<Arc<dyn Step>>,
    reach: Reach,
}

/// How much of a text a view may change, line endings aside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reach {
    #[default]
    Nothing,
    /// Marks, and the letters that bear them.
    Marks,
    Anything,
}

impl View {
    /// Letters in their composed form (NFC).
    pub fn composed() -> Self {
        Self { spelling: vec![Arc::new(Compose)], dropping: Vec::new(), reach: Reach::Marks }
    }

    /// No accents, compatibility forms, typographic variants or invisible characters.
    pub fn folded() -> Self {
        Self::folding(Fold { for_prose: false })
    }

    fn folding(fold: Fold) -> Self {
        Self { spelling: vec![Arc::new(fold), Arc::new(Compose)], dropping: Vec::new(), reach: Reach::Anything }
    }

    /// Folded, and without layout or the `ignored` characters.
    pub fn prose(ignored: &[char]) -> Self {
        // A `>` at the start of a line must not part the halves of a word, so it goes first. Hyphens and spaces have
        // to stay until the lines are joined.
        let (late, early): (Vec<char>, Vec<char>) = ignored.iter().partition(|&&one| one == '-' || one.is_whitespace());
        let late = Vec::from_iter(late.into_iter().map(|one| if one == '-' { one } else { ' ' }));
        let view = Self::folding(Fold { for_prose: true }).without(&early).then(Unwrap).without(&late);
        if late.contains(&'-') { view.then(Unwrap) } else { view }
    }

    /// This view, and then without these characters.
    pub fn without(self, ignored: &[char]) -> Self {
        if ignored.is_empty() { self } else { self.then(Ignore::new(ignored)) }
    }

    fn then(mut self, step: impl Step + 'static) -> Self {
        self.dropping.push(Arc::new(step));
        Self { reach: Reach::Anything, ..self }
    }

    /// Makes each CRLF one LF, before all else.
    pub fn join_crlf(&mut self) {
        self.spelling.insert(0, Arc::new(JoinCrlf));
    }

    pub fn reach(&self) -> Reach {
        self.reach
    }

    #[inline]
    pub fn read<'a>(&self, isa: Isa, original: &'a [u8], cache: &'a mut ViewCache) -> Viewed<'a> {
        cache.read(isa, original, [&self.spelling, &self.dropping], self.reach != Reach::Nothing)
    }

    /// The view of a short text, for a caller that needs no way back.
    pub fn show(&self, text: &[u8]) -> String {
        super::to_string(self.read(Isa::Portable, text, &mut ViewCache::default()).text())
    }

    pub fn describe(&self) -> String {
        Vec::from_iter(self.spelling.iter().chain(&self.dropping).map(|step| step.name())).join(", then ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(view: &View, text: &str) -> String {
        view.show(text.as_bytes())
    }

    #[test]
    fn folds() {
        for (text, folded) in [
            ("José Nu\u{301}n\u{303}ez’s ﬁrst oﬃce", "Jose Nunez's first office"),
            ("Straße, Æsop, œuvre, Øl, Łódź, Đak, ıİ, ǣ, ſ", "Strasse, AEsop, oeuvre, Ol, Lodz, Dak, iI, ae, s"),
            ("“a” «b» ‚c‘ d´e 1–2—3−4 x\u{A0}y\u{3000}ｚ…", "\"a\" \"b\" 'c' d'e 1-2-3-4 x y z..."),
            ("so\u{AD}ft ze\u{200B}ro\u{FEFF}", "soft zero"),
            ("\x1B[01;31m\x1B[Kred\x1B[m \x1B[2J \x1B[", "red \x1B[2J \x1B["),
            ("ёлка мой ά שָׁלוֹם كَتَبَ", "елка мои α שלום كتب"),
            ("が か\u{3099} ｶﾞ 한 कि ¨", "が が ガ 한 कि ¨"),
        ] {
            assert_eq!(shown(&View::folded(), text), folded);
        }
        assert_eq!(View::folded().show(b"caf\xE9 \x93x\x94 \xA9\xAD\xD7"), "cafe \"x\" ©×");
    }

    #[test]
    fn joins_the_lines_of_prose() {
        for (ignored, text, joined) in [
            (&[][..], "a  b\t\r\n c\u{2028}d \n", "a b c d "),
            (&[], "ap-\n  point- \r\nment well-known so\u{AD}\nft", "appointment wellknown soft"),
            (&[], "pre- and 1-2 a-\n1 a--b -a", "pre- and 1-2 a- 1 a--b -a"),
            (&['>'], "> ap-\n> point\n> ment", " appoint ment"),
            (&['-'], "a - b ap-\npoint 1-2", "a b appoint 12"),
            (&['\t'], "a b-\nc\nd", "abcd"),
        ] {
            assert_eq!(shown(&View::prose(ignored), text), joined);
        }
    }

    #[test]
    fn stray_bytes_do_not_join_when_what_parts_them_is_ignored() {
        assert_eq!(View::default().without(&['_', 'é']).show(b"\xC3_\xA9 \xE9\xC3\xA9."), "Ã© .");
    }

    #[test]
    fn a_span_takes_whole_characters_and_none_that_are_dropped_beside_it() {
        let (view, mut cache, text) = (View::folded().without(&['_']), ViewCache::default(), "_oﬃce\u{301}_x_");
        let viewed = view.read(Isa::best(), text.as_bytes(), &mut cache);
        assert_eq!(viewed.text(), b"officex");
        let spans = [0..2, 2..3, 3..6, 5..7].map(|range| &text[viewed.span(range)]);
        assert_eq!(spans, ["oﬃ", "ﬃ", "ﬃce\u{301}", "e\u{301}_x"]);
        assert_eq!(viewed.record(0..7), 0..text.len());
    }

    #[test]
    fn a_text_that_does_not_change_is_not_copied() {
        let (text, mut cache) = ("plain, жизнь, 語".as_bytes(), ViewCache::default());
        assert!(std::ptr::eq(View::prose(&['_']).read(Isa::best(), text, &mut cache).text(), text));
    }
}
