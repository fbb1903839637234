//! Sorts symbols, as they are met, into columns: those that a program cannot tell apart share one.

use rustc_hash::FxHashMap;

use crate::pattern::{Class, Edges};
use crate::text::Symbol;
use crate::verify::program::Op;

pub type Column = u16;

/// The column of a symbol that has not been met, and that of a place outside the record.
const UNSORTED: Column = 0;
const OUTSIDE: Column = 1;

/// All that an assertion can tell of the symbol on one of its sides.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum LookContext {
    Outside,
    LineFeed,
    CarriageReturn,
    AsciiWord,
    Word,
    #[default]
    Other,
}

pub struct EquivalenceClasses {
    /// Those of the program, without repeats.
    classes: Vec<Class>,
    has_assertions: bool,
    bytes: Box<[Column; 256]>,
    wide: FxHashMap<u32, Column>,
    /// For each column after [`OUTSIDE`], its context and which classes hold it.
    columns: FxHashMap<(LookContext, Vec<bool>), Column>,
}

impl EquivalenceClasses {
    pub fn new(ops: &[Op], edges: Edges) -> Self {
        let mut classes = Vec::new();
        for op in ops {
            match op {
                Op::Symbol(class) if !classes.contains(class) => classes.push(class.clone()),
                _ => {}
            }
        }
        let has_assertions = edges != Edges::Any || ops.iter().any(|op| matches!(op, Op::Look(_)));
        let (wide, columns) = Default::default();
        Self { classes, has_assertions, bytes: Box::new([UNSORTED; 256]), wide, columns }
    }

    /// Enough columns for most texts: one for each class, and some for contexts and for classes that overlap.
    pub fn likely_columns(&self) -> usize {
        self.classes.len() + 8
    }

    /// The column of a symbol, or one that no symbol has if it has not been sorted.
    #[inline(always)]
    pub fn column<S: Symbol>(&self, symbol: Option<S>) -> Column {
        symbol.map_or(OUTSIDE, |symbol| match as_byte(symbol) {
            Some(byte) => self.bytes[usize::from(byte)],
            None => self.wide.get(&symbol.code()).copied().unwrap_or(UNSORTED),
        })
    }

    /// Gives a symbol a column, if it has none. Fails if there are none left.
    pub fn sort<S: Symbol>(&mut self, symbol: Option<S>) -> Option<Column> {
        let (Some(member), UNSORTED) = (symbol, self.column(symbol)) else { return Some(self.column(symbol)) };
        let traits = (self.context(symbol), self.classes.iter().map(|class| class.matches(member)).collect());
        let unused = Column::try_from(usize::from(OUTSIDE) + 1 + self.columns.len()).ok()?;
        let column = *self.columns.entry(traits).or_insert(unused);
        match as_byte(member) {
            Some(byte) => self.bytes[usize::from(byte)] = column,
            None => drop(self.wide.insert(member.code(), column)),
        }
        Some(column)
    }

    pub fn context<S: Symbol>(&self, symbol: Option<S>) -> LookContext {
        match symbol {
            _ if !self.has_assertions => LookContext::Other,
            None => LookContext::Outside,
            Some(symbol) if symbol.code() == u32::from('\n') => LookContext::LineFeed,
            Some(symbol) if symbol.code() == u32::from('\r') => LookContext::CarriageReturn,
            Some(symbol) if symbol.is_ascii_word() => LookContext::AsciiWord,
            Some(symbol) if symbol.is_word() => LookContext::Word,
            Some(_) => LookContext::Other,
        }
    }
}

/// A decoded `é` is a word character, and the byte of the same code is not, so only ASCII shares the table of bytes.
#[inline(always)]
fn as_byte<S: Symbol>(symbol: S) -> Option<u8> {
    (S::as_bytes(&[]).is_some() || symbol.code() < 0x80).then_some(symbol.code() as u8)
}
