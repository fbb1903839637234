//! The colours. They are written byte for byte as GNU grep writes them, or, once `--colors` changes one, as ripgrep does.

use anyhow::{Result, bail};
use termcolor::{Ansi, Color, ColorSpec, WriteColor};

#[derive(Default)]
pub struct Palette {
    is_coloured: bool,
    pub name: Ink,
    pub number: Ink,
    pub column: Ink,
    pub offset: Ink,
    pub separator: Ink,
    /// A span, and the rest of its line.
    pub matched: Ink,
    pub line: Ink,
    /// A span in a line of context, and the rest of that line.
    pub context_matched: Ink,
    pub context_line: Ink,
    /// The symbols of a match that differ from the pattern.
    pub wrong: Ink,
    /// Added to the colour of a match, on both sides of the place where a symbol is missing.
    pub missing: Ink,
}

/// The sequences that start and end a colour. Plain text has none.
#[derive(Clone, Default)]
pub struct Ink {
    start: Vec<u8>,
    end: &'static [u8],
}

/// One of ripgrep's changes to a colour, such as `match:fg:blue`.
#[derive(Clone)]
pub struct ColorRule {
    /// An index into [`ColorRule::PARTS`].
    part: usize,
    change: Restyle,
}

#[derive(Clone)]
enum Restyle {
    Clear,
    Foreground(Color),
    Background(Color),
    Style(fn(&mut ColorSpec, bool) -> &mut ColorSpec, bool),
}

/// Bold, underlined and yellow.
const WRONG: &[u8] = b"\x1B[1m\x1B[4m\x1B[33m";

const UNDERLINED: &[u8] = b"\x1B[4m";

impl Palette {
    /// `capabilities` are written as in `GREP_COLORS`. As in grep, a malformed one ends the list in silence.
    pub fn like_grep(capabilities: &str, is_inverted: bool) -> Self {
        let [mut name, mut number, mut offset, mut separator] = ["35", "32", "32", "36"];
        let [mut matched, mut context_matched, mut line, mut context_line] = ["01;31", "01;31", "", ""];
        let (mut erases, mut reverses) = (true, false);
        for capability in capabilities.split(':') {
            match capability.split_once('=').map_or((capability, None), |(key, code)| (key, Some(code))) {
                ("", Some(_)) => break,
                (_, Some(code)) if !code.bytes().all(|byte| byte.is_ascii_digit() || byte == b';') => break,
                ("ne", _) => erases = false,
                ("rv", _) => reverses = true,
                ("mt", Some(code)) => (matched, context_matched) = (code, code),
                ("ms", Some(code)) => matched = code,
                ("mc", Some(code)) => context_matched = code,
                ("sl", Some(code)) => line = code,
                ("cx", Some(code)) => context_line = code,
                ("fn", Some(code)) => name = code,
                ("ln", Some(code)) => number = code,
                ("bn", Some(code)) => offset = code,
                ("se", Some(code)) => separator = code,
                _ => {}
            }
        }
        if reverses && is_inverted {
            (line, context_line) = (context_line, line);
        }
        let (erase, end): (_, &[u8]) = if erases { ("\x1B[K", b"\x1B[m\x1B[K") } else { ("", b"\x1B[m") };
        let ink = |code: &str| match code {
            "" => Ink::default(),
            _ => Ink { start: format!("\x1B[{code}m{erase}").into_bytes(), end },
        };
        Self {
            is_coloured: true,
            name: ink(name),
            number: ink(number),
            column: ink(number),
            offset: ink(offset),
            separator: ink(separator),
            matched: ink(matched),
            line: ink(line),
            context_matched: ink(context_matched),
            context_line: ink(context_line),
            wrong: Ink { start: WRONG.to_vec(), end },
            missing: Ink { start: UNDERLINED.to_vec(), end },
        }
    }

    /// Editors that pass `--colors` find the matches by ripgrep's very sequences.
    pub fn like_ripgrep(rules: &[ColorRule]) -> Self {
        const RESET: &[u8] = b"\x1B[0m";
        let mut specs: [ColorSpec; 5] = Default::default();
        let [name, number, _, matched, _] = &mut specs;
        name.set_fg(Some(Color::Magenta));
        number.set_fg(Some(Color::Green));
        matched.set_fg(Some(Color::Red)).set_bold(true);
        for rule in rules {
            rule.change.apply(&mut specs[rule.part]);
        }
        let [.., has_match, has_line] = specs.each_ref().map(|spec| !spec.is_none());
        let [name, number, column, matched, line] = specs.map(|spec| {
            let mut start = Ansi::new(Vec::new());
            let _ = start.set_color(&spec);
            Ink { start: start.into_inner(), end: RESET }
        });
        let matched = if has_match { matched } else { Ink::default() };
        Self {
            is_coloured: true,
            name,
            number,
            offset: column.clone(),
            column,
            context_matched: matched.clone(),
            matched,
            line: if has_line { line } else { Ink::default() },
            wrong: if has_match { Ink { start: WRONG.to_vec(), end: RESET } } else { Ink::default() },
            missing: if has_match { Ink { start: UNDERLINED.to_vec(), end: RESET } } else { Ink::default() },
            ..Self::default()
        }
    }

    pub fn is_coloured(&self) -> bool {
        self.is_coloured
    }

    /// The inks for a span and for the rest of its line.
    pub fn for_line(&self, is_context: bool) -> (&Ink, &Ink) {
        if is_context { (&self.context_matched, &self.context_line) } else { (&self.matched, &self.line) }
    }
}

impl Ink {
    pub fn is_plain(&self) -> bool {
        self.start.is_empty()
    }

    /// This colour, with the attributes of another added.
    pub fn with(&self, other: &Self) -> Self {
        Self {
            start: [&self.start[..], &other.start].concat(),
            end: if other.is_plain() { self.end } else { other.end },
        }
    }

    /// Starts the colour, for a later one to end.
    pub fn start(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.start);
    }

    #[inline(always)]
    pub fn paint(&self, out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
        if self.is_plain() {
            return write(out);
        }
        self.start(out);
        write(out);
        out.extend_from_slice(self.end);
    }
}

impl ColorRule {
    const PARTS: [&str; 5] = ["path", "line", "column", "match", "highlight"];

    pub fn parse(rule: &str) -> Result<Self> {
        let rule = rule.to_ascii_lowercase();
        let fields: Vec<&str> = rule.split(':').collect();
        let Some(part) = Self::PARTS.iter().position(|part| *part == fields[0]) else {
            bail!("'{}' has no colour; those that do are {}", fields[0], Self::PARTS.join(", "));
        };
        let change = match fields[1..] {
            ["none"] | ["none", _] => Restyle::Clear,
            ["fg", color] => Restyle::Foreground(color.parse()?),
            ["bg", color] => Restyle::Background(color.parse()?),
            ["style", style] => {
                let set = match style.strip_prefix("no").unwrap_or(style) {
                    "bold" => ColorSpec::set_bold,
                    "intense" => ColorSpec::set_intense,
                    "underline" => ColorSpec::set_underline,
                    "italic" => ColorSpec::set_italic,
                    _ => bail!("a style is bold, intense, underline or italic, perhaps with no before it"),
                };
                Restyle::Style(set, !style.starts_with("no"))
            }
            _ => bail!("write a rule as in match:fg:blue, line:bg:0,128,255, path:style:bold or column:none"),
        };
        Ok(Self { part, change })
    }
}

impl Restyle {
    fn apply(&self, spec: &mut ColorSpec) {
        match *self {
            Self::Clear => spec.clear(),
            Self::Foreground(color) => _ = spec.set_fg(Some(color)),
            Self::Background(color) => _ = spec.set_bg(Some(color)),
            Self::Style(set, on) => _ = set(spec, on),
        }
    }
}
