//! What it takes to define a flag.

use anyhow::Result;

use super::arguments::Arguments;
use super::values::{Choice, FlagValue, choices};

/// The flags for one task: a section of the help and of the man page.
pub struct FlagGroup {
    pub title: &'static str,
    /// The label of the row of `-h` that has its common flags. Neighbouring groups may share a row.
    pub row: &'static str,
    pub flags: &'static [Flag],
}

pub struct Flag {
    /// As they are typed. The first short and the first long one are shown, and the others are aliases.
    pub names: &'static [&'static str],
    /// Whole sentences, of which completions show the first. A flag without any is left out of every document.
    pub help: &'static str,
    /// If the flag is common enough for `-h`, the word that follows it there, which may be empty.
    pub brief: Option<&'static str>,
    pub action: Action,
}

pub enum Action {
    Switch(fn(&mut Arguments)),
    /// A switch that gets `false` when it is called by the name of its negation.
    Toggle {
        negation: &'static str,
        apply: fn(&mut Arguments, bool),
    },
    Value(Parameter),
    /// A name that means different things to grep and ripgrep, with what to type instead.
    Refusal(&'static str),
}

pub struct Parameter {
    /// What the help calls the value. Shells complete `FILE`, `COMMAND` and `TYPE` as such.
    pub name: &'static str,
    /// The words that the value may be, or none if it is free.
    pub choices: fn() -> Vec<&'static str>,
    /// The value if none is attached and the next argument is none of the choices. Without it, a value is required.
    pub implied: Option<&'static str>,
    pub apply: Apply,
}

type Apply = fn(&mut Arguments, FlagValue) -> Result<()>;

impl Flag {
    /// A flag that is accepted and does nothing, until a method gives it an action.
    pub const fn new(names: &'static [&'static str], help: &'static str) -> Self {
        Self { names, help, brief: None, action: Action::Switch(|_| {}) }
    }

    pub const fn unlisted(names: &'static [&'static str]) -> Self {
        Self::new(names, "")
    }

    pub const fn switch(self, apply: fn(&mut Arguments)) -> Self {
        Self { action: Action::Switch(apply), ..self }
    }

    pub const fn toggle(self, negation: &'static str, apply: fn(&mut Arguments, bool)) -> Self {
        Self { action: Action::Toggle { negation, apply }, ..self }
    }

    pub const fn value(self, name: &'static str, apply: Apply) -> Self {
        Self { action: Action::Value(Parameter { name, choices: Vec::new, implied: None, apply }), ..self }
    }

    /// A value that is one of the names of `T`.
    pub const fn choice<T: Choice>(self, name: &'static str, apply: Apply) -> Self {
        Self { action: Action::Value(Parameter { name, choices: choices::<T>, implied: None, apply }), ..self }
    }

    /// Lets the value be left out.
    pub const fn implying(mut self, value: &'static str) -> Self {
        if let Action::Value(parameter) = &mut self.action {
            parameter.implied = Some(value);
        }
        self
    }

    pub const fn refused(self, advice: &'static str) -> Self {
        Self { action: Action::Refusal(advice), ..self }
    }

    pub const fn brief(self, word: &'static str) -> Self {
        Self { brief: Some(word), ..self }
    }

    pub fn is_listed(&self) -> bool {
        !self.help.is_empty()
    }

    pub fn short(&self) -> Option<&'static str> {
        self.names.iter().copied().find(|name| !name.starts_with("--"))
    }

    pub fn long(&self) -> Option<&'static str> {
        self.names.iter().copied().find(|name| name.starts_with("--"))
    }

    /// The short name and the long one, where it has them.
    pub fn shown_names(&self) -> impl Iterator<Item = &'static str> {
        self.short().into_iter().chain(self.long())
    }

    pub fn negation(&self) -> Option<&'static str> {
        match self.action {
            Action::Toggle { negation, .. } => Some(negation),
            _ => None,
        }
    }

    pub fn parameter(&self) -> Option<&Parameter> {
        match &self.action {
            Action::Value(parameter) => Some(parameter),
            _ => None,
        }
    }

    pub fn answers_to(&self, name: &str) -> bool {
        self.names.contains(&name) || self.negation() == Some(name)
    }
}
