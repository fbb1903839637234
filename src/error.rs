//! Why a matcher could not be built.

use std::fmt;
use std::ops::Range;

/// Characters of a pattern that are shown on each side of a fault.
const CONTEXT: usize = 40;

/// Why a matcher could not be built. Its message points at the place in the pattern, where there is one.
///
/// ```
/// let error = sgrep::Matcher::builder().build(["good", "ba(d"]).unwrap_err();
/// assert_eq!(error.kind(), sgrep::ErrorKind::Pattern);
/// assert_eq!((error.pattern(), error.range()), (Some(1), Some(2..3)));
/// assert!(error.to_string().contains("never closed"));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: Message,
    place: Option<Box<PatternPlace>>,
}

/// What is at fault in an [`Error`].
///
/// ```
/// let error = sgrep::Matcher::builder().costs([(sgrep::Edit::Insertion, 1)]).build(["word"]).unwrap_err();
/// assert_eq!(error.kind(), sgrep::ErrorKind::Options);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// One pattern is malformed, too large, or of a kind that the options cannot take.
    Pattern,
    /// The options do not go together.
    Options,
    /// The patterns and options together pass a limit.
    Limit,
}

/// A stretch of one pattern.
#[derive(Clone, Debug)]
pub(crate) struct PatternPlace {
    pub pattern: usize,
    pub text: String,
    pub range: Range<usize>,
    /// Where the pattern came from, as a prefix for the message.
    pub origin: Option<String>,
}

/// An option that a message mentions. Each front end has its own name for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    FixedStrings,
    BasicRegexp,
    PosixRegexp,
    Multiline,
    Rotations,
    Overhang,
    Alpha,
    Delta,
    Gamma,
    /// A shape that takes no gaps.
    RigidShape,
    TransposedEdits,
    UnlimitedSwaps,
    Prose,
    Alike,
}

/// Words, perhaps around the name of an option.
#[derive(Clone, Debug)]
pub(crate) struct Message {
    start: String,
    rest: Option<(Setting, String)>,
}

impl Error {
    /// What is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The index of the pattern that is at fault, if one is.
    pub fn pattern(&self) -> Option<usize> {
        self.place.as_ref().map(|place| place.pattern)
    }

    /// The bytes of that pattern that are at fault.
    pub fn range(&self) -> Option<Range<usize>> {
        self.place.as_ref().map(|place| place.range.clone())
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<Message>) -> Self {
        Self { kind, message: message.into(), place: None }
    }

    pub(crate) fn in_pattern(place: PatternPlace, message: Message) -> Self {
        Self { kind: ErrorKind::Pattern, message, place: Some(Box::new(place)) }
    }

    /// The whole message, with options called by the given names.
    pub(crate) fn worded(&self, name: fn(Setting) -> &'static str) -> String {
        let mut message = self.message.start.clone();
        message.extend(self.message.rest.iter().flat_map(|(setting, end)| [name(*setting), end]));
        match &self.place {
            Some(place) => {
                let origin = place.origin.as_deref().unwrap_or("");
                format!("{origin}bad pattern: {message}\n{}", pointed_at(&place.text, place.range.clone()))
            }
            None => message,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.worded(|setting| match setting {
            Setting::FixedStrings => "`fixed_strings`",
            Setting::BasicRegexp => "`basic_regexp`",
            Setting::PosixRegexp => "`extended_regexp` and `basic_regexp`",
            Setting::Multiline => "a search across lines",
            Setting::Rotations => "`rotations`",
            Setting::Overhang => "an overhang",
            Setting::Alpha => "`alpha`",
            Setting::Delta => "`delta`",
            Setting::Gamma => "`gamma`",
            Setting::RigidShape => "this shape",
            Setting::TransposedEdits => "a transposed shape with `edits`",
            Setting::UnlimitedSwaps => "`swaps` without `mismatches` or `edits`",
            Setting::Prose => "`prose`",
            Setting::Alike => "`alike`",
        }))
    }
}

impl std::error::Error for Error {}

/// Two lines: the text around the range, and carets under it.
pub(crate) fn pointed_at(text: &str, range: Range<usize>) -> String {
    let index = |offset: usize| text.char_indices().take_while(|&(at, _)| at < offset).count();
    let (start, end) = (index(range.start), index(range.end));
    let (first, marked) = (start.saturating_sub(CONTEXT), end.saturating_sub(start).clamp(1, CONTEXT));
    let visible = |character: char| if character.is_control() { ' ' } else { character };
    let shown: String = text.chars().skip(first).take(start - first + marked + CONTEXT).map(visible).collect();
    format!("    {shown}\n    {}{}", " ".repeat(start - first), "^".repeat(marked))
}

impl Message {
    pub fn naming(start: impl Into<String>, setting: Setting, end: impl Into<String>) -> Self {
        Self { start: start.into(), rest: Some((setting, end.into())) }
    }
}

impl From<String> for Message {
    fn from(start: String) -> Self {
        Self { start, rest: None }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}
