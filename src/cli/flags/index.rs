//! The flags of the index.

use crate::cli::arguments::IndexAction;
use crate::cli::flag::{Flag, FlagGroup};

pub const GROUP: FlagGroup = FlagGroup { title: "The index", row: "Index", flags: FLAGS };

const FLAGS: &[Flag] = &[
    Flag::new(
        &["--update-index"],
        "Build or refresh an index of each PATH, walking as a search would. Later searches then read less, and give \
         the same output. Indexes are kept in SGREP_INDEX_DIR, or else in the user's cache folder.",
    )
    .switch(|args| args.index_action = Some(IndexAction::Update)),
    Flag::new(&["--drop-index"], "Remove the index of each PATH.")
        .switch(|args| args.index_action = Some(IndexAction::Drop)),
    Flag::new(&["--no-index"], "Search without any index.").switch(|args| args.no_index = true),
];
