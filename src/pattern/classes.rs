//! Makes the classes of a query, sharing equal ones, and notes what the patterns name.

use regex_syntax::hir::{self, HirKind};
use regex_syntax::{ast, hir::translate::TranslatorBuilder};
use rustc_hash::FxHashMap;

use super::fault::{Fault, Parsed};
use super::options::{Alphabet, Options};
use super::{Class, Look, Node};
use crate::error::{Message, Setting};
use crate::text::{self, nucleotide};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ClassFlags {
    pub ignore_case: bool,
    pub unicode: bool,
    pub verbose: bool,
}

/// What regex-syntax makes of one escape or bracket expression.
#[derive(Clone)]
pub enum Atom {
    Class(Class),
    Look(Look),
    /// A byte above ASCII, written with Unicode turned off.
    Byte(u8),
}

#[derive(Clone, Copy, Default)]
pub struct Named {
    pub any: bool,
    pub upper_case: bool,
    pub carriage_return: bool,
}

pub struct Classes {
    alphabet: Alphabet,
    pub multiline: bool,
    pub dot_crosses_lines: bool,
    pub unicode: bool,
    pub terminator: u8,
    /// Whether a CR in the text may be half of a line break that the pattern has to take as one.
    meets_crlf: bool,
    pub named: Named,
    letters: FxHashMap<char, Class>,
    atoms: FxHashMap<(String, ClassFlags), (Atom, Named)>,
}

impl Classes {
    pub fn new(options: &Options, meets_crlf: bool) -> Self {
        let Options { alphabet, multiline, dot_crosses_lines, terminator, .. } = *options;
        let (named, letters, atoms) = Default::default();
        Self {
            alphabet,
            multiline,
            dot_crosses_lines,
            unicode: !options.ascii_classes,
            terminator,
            meets_crlf,
            named,
            letters,
            atoms,
        }
    }

    fn is_sequence(&self) -> bool {
        !matches!(self.alphabet, Alphabet::Unicode | Alphabet::Bytes)
    }

    pub fn reads_nucleotides(&self) -> bool {
        matches!(self.alphabet, Alphabet::Strands | Alphabet::Iupac)
    }

    pub fn literal(&mut self, character: char, ignore_case: bool) -> Result<Class, Message> {
        self.named.note(character);
        if character == '\n' && self.terminator == b'\n' && !self.multiline {
            return Err(Message::naming(
                "no line holds a line break; add ",
                Setting::Multiline,
                " to match across lines",
            ));
        }
        let has_cases = self.alphabet != Alphabet::Bytes || character.is_ascii();
        if !(ignore_case && has_cases || self.is_sequence()) {
            return Ok(Class::Char(character));
        }
        if let Some(class) = self.letters.get(&character) {
            return Ok(class.clone());
        }
        let class = match (self.alphabet, character) {
            (Alphabet::Iupac, _) if character.is_alphabetic() => iupac_class(bases_of(character)?),
            (Alphabet::Strands, 'U' | 'u') => iupac_class(bases_of(character)?),
            _ => Class::from_cases(&text::cases_of(character)),
        };
        Ok(self.letters.entry(character).or_insert(class).clone())
    }

    pub fn dot(&self, crosses_lines: bool) -> Node {
        let in_line = [('\0', '\t'), ('\x0B', if self.meets_crlf { '\x0C' } else { '\r' }), ('\x0E', char::MAX)];
        Node::symbol(if self.multiline && !crosses_lines { Class::from_ranges(in_line) } else { Class::Any })
    }

    /// `^` or `$`. `inner` asks for the lines inside a record, where a record can have them.
    pub fn anchor(&self, at_end: bool, inner: bool) -> Node {
        Node::Look(match (inner && (self.multiline || self.terminator != b'\n'), at_end) {
            (true, true) if self.meets_crlf => Look::EndCRLF,
            (true, true) => Look::EndLF,
            (true, false) => Look::StartLF,
            (false, true) => Look::End,
            (false, false) => Look::Start,
        })
    }

    /// Parses one escape or bracket expression. A fault's place is within `text`.
    pub fn atom(&mut self, text: &str, mut flags: ClassFlags) -> Parsed<Atom> {
        flags.ignore_case |= self.is_sequence();
        let key = (text.to_owned(), flags);
        let (atom, named) = match self.atoms.get(&key) {
            Some(known) => known.clone(),
            None => {
                let parsed = self.parse_atom(text, flags)?;
                self.atoms.entry(key).or_insert(parsed).clone()
            }
        };
        self.named.any |= named.any;
        self.named.upper_case |= named.upper_case;
        self.named.carriage_return |= named.carriage_return;
        Ok(atom)
    }

    fn parse_atom(&mut self, text: &str, flags: ClassFlags) -> Parsed<(Atom, Named)> {
        let fault = |span: &ast::Span, kind: String| Fault::new(span.start.offset..span.end.offset, kind);
        let whole = |message: Message| Fault::new(0..text.len(), message);
        let mut parser = ast::parse::ParserBuilder::new().ignore_whitespace(flags.verbose).build();
        let tree = parser.parse(text).map_err(|error| fault(error.span(), error.kind().to_string()))?;
        let named = ast::visit(&tree, Named::default()).unwrap_or_default();
        if let ast::Ast::Literal(literal) = &tree {
            return match literal.byte().filter(|byte| !flags.unicode && !byte.is_ascii()) {
                Some(byte) if self.alphabet == Alphabet::Unicode => Ok((Atom::Byte(byte), Named::default())),
                _ => Ok((Atom::Class(self.literal(literal.c, flags.ignore_case).map_err(whole)?), named)),
            };
        }
        let mut builder = TranslatorBuilder::new();
        let mut translator = builder.utf8(false).unicode(flags.unicode).case_insensitive(flags.ignore_case).build();
        let meaning =
            translator.translate(text, &tree).map_err(|error| fault(error.span(), error.kind().to_string()))?;
        let class = match meaning.kind() {
            HirKind::Look(look) => return Ok((Atom::Look(*look), named)),
            HirKind::Class(hir::Class::Unicode(class)) => Class::from_regex(class),
            HirKind::Class(hir::Class::Bytes(class)) => self.of_bytes(class.iter().flat_map(|r| r.start()..=r.end())),
            HirKind::Literal(hir::Literal(bytes)) if bytes.len() == 1 => self.of_bytes(bytes.iter().copied()),
            HirKind::Literal(hir::Literal(bytes)) => Class::from_ranges(text::chars(bytes).map(|(_, c)| (c, c))),
            _ => return Err(whole("this is not a class".into())),
        };
        let class = if self.alphabet == Alphabet::Iupac { iupac_of(&class).map_err(whole)? } else { class };
        Ok((Atom::Class(class), named))
    }

    /// A class written in bytes. One that takes every byte above ASCII takes every such character.
    fn of_bytes(&self, bytes: impl Iterator<Item = u8>) -> Class {
        let bytes: Vec<u8> = bytes.collect();
        let read = if self.alphabet == Alphabet::Unicode { text::windows_1252 } else { char::from };
        let beyond_ascii =
            (bytes.iter().filter(|byte| !byte.is_ascii()).count() == 128).then_some(('\u{80}', char::MAX));
        Class::from_ranges(bytes.iter().map(|&byte| (read(byte), read(byte))).chain(beyond_ascii))
    }
}

fn bases_of(letter: char) -> Result<u8, Message> {
    let bases = u8::try_from(letter.to_ascii_uppercase()).ok().and_then(nucleotide::bases);
    bases.ok_or_else(|| format!("'{letter}' is no IUPAC nucleotide code; those are ACGTU RYSWKM BDHV NI").into())
}

fn iupac_class(bases: u8) -> Class {
    let codes = nucleotide::codes_within(bases).flat_map(|code| [code, code.to_ascii_lowercase()]);
    Class::from_ranges(codes.map(|code| (char::from(code), char::from(code))))
}

/// A list of codes allows all their bases. A negated list allows the bases that none of its codes stands for.
fn iupac_of(class: &Class) -> Result<Class, Message> {
    let (members, others): (Vec<char>, Vec<char>) = ('A'..='Z').partition(|&letter| class.matches(letter));
    if members.len() > 17 || class.matches('\0') {
        return Ok(iupac_class(others.into_iter().flat_map(bases_of).fold(0b1111, |left, bases| left & !bases)));
    }
    members.into_iter().try_fold(0, |all, letter| Ok(all | bases_of(letter)?)).map(iupac_class)
}

impl Named {
    fn note(&mut self, character: char) {
        self.any = true;
        self.upper_case |= character.is_uppercase();
        self.carriage_return |= character == '\r';
    }
}

impl ast::Visitor for Named {
    type Output = Self;
    type Err = ();

    fn finish(self) -> Result<Self, ()> {
        Ok(self)
    }

    fn visit_pre(&mut self, node: &ast::Ast) -> Result<(), ()> {
        if let ast::Ast::Literal(literal) = node {
            self.note(literal.c);
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ast::ClassSetItem) -> Result<(), ()> {
        match item {
            ast::ClassSetItem::Literal(literal) => self.note(literal.c),
            ast::ClassSetItem::Range(range) => [range.start.c, range.end.c].into_iter().for_each(|end| self.note(end)),
            _ => {}
        }
        Ok(())
    }
}
