//! The forms in which prefilters see a text, and what a class is in each.

use crate::pattern::{Alphabet, Class, Linear, Metric, Node, Query, Syntax};
use crate::simd::ByteSet;
use crate::text::{self, Digest};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScanForm {
    /// A block that holds only ASCII.
    Ascii,
    /// Any other block of text, squeezed to one byte a character.
    Squeezed,
    /// Text as it is, for literals that have just one spelling in bytes.
    Raw,
    /// Text in which each byte is a character.
    Bytes,
    /// Sequences, in upper case.
    Residues,
    Numbers(Digest),
}

impl ScanForm {
    pub fn for_query(query: &Query) -> Self {
        if query.options.syntax == Syntax::Numbers {
            Self::Numbers(digest_for(query))
        } else if query.options.in_sequences {
            Self::Residues
        } else if query.options.alphabet == Alphabet::Bytes {
            Self::Bytes
        } else if query.is_exact && query.branches.iter().all(|branch| has_one_spelling(&branch.node)) {
            Self::Raw
        } else {
            Self::Ascii
        }
    }

    pub fn is_text(self) -> bool {
        !matches!(self, Self::Residues | Self::Numbers(_))
    }

    /// Whether different symbols can look the same, so that a match here may prove nothing.
    pub fn is_lossy(self) -> bool {
        matches!(self, Self::Squeezed | Self::Numbers(_))
    }

    /// Whether a byte in [`Self::bytes_of`] the class is sure to be a member.
    pub fn is_faithful_to(self, class: &Class) -> bool {
        !self.is_lossy() || self == Self::Squeezed && (*class == Class::Any || is_ascii(class))
    }

    /// The bytes that a member may be scanned as, with members of several bytes squeezed even in an ASCII block.
    pub fn marked_bytes_of(self, class: &Class) -> ByteSet {
        if self == Self::Ascii { class.squeezed_bytes() } else { self.bytes_of(class) }
    }

    pub fn unmarked(self, set: ByteSet) -> ByteSet {
        if self == Self::Ascii && set != ByteSet::ALL { set.intersection(ByteSet::ASCII) } else { set }
    }

    /// The bytes that a member of the class may be scanned as.
    pub fn bytes_of(self, class: &Class) -> ByteSet {
        match self {
            _ if *class == Class::Any => ByteSet::ALL,
            Self::Ascii | Self::Raw => class.low_bytes().intersection(ByteSet::ASCII),
            Self::Squeezed => class.squeezed_bytes(),
            Self::Bytes => class.low_bytes(),
            Self::Residues => {
                class.low_bytes().iter().filter(|byte| byte.is_ascii_graphic() && !byte.is_ascii_lowercase()).collect()
            }
            Self::Numbers(digest) => class.number().map_or(ByteSet::ALL, |value| digest.levels(value, value)),
        }
    }
}

fn is_ascii(class: &Class) -> bool {
    class.squeezed_bytes().is_ascii()
}

pub fn has_wide_letter(node: &Node) -> bool {
    node.contains(
        |node| matches!(node, Node::Row(row) if row.iter().any(|class| class.is_letter() && !is_ascii(class))),
    )
}

/// The bytes that a character takes, if that is the same in all the classes without ASCII, however a file is encoded.
pub fn common_width(node: &Node) -> Option<usize> {
    let mut widths = Vec::new();
    node.visit(&mut |node| {
        let Node::Row(row) = node else { return };
        for class in row.iter().filter(|class| class.ranges().all(|range| !range.0.is_ascii())) {
            let is_legacy =
                |(first, last): (char, char)| (first..=last.min(text::LAST_LEGACY)).any(text::has_legacy_byte);
            widths.extend(class.ranges().flat_map(|(first, last)| [first.len_utf8(), last.len_utf8()]));
            widths.extend(class.ranges().any(is_legacy).then_some(1));
            widths.dedup();
        }
    });
    if let [width] = widths[..] { Some(width) } else { None }
}

fn has_one_spelling(node: &Node) -> bool {
    let is_plain = |class: &Class| match class {
        Class::Char(character) => !text::has_legacy_byte(*character),
        _ => is_ascii(class),
    };
    match node {
        Node::Row(row) => row.iter().all(is_plain),
        Node::Concat(_) | Node::Alternation(_) | Node::Group(..) => node.children().iter().all(has_one_spelling),
        _ => matches!(node, Node::Look(_)),
    }
}

fn digest_for(query: &Query) -> Digest {
    let (mut low, mut high, mut of_steps) = (None, None, false);
    for branch in &query.branches {
        let margin = match query.metric(branch) {
            Metric::Order | Metric::Cartesian | Metric::Scaled(_) => return Digest::TRENDS,
            Metric::Edits(_) => 0,
            Metric::Tolerance(tolerance) => i128::from(tolerance.delta),
            Metric::TransposedEdits(_) => {
                of_steps = true;
                0
            }
            Metric::Transposed(tolerance) => {
                of_steps = true;
                2 * i128::from(tolerance.delta)
            }
        };
        for piece in Linear::of(&branch.node, true).into_iter().flat_map(|linear| linear.pieces) {
            let values: Vec<_> = piece.iter().filter_map(Class::number).collect();
            let steps = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
            for value in if of_steps { steps } else { values } {
                low = Some(low.map_or(value - margin, |low: i128| low.min(value - margin)));
                high = high.max(Some(value + margin));
            }
        }
    }
    Digest::spanning(low.unwrap_or(0), high.unwrap_or(0), of_steps)
}
