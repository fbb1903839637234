//! `--out`: sends records to files, in place of standard output.
//!
//! A record is printed as usual, inside a [`frame`] that names its route. So it is held, ordered and taken back like any
//! other output, until the console hands it to [`Files`].

mod destination;
pub mod frame;
mod routes;
mod writer;

pub use routes::Routes;
pub use writer::Files;
