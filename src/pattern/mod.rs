//! The front end. Each syntax parses to one tree, and a [`Query`] is those trees with one metric.

mod alike;
mod class;
mod classes;
mod cursor;
mod escapes;
mod fault;
mod group;
pub mod hir;
pub mod limits;
mod linear;
mod list;
mod look;
mod metric;
mod numbers;
mod options;
mod parts;
mod perl;
pub mod positions;
mod posix;
mod prosite;
mod query;
mod source;
mod tree;
mod view_choice;
mod viewed;

pub use class::Class;
pub use group::Group;
pub use linear::Linear;
pub use list::read_list;
pub use look::{Edges, Look, holds};
pub use metric::{Budget, Cost, DISTANCE_PLACES, Edit, Edits, Metric, Prices, Shape, Tolerance};
pub use options::{Alphabet, Case, Distance, Leniency, Options, Syntax};
pub use query::{Branch, Query};
pub use source::Source;
pub use tree::{Gap, Node, PartKind, Slot};
