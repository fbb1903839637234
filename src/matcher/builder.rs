//! The options of a matcher.

use super::Matcher;
use crate::error::{Error, ErrorKind};
use crate::meta::{Config, Needs, Want};
use crate::pattern::{
    Alphabet, Budget, Case, Cost, Distance, Edges, Edit, Node, Options, PatternText, Prices, Query, Syntax, limits,
};

/// Sets the options of a [`Matcher`]. Each is named after the long flag that does the same on the command line.
///
/// Of options that exclude each other, such as [`edits`](Self::edits) and [`mismatches`](Self::mismatches), the last
/// one holds.
///
/// ```
/// let matcher = sgrep::Matcher::builder().edits(1).ignore_case(true).word_regexp(true).build(["colour"])?;
/// assert!(matcher.is_match("What COLOR is it?"));
/// assert!(!matcher.is_match("colourful"));
/// # Ok::<(), sgrep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    options: Options,
    errors: Option<(Budget, Prices)>,
    costs: Option<Prices>,
    swaps: bool,
    overlapping: bool,
    min_cost: Option<Cost>,
}

/// Sets `slot` to `value`, or takes that back. Another value that was set since stays.
fn switch<T: PartialEq + Default>(slot: &mut T, value: T, on: bool) {
    if on {
        *slot = value;
    } else if *slot == value {
        *slot = T::default();
    }
}

impl Builder {
    pub(super) fn new() -> Self {
        let options = Options { terminator: b'\n', multiline: true, ..Options::default() };
        Self { options, errors: None, costs: None, swaps: false, overlapping: false, min_cost: None }
    }

    /// Builds a matcher for these patterns. [`Match::pattern`](crate::Match::pattern) counts them from 0.
    ///
    /// # Errors
    ///
    /// If a pattern is malformed, the options do not suit it or each other, or a limit is passed.
    pub fn build<P: AsRef<str>>(&self, patterns: impl IntoIterator<Item = P>) -> Result<Matcher, Error> {
        self.build_with(patterns, Config::default())
    }

    pub(crate) fn build_with<P: AsRef<str>>(
        &self,
        patterns: impl IntoIterator<Item = P>,
        config: Config,
    ) -> Result<Matcher, Error> {
        let options = Options { distance: self.distance()?, ..self.options.clone() };
        let query = Query::new(patterns.into_iter().map(|text| PatternText::new(text.as_ref())).collect(), options)?;
        let captures = query.branches.iter().any(|branch| branch.node.contains(|node| matches!(node, Node::Group(..))));
        let want = if self.overlapping { Want::Overlapping } else { Want::Spans };
        let needs = Needs { min_cost: self.min_cost, captures, ..Needs::of(want) };
        Ok(Matcher { needs, ..Matcher::from_query(query, config)? })
    }

    fn distance(&self) -> Result<Distance, Error> {
        let is_price = |price: Cost| (1..=limits::BUDGET.into()).contains(&price);
        let problem = match (self.errors, self.costs) {
            (Some((Budget::Share(10_001..), _)), _) => "a share of the pattern's length is from 0 to 100 percent",
            (None | Some((_, Prices::MISMATCHES)), Some(_)) => "`costs` prices the errors of `edits`; add that budget",
            (_, Some(costs)) if !costs.kinds().into_iter().flatten().all(is_price) => {
                "each of the `costs` is from 1 to 2,147,483,647"
            }
            _ => return Ok(Distance::of_errors(self.errors, self.costs, self.swaps)),
        };
        Err(Error::new(ErrorKind::Options, problem))
    }

    /// Allows so many insertions, deletions and substitutions: the Levenshtein distance.
    pub fn edits(&mut self, budget: u32) -> &mut Self {
        self.errors = Some((Budget::Fixed(budget.min(limits::BUDGET)), Prices::EDITS));
        self
    }

    /// Allows edits for this share of each pattern's length, rounded down.
    pub fn edits_percent(&mut self, percent: f64) -> &mut Self {
        self.errors = Some((share(percent), Prices::EDITS));
        self
    }

    /// Allows so many substitutions: the Hamming distance.
    pub fn mismatches(&mut self, budget: u32) -> &mut Self {
        self.errors = Some((Budget::Fixed(budget.min(limits::BUDGET)), Prices::MISMATCHES));
        self
    }

    /// Allows substitutions for this share of each pattern's length, rounded down.
    pub fn mismatches_percent(&mut self, percent: f64) -> &mut Self {
        self.errors = Some((share(percent), Prices::MISMATCHES));
        self
    }

    /// Sets what each kind of error takes from the budget of [`edits`](Self::edits). Other kinds are forbidden.
    pub fn costs(&mut self, costs: impl IntoIterator<Item = (Edit, u32)>) -> &mut Self {
        let prices = self.costs.insert(Prices::default());
        for (edit, price) in costs {
            *match edit {
                Edit::Insertion => &mut prices.insert,
                Edit::Deletion => &mut prices.delete,
                Edit::Substitution => &mut prices.substitute,
                Edit::Swap => &mut prices.swap,
            } = Some(price.into());
        }
        self
    }

    /// Lets two neighbours change places at a cost of 1. Without a budget, any number of pairs may.
    pub fn swaps(&mut self, yes: bool) -> &mut Self {
        self.swaps = yes;
        self
    }

    /// Takes any circular shift of a pattern for the pattern.
    pub fn rotations(&mut self, yes: bool) -> &mut Self {
        self.options.rotations = yes;
        self
    }

    /// Allows up to `width` characters between all neighbours of a pattern.
    pub fn alpha(&mut self, width: u32) -> &mut Self {
        self.options.alpha = Some(width);
        self
    }

    /// Gives the cheapest match for each pattern and end, and not only matches that lie apart.
    pub fn overlapping(&mut self, yes: bool) -> &mut Self {
        self.overlapping = yes;
        self
    }

    /// Drops the matches that cost less, once they have been chosen. With 1, only near misses are left.
    pub fn min_cost(&mut self, cost: u64) -> &mut Self {
        self.min_cost = Some(cost);
        self
    }

    /// Reads patterns as plain text.
    pub fn fixed_strings(&mut self, yes: bool) -> &mut Self {
        switch(&mut self.options.syntax, Syntax::Fixed, yes);
        self
    }

    /// Reads patterns as POSIX extended regular expressions.
    pub fn extended_regexp(&mut self, yes: bool) -> &mut Self {
        switch(&mut self.options.syntax, Syntax::Extended, yes);
        self
    }

    /// Reads patterns as POSIX basic regular expressions.
    pub fn basic_regexp(&mut self, yes: bool) -> &mut Self {
        switch(&mut self.options.syntax, Syntax::Basic, yes);
        self
    }

    /// Reads the letters of patterns as IUPAC nucleotide codes.
    pub fn iupac(&mut self, yes: bool) -> &mut Self {
        switch(&mut self.options.alphabet, Alphabet::Iupac, yes);
        self
    }

    /// Takes a letter in any case for the same letter.
    pub fn ignore_case(&mut self, yes: bool) -> &mut Self {
        switch(&mut self.options.case, Case::Ignored, yes);
        self
    }

    /// Ignores case, unless a pattern has an upper-case letter.
    pub fn smart_case(&mut self, yes: bool) -> &mut Self {
        switch(&mut self.options.case, Case::Smart, yes);
        self
    }

    /// Admits only matches with no word character on either side.
    pub fn word_regexp(&mut self, yes: bool) -> &mut Self {
        switch(&mut self.options.edges, Edges::Word, yes);
        self
    }

    /// As [`word_regexp`](Self::word_regexp), but a word also ends at `_`, between a letter and a digit, and before a
    /// capital that follows a small letter.
    ///
    /// ```
    /// let matcher = sgrep::Matcher::builder().subword(true).ignore_case(true).build(["buf"])?;
    /// assert!(matcher.is_match("recvBuf2") && !matcher.is_match("buffer"));
    /// # Ok::<(), sgrep::Error>(())
    /// ```
    pub fn subword(&mut self, yes: bool) -> &mut Self {
        switch(&mut self.options.edges, Edges::Subword, yes);
        self
    }

    /// Admits only matches that are whole lines.
    pub fn line_regexp(&mut self, yes: bool) -> &mut Self {
        switch(&mut self.options.edges, Edges::Line, yes);
        self
    }

    /// Counts no error for accents, ligatures, the style of quotes, dashes and spaces, or invisible characters.
    ///
    /// ```
    /// let matcher = sgrep::Matcher::builder().fold(true).build(["Jose's office"])?;
    /// assert_eq!(matcher.find("à José’s oﬃce").map(|found| found.range()), Some(3..19));
    /// # Ok::<(), sgrep::Error>(())
    /// ```
    pub fn fold(&mut self, yes: bool) -> &mut Self {
        self.options.leniency.fold = yes;
        self
    }

    /// As [`fold`](Self::fold), and any run of white space is one space, and a hyphen between two letters is nothing.
    ///
    /// ```
    /// let matcher = sgrep::Matcher::builder().prose(true).build(["a new appointment"])?;
    /// assert!(matcher.is_match("a new\n  appoint-\n  ment"));
    /// # Ok::<(), sgrep::Error>(())
    /// ```
    pub fn prose(&mut self, yes: bool) -> &mut Self {
        self.options.leniency.prose = yes;
        self
    }

    /// Passes over these characters, in patterns and texts.
    ///
    /// ```
    /// let matcher = sgrep::Matcher::builder().ignore_chars("_-").ignore_case(true).build(["maxColumns"])?;
    /// assert!(matcher.is_match("--max-columns"));
    /// # Ok::<(), sgrep::Error>(())
    /// ```
    pub fn ignore_chars(&mut self, characters: &str) -> &mut Self {
        self.options.leniency.ignored_chars = characters.to_owned();
        self
    }

    /// Lets either side of each pair stand for the other in the literal text of patterns. `ocr` names a set of pairs.
    ///
    /// ```
    /// let matcher = sgrep::Matcher::builder().alike("rn=m,f=s").build(["modern session"])?;
    /// assert!(matcher.is_match("rnodem feffion"));
    /// # Ok::<(), sgrep::Error>(())
    /// ```
    pub fn alike(&mut self, pairs: &str) -> &mut Self {
        self.options.leniency.alike = vec![pairs.to_owned()];
        self
    }

    /// Lets a backreference to a group that has captured nothing match the empty string. Otherwise it fails.
    pub fn unset_backrefs_empty(&mut self, yes: bool) -> &mut Self {
        self.options.unset_groups_are_empty = yes;
        self
    }
}

/// A percentage that is negative or no number becomes a share that [`Builder::build`] refuses.
fn share(percent: f64) -> Budget {
    Budget::Share(if percent >= 0.0 { (percent * 100.0).round() as u32 } else { u32::MAX })
}
