//! Thompson's construction (1968): a pattern's tree as the instructions that the automaton and the backtracker run.

use super::gap::GapPart;
use super::peek::Peek;
use crate::pattern::{Class, Edits, Gap, Look, Node, PartKind, Slot};

#[derive(Clone, Debug)]
pub enum Op {
    Symbol(Class),
    /// Symbols of one class, none of them wrong.
    Run {
        class: Class,
        min: usize,
        max: usize,
        greedy: bool,
    },
    Look(Look),
    Peek(Box<Peek>),
    /// Try the first place, and then the second.
    Split(usize, usize),
    Jump(usize),
    /// Notes the position in a register.
    Mark(usize),
    /// Stores the text since `mark` in the registers from `capture`.
    Capture {
        mark: usize,
        capture: usize,
    },
    /// Leaves a loop whose body has matched nothing since `mark`.
    ExitIfEmpty {
        mark: usize,
        exit: usize,
    },
    Backreference {
        capture: usize,
        ignore_case: bool,
    },
    /// The body follows, up to its own `Accept`. Looking behind, it has one of these lengths.
    Around {
        behind: Option<(usize, usize)>,
        negated: bool,
        next: usize,
    },
    Atomic {
        next: usize,
    },
    /// Enters a part with a budget of its own, or with nothing leaves it.
    Part(Option<(PartKind, u16)>),
    Accept,
}

#[derive(Clone, Copy)]
pub struct Construction<'a> {
    pub edits: Edits,
    pub reversed: bool,
    /// Repetition of one class is written out up to this count, and is a `Run` beyond.
    pub unrolled: usize,
    /// The groups whose text is needed. The one at index `i` is kept in registers `2i` and `2i + 1`.
    pub captures: &'a [Slot],
    /// Whether a loop ends after an empty round, as in Perl. Otherwise that round counts as a failure.
    pub empty_round_exits: bool,
}

pub struct Program {
    pub ops: Vec<Op>,
    pub registers: usize,
}

impl Program {
    pub fn new(node: &Node, style: Construction) -> Self {
        let mut program = Self { ops: Vec::new(), registers: 2 * style.captures.len() };
        program.body(node, style);
        program
    }

    fn body(&mut self, node: &Node, style: Construction) {
        self.node(node, style);
        self.ops.push(Op::Accept);
    }

    /// Leaves room for an instruction that has to know what follows it.
    fn reserve(&mut self) -> usize {
        self.ops.push(Op::Accept);
        self.ops.len() - 1
    }

    fn mark(&mut self) -> usize {
        self.ops.push(Op::Mark(self.registers));
        self.registers += 1;
        self.registers - 1
    }

    fn node(&mut self, node: &Node, style: Construction) {
        match node {
            Node::Row(row) if style.reversed => self.ops.extend(row.iter().rev().cloned().map(Op::Symbol)),
            Node::Row(row) => self.ops.extend(row.iter().cloned().map(Op::Symbol)),
            Node::Concat(parts) if style.reversed => parts.iter().rev().for_each(|part| self.node(part, style)),
            Node::Concat(parts) => parts.iter().for_each(|part| self.node(part, style)),
            Node::Gap(gap) => self.gap(*gap, true, style),
            Node::Look(look) => self.ops.push(Op::Look(*look)),
            Node::Alternation(choices) => self.alternation(choices, style),
            Node::Repeat(repeat) => {
                let (min, max) = (repeat.min as usize, repeat.max.map(|max| max as usize));
                match repeat.node.as_class() {
                    Some(Class::Any) => {
                        self.gap(Gap { min: min as i64, max: repeat.max.map(i64::from) }, repeat.greedy, style)
                    }
                    Some(class) if style.edits.most_errors() == 0 => self.run(class, min, max, repeat.greedy, style),
                    _ => self.repeat(&repeat.node, min, max, repeat.greedy, style),
                }
            }
            Node::Group(slot, inner) => {
                let capture =
                    style.captures.iter().position(|wanted| wanted == slot).map(|index| (self.mark(), 2 * index));
                self.node(inner, style);
                self.ops.extend(capture.map(|(mark, capture)| Op::Capture { mark, capture }));
            }
            &Node::Backreference { slot, ignore_case } => {
                let capture = style.captures.iter().position(|&wanted| wanted == slot);
                self.ops.extend(capture.map(|index| Op::Backreference { capture: 2 * index, ignore_case }));
            }
            around @ Node::Around { behind, negated, node } => {
                if let Some(peek) = Peek::of(around) {
                    return self.ops.push(Op::Peek(Box::new(peek)));
                }
                let head = self.reserve();
                self.body(node, Construction { edits: Edits::default(), ..style });
                let behind = behind.then(|| (node.shortest(true), node.longest(None, false).unwrap_or(usize::MAX)));
                self.ops[head] = Op::Around { behind, negated: *negated, next: self.ops.len() };
            }
            Node::Part { node, .. } if style.edits.most_errors() == 0 => self.node(node, style),
            Node::Part { kind, limit, node } => {
                self.ops.push(Op::Part(Some((*kind, *limit))));
                self.node(node, style);
                self.ops.push(Op::Part(None));
            }
            Node::Atomic(node) => {
                let head = self.reserve();
                self.body(node, style);
                self.ops[head] = Op::Atomic { next: self.ops.len() };
            }
        }
    }

    fn alternation(&mut self, choices: &[Node], style: Construction) {
        let Some((last, others)) = choices.split_last() else { return };
        let mut jumps = Vec::new();
        for choice in others {
            let split = self.reserve();
            self.node(choice, style);
            jumps.push(self.reserve());
            self.ops[split] = Op::Split(split + 1, self.ops.len());
        }
        self.node(last, style);
        jumps.into_iter().for_each(|jump| self.ops[jump] = Op::Jump(self.ops.len()));
    }

    fn gap(&mut self, gap: Gap, greedy: bool, style: Construction) {
        for part in GapPart::split(gap, style.edits) {
            match part {
                GapPart::Required(count) => self.ops.resize(self.ops.len() + count, Op::Symbol(Class::Any)),
                GapPart::Optional => self.repeat(&Node::symbol(Class::Any), 0, Some(1), greedy, style),
                GapPart::Inner { min, max } => self.run(&Class::Any, min, max, greedy, style),
            }
        }
    }

    fn run(&mut self, class: &Class, min: usize, max: Option<usize>, greedy: bool, style: Construction) {
        if max.unwrap_or(min + 1) <= style.unrolled {
            return self.repeat(&Node::symbol(class.clone()), min, max, greedy, style);
        }
        self.ops.push(Op::Run { class: class.clone(), min, max: max.unwrap_or(usize::MAX), greedy });
    }

    /// Loops have the shape that `regex-automata` gives them, so that both prefer the same spans.
    fn repeat(&mut self, node: &Node, min: usize, max: Option<usize>, greedy: bool, style: Construction) {
        let choice = |more: usize, done: usize| if greedy { Op::Split(more, done) } else { Op::Split(done, more) };
        (usize::from(max.is_none())..min).for_each(|_| self.node(node, style));
        let mut skips = Vec::new();
        if let Some(max) = max {
            for _ in min..max {
                skips.push(self.reserve());
                self.node(node, style);
            }
        } else {
            skips.extend((min == 0).then(|| self.reserve()));
            let top = self.ops.len();
            let mark = (style.empty_round_exits && node.shortest(true) == 0).then(|| self.mark());
            self.node(node, style);
            let exit = self.ops.len() + 1 + usize::from(mark.is_some());
            self.ops.extend(mark.map(|mark| Op::ExitIfEmpty { mark, exit }));
            self.ops.push(choice(top, exit));
        }
        skips.into_iter().for_each(|skip| self.ops[skip] = choice(skip + 1, self.ops.len()));
    }

    /// The instructions that can come straight after this one.
    pub fn successors(&self, pc: usize) -> [Option<usize>; 2] {
        match self.ops[pc] {
            Op::Split(first, second) => [Some(first), Some(second)],
            Op::Jump(target) => [Some(target), None],
            Op::ExitIfEmpty { exit: other, .. } | Op::Around { next: other, .. } | Op::Atomic { next: other } => {
                [Some(pc + 1), Some(other)]
            }
            Op::Accept => [None, None],
            _ => [Some(pc + 1), None],
        }
    }
}
