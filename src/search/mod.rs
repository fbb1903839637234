//! Runs a search: finds the files, shares them and their chunks among threads, and keeps the results in order.

mod column;
mod conditions;
mod context;
mod entries;
mod file;
mod indexing;
mod keep;
mod lines;
mod mates;
mod offer;
mod outbox;
mod overhang;
mod pairs;
mod passages;
mod pipeline;
mod pruner;
pub mod pruning;
mod pump;
mod scout;
mod selection;
mod sequences;
mod settings;
pub mod slips;
mod stitch;
mod strands;
mod subject;
mod targets;
mod unsearched;
mod walk;
mod walking;
mod wildcard;

pub use indexing::RefreshCounts;
pub use keep::Keep;
pub use overhang::Overhangs;
pub use selection::{Comparison, Role, Rules, Selection, SpanFilter, Term, TopRule, Unit, Which};
pub use settings::{
    Binary, ColumnSearch, Directories, Pairing, Preprocessor, Reads, Records, Search, Settings, Topology,
};
pub use unsearched::Unopened;
pub use walking::{Devices, Ignoring, NameFilter, Order, SortKey, Walking};
pub use wildcard::Wildcard;
