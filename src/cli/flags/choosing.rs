//! The flags that rank results, or put further conditions on them.

use crate::cli::flag::{Flag, Group};

pub const GROUP: Group = Group { title: "Choosing results", row: "Choose", flags: FLAGS };

const FLAGS: &[Flag] =
    &[Flag::new(&["--top"], "Print the N cheapest results of all the input, cheapest first. It needs no budget.")
        .value("N", |args, value| value.store(&mut args.top))
        .brief("closest")];
