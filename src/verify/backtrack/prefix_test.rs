//! A quick test of the instructions that an exact match has to pass before its first choice.
//!
//! Most starts fail there, and need neither the stack nor the registers.

use crate::verify::program::Op;

const MOST_TESTS: usize = 8;

/// A longer run is left to the backtracker, which counts it against the limit on steps.
const LONGEST_RUN: usize = 64;

enum PrefixStep {
    /// As many members as there are, within these bounds.
    Run { members: Box<[bool; 256]>, min: usize, max: usize },
    /// A copy of the text between the starts of two earlier tests.
    Copy(usize, usize),
}

pub struct PrefixTest(Vec<PrefixStep>);

impl PrefixTest {
    pub fn new(ops: &[Op], never_gives_back: &[bool]) -> Self {
        // For each mark the test that it stands before, and for each capture the two.
        let (mut tests, mut marks, mut captures) = (Vec::new(), Vec::new(), Vec::new());
        for (op, &never_gives_back) in ops.iter().zip(never_gives_back) {
            let (class, min, max) = match *op {
                _ if tests.len() == MOST_TESTS => break,
                Op::Symbol(ref class) => (class, 1, 1),
                Op::Run { ref class, min, max, greedy } if min == max || greedy && never_gives_back => {
                    (class, min, max)
                }
                Op::Look(_) | Op::Peek(_) => continue,
                Op::Mark(mark) => {
                    marks.push((mark, tests.len()));
                    continue;
                }
                Op::Capture { mark, capture } => {
                    let Some(&(_, from)) = marks.iter().rfind(|known| known.0 == mark) else { break };
                    captures.push((capture, from, tests.len()));
                    continue;
                }
                Op::Backreference { capture, ignore_case: false } => {
                    let Some(&(_, from, to)) = captures.iter().rfind(|known| known.0 == capture) else { break };
                    tests.push(PrefixStep::Copy(from, to));
                    continue;
                }
                _ => break,
            };
            tests.push(PrefixStep::Run {
                members: Box::new(std::array::from_fn(|byte| class.matches(byte as u8))),
                min,
                max,
            });
        }
        Self(tests)
    }

    /// `text` runs from the start to where the match has to end.
    #[inline]
    pub fn may_match(&self, text: &[u8]) -> bool {
        let (mut starts, mut at) = ([0; MOST_TESTS], 0);
        for (index, test) in self.0.iter().enumerate().take(MOST_TESTS) {
            starts[index] = at;
            match *test {
                PrefixStep::Run { ref members, min, max } => {
                    let room = text[at..].iter().take(max.min(LONGEST_RUN));
                    let length = room.take_while(|&&byte| members[usize::from(byte)]).count();
                    if length < min || length == LONGEST_RUN {
                        return length == LONGEST_RUN;
                    }
                    at += length;
                }
                PrefixStep::Copy(from, to) => {
                    let captured = &text[starts[from]..starts[to]];
                    if captured.len() > text.len() - at || captured.iter().zip(&text[at..]).any(|(a, b)| a != b) {
                        return false;
                    }
                    at += captured.len();
                }
            }
        }
        true
    }
}
