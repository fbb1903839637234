//! Prints what it is given, and decides nothing.
//!
//! Each file gets a [`Report`], which hands each [`ShownRecord`] to the sink for the chosen [`Layout`]. [`Output`] writes the
//! finished reports, and the totals after them.

mod console;
pub mod escape;
mod fields;
mod files;
mod hyperlink;
mod outlet;
mod palette;
mod printer;
mod progress;
mod record;
mod report;
mod sinks;
mod sparkline;
mod stats;
mod style;
mod template;
mod totals;
mod warning;

pub use console::Console;
pub use files::{Files, Routes};
pub use hyperlink::LinkFormat;
pub use outlet::Finished;
pub use palette::{ColorRule, Palette};
pub use progress::Progress;
pub use record::{Excerpt, Mate, RecordKind, RowRun, ShownRecord, StrandSpan, sequence_id};
pub use report::Report;
pub use style::{Layout, Style};
pub use template::Template;
pub use totals::Output;
pub use warning::Warning;
