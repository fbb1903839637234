//! Patterns and queries as the oracle sees them, and how they are typed.

/// A code point, or a number in tenths.
pub type Symbol = i64;

pub const NOT_A_NUMBER: Symbol = 1 << 40;
pub const LINE_FEED: Symbol = '\n' as Symbol;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Look {
    Start,
    End,
    Boundary,
    NoBoundary,
}

#[derive(Clone, Debug)]
pub enum Node {
    OneOf(Vec<Symbol>),
    NoneOf(Vec<Symbol>),
    Gap(i64, Option<i64>),
    Look(Look),
    Row(Vec<Node>),
    Either(Vec<Node>),
    Repeat { node: Box<Node>, min: usize, max: Option<usize>, greedy: bool },
    Group(usize, Box<Node>),
    Reference(usize),
    Around { behind: bool, negated: bool, node: Box<Node> },
    Atomic(Box<Node>),
    Part { only_substitutes: bool, most: i64, node: Box<Node> },
}

pub const ANY: Node = Node::NoneOf(Vec::new());

pub fn character(symbol: Symbol) -> char {
    char::from_u32(symbol as u32).unwrap()
}

pub fn letters(symbols: &[Symbol]) -> String {
    symbols.iter().map(|&symbol| character(symbol)).collect()
}

pub fn decimal(tenths: Symbol) -> String {
    if tenths == NOT_A_NUMBER { "n/a".into() } else { (tenths as f64 / 10.0).to_string() }
}

impl Node {
    pub fn literal(symbols: &[Symbol]) -> Self {
        Self::Row(symbols.iter().map(|&symbol| Self::OneOf(vec![symbol])).collect())
    }

    /// One row of the parts of all these.
    pub fn joined(nodes: impl IntoIterator<Item = Self>) -> Self {
        Self::Row(nodes.into_iter().flat_map(|node| node.parts().to_vec()).collect())
    }

    pub fn parts(&self) -> &[Node] {
        if let Self::Row(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    /// In the default syntax, or with `posix` in that of `-E`.
    pub fn typed(&self, posix: bool) -> String {
        let letters = |symbols: &[Symbol]| letters(symbols).replace('\n', r"\n");
        let bound = |max: Option<i64>| max.map(|max| max.to_string()).unwrap_or_default();
        let open = if posix { "(" } else { "(?:" };
        match self {
            Self::OneOf(symbols) if symbols.len() == 1 => letters(symbols),
            Self::OneOf(symbols) => format!("[{}]", letters(symbols)),
            Self::NoneOf(symbols) if symbols.is_empty() => ".".into(),
            Self::NoneOf(symbols) => format!("[^{}]", letters(symbols)),
            Self::Gap(min, max) if posix => format!(".{{{min},{}}}", bound(*max)),
            Self::Gap(min, max) => format!("<{min},{}>", bound(*max)),
            Self::Look(look) => ["^", "$", r"\b", r"\B"][*look as usize].into(),
            Self::Row(parts) => parts.iter().map(|part| part.typed(posix)).collect(),
            Self::Either(choices) => {
                format!("{open}{})", choices.iter().map(|choice| choice.typed(posix)).collect::<Vec<_>>().join("|"))
            }
            Self::Repeat { node, min, max, greedy } => {
                let (max, lazy) = (bound(max.map(|max| max as i64)), if *greedy || posix { "" } else { "?" });
                format!("{open}{}){{{min},{max}}}{lazy}", node.typed(posix))
            }
            Self::Group(name, node) => format!("(?<g{name}>{})", node.typed(posix)),
            Self::Reference(name) => format!(r"\k<g{name}>"),
            Self::Around { behind, negated, node } => {
                format!(
                    "(?{}{}{})",
                    if *behind { "<" } else { "" },
                    if *negated { "!" } else { "=" },
                    node.typed(posix)
                )
            }
            Self::Part { only_substitutes, most, node } => {
                format!("(?:{}){{{}<={most}}}", node.typed(posix), if *only_substitutes { 's' } else { 'e' })
            }
            Self::Atomic(node) => format!("(?>{})", node.typed(posix)),
        }
    }

    fn typed_as_numbers(&self) -> String {
        let item = |part: &Node| if let Self::OneOf(value) = part { decimal(value[0]) } else { part.typed(false) };
        self.parts().iter().map(item).collect::<Vec<_>>().join(" ")
    }

    fn typed_for_prosite(&self) -> String {
        let element = |part: &Node| match part {
            Self::OneOf(members) => format!("[{}]", letters(members)),
            Self::NoneOf(others) if others.is_empty() => "x".into(),
            Self::NoneOf(others) => format!("{{{}}}", letters(others)),
            Self::Gap(min, max) => format!("x({min},{})", max.unwrap_or(9999)),
            _ => unreachable!("PROSITE patterns are linear"),
        };
        self.parts().iter().map(element).collect::<Vec<_>>().join("-") + "."
    }

    /// The fewest symbols of an exact match, without its gaps.
    pub fn shortest(&self) -> usize {
        match self {
            Self::OneOf(_) | Self::NoneOf(_) => 1,
            Self::Row(parts) => parts.iter().map(Self::shortest).sum(),
            Self::Either(choices) => choices.iter().map(Self::shortest).min().unwrap(),
            Self::Repeat { node, min, .. } => min * node.shortest(),
            Self::Group(_, node) | Self::Atomic(node) | Self::Part { node, .. } => node.shortest(),
            _ => 0,
        }
    }

    /// Whether it has a lazy repetition.
    pub fn is_lazy(&self) -> bool {
        match self {
            Self::Repeat { node, min, max, greedy } => !greedy && *max != Some(*min) || node.is_lazy(),
            Self::Row(nodes) | Self::Either(nodes) => nodes.iter().any(Self::is_lazy),
            Self::Group(_, node) | Self::Around { node, .. } | Self::Atomic(node) | Self::Part { node, .. } => {
                node.is_lazy()
            }
            _ => false,
        }
    }

    pub fn has_negative_gap(&self) -> bool {
        self.parts().iter().any(|part| matches!(part, Self::Gap(..0, _)))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Metric {
    #[default]
    Exact,
    Mismatches(i64),
    Edits(i64),
    PercentEdits(i64),
    /// The budget, and the prices of ins, del, sub and swap.
    Priced(i64, [Option<i64>; 4]),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Syntax {
    #[default]
    Perl,
    Posix,
    Prosite,
    Numbers,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Transposed,
    /// Its costs count billionths.
    Scaled,
    Order,
    Cartesian,
}

/// The options for messy text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Messy {
    pub fold: bool,
    pub prose: bool,
    pub subword: bool,
    pub ignored: &'static str,
    pub alike: &'static [(&'static str, &'static str)],
}

impl Messy {
    pub fn typed_pairs(&self) -> Option<String> {
        self.alike.iter().map(|(left, right)| format!("{left}={right}")).reduce(|all, pair| all + "," + &pair)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Query {
    pub patterns: Vec<Node>,
    pub syntax: Syntax,
    pub metric: Metric,
    pub swaps: bool,
    pub rotations: bool,
    pub alpha: Option<i64>,
    pub delta: Option<i64>,
    pub gamma: Option<i64>,
    pub shape: Option<Shape>,
    pub multiline: bool,
    /// Whether the patterns begin with `(?s)`, which lets `.` and gaps take a line break.
    pub dot_takes_all: bool,
    pub sequences: bool,
    pub iupac: bool,
    pub ignore_case: bool,
    pub words: bool,
    pub whole_lines: bool,
    pub unset_is_empty: bool,
    pub messy: Option<Messy>,
}

impl Query {
    /// An exact search for one pattern.
    pub fn of(pattern: Node) -> Self {
        Self { patterns: vec![pattern], ..Self::default() }
    }

    pub fn has_tolerance(&self) -> bool {
        let only_excuses = matches!(self.metric, Metric::Exact | Metric::Mismatches(_));
        self.delta.or(self.gamma).is_some() || self.shape == Some(Shape::Transposed) && only_excuses
    }

    pub fn budget(&self, pattern: &Node) -> i64 {
        match self.metric {
            Metric::Exact if self.swaps => 1000,
            Metric::Exact => {
                pattern.parts().iter().map(|part| if let Node::Part { most, .. } = part { *most } else { 0 }).sum()
            }
            Metric::Mismatches(budget) | Metric::Edits(budget) | Metric::Priced(budget, _) => budget,
            Metric::PercentEdits(share) => pattern.shortest() as i64 * share / 100,
        }
    }

    pub fn prices(&self) -> [Option<i64>; 4] {
        let swap = self.swaps.then_some(1);
        match self.metric {
            Metric::Exact => [None, None, None, swap],
            Metric::Mismatches(_) => [None, None, Some(1), swap],
            Metric::Edits(_) | Metric::PercentEdits(_) => [Some(1), Some(1), Some(1), swap],
            Metric::Priced(_, [insert, delete, substitute, own]) => [insert, delete, substitute, own.or(swap)],
        }
    }

    /// Whether no error can be afforded.
    pub fn is_plain(&self) -> bool {
        let cheapest = self.prices().into_iter().flatten().min().unwrap_or(1);
        !self.has_tolerance() && self.shape.is_none() && self.patterns.iter().all(|node| self.budget(node) < cheapest)
    }

    /// Whether costs are sums of numbers, and so count tenths.
    fn costs_tenths(&self) -> bool {
        self.syntax == Syntax::Numbers && self.has_tolerance() && self.metric == Metric::Exact
    }

    pub fn show_cost(&self, cost: i64) -> String {
        if self.shape == Some(Shape::Scaled) {
            return format!("{:.4}", cost as f64 / 1e9);
        }
        if self.costs_tenths() { decimal(cost) } else { cost.to_string() }
    }

    pub fn read_cost(&self, shown: &str) -> i64 {
        (shown.parse::<f64>().unwrap() * if self.costs_tenths() { 10.0 } else { 1.0 }).round() as i64
    }

    pub fn label(&self, pattern: usize) -> String {
        let node = &self.patterns[pattern];
        match self.syntax {
            Syntax::Perl if self.dot_takes_all => format!("(?s){}", node.typed(false)),
            Syntax::Perl => node.typed(false),
            Syntax::Posix => node.typed(true),
            Syntax::Prosite => node.typed_for_prosite(),
            Syntax::Numbers => node.typed_as_numbers(),
        }
    }

    /// A bound such as δ, as it is typed.
    pub fn amount(&self, amount: i64) -> String {
        if self.syntax == Syntax::Numbers { decimal(amount) } else { amount.to_string() }
    }

    fn flags(&self) -> Vec<String> {
        let mut flags = match self.metric {
            Metric::Exact => vec![],
            Metric::Mismatches(budget) => vec![format!("-k{budget}")],
            Metric::Edits(budget) => vec![format!("-K{budget}")],
            Metric::PercentEdits(share) => vec![format!("-K{share}%")],
            Metric::Priced(budget, prices) => {
                let named = ["ins", "del", "sub", "swap"].iter().zip(prices);
                let prices: Vec<_> = named.filter_map(|(kind, price)| Some(format!("{kind}={}", price?))).collect();
                vec![format!("-K{budget}"), format!("--costs={}", prices.join(","))]
            }
        };
        flags.extend(self.alpha.map(|alpha| format!("--alpha={alpha}")));
        flags.extend(self.delta.map(|delta| format!("--delta={}", self.amount(delta))));
        flags.extend(self.gamma.map(|gamma| format!("--gamma={}", self.amount(gamma))));
        flags.extend(self.shape.map(|shape| format!("--shape={shape:?}").to_lowercase()));
        let messy = self.messy.unwrap_or_default();
        flags.extend(self.messy.map(|messy| format!("--ignore-chars={}", messy.ignored)));
        flags.extend(messy.typed_pairs().map(|pairs| format!("--alike={pairs}")));
        let switches = [
            (messy.fold, "--fold"),
            (messy.prose, "--prose"),
            (messy.subword, "--subword"),
            (self.swaps, "--swaps"),
            (self.rotations, "--rotations"),
            (self.syntax == Syntax::Numbers, "--numbers"),
            (self.syntax == Syntax::Posix, "-E"),
            (self.syntax == Syntax::Prosite, "--prosite"),
            (self.multiline, "--multiline"),
            (self.sequences, "--fasta"),
            (self.iupac, "--iupac"),
            (self.ignore_case, "-i"),
            (self.words, "-w"),
            (self.whole_lines, "-x"),
            (self.unset_is_empty, "--unset-backrefs=empty"),
        ];
        flags.extend(switches.iter().filter(|switch| switch.0).map(|switch| switch.1.to_owned()));
        flags
    }

    pub fn arguments(&self) -> Vec<String> {
        let patterns = (0..self.patterns.len()).map(|pattern| format!("--regexp={}", self.label(pattern)));
        self.flags().into_iter().chain(patterns).collect()
    }
}
