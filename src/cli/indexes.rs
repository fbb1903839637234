//! `--update-index` and `--drop-index`.

use anyhow::{Context, Result, ensure};

use super::arguments::IndexAction;
use crate::index::Store;
use crate::input::Encoding;
use crate::output::Warning;
use crate::search::{RefreshCounts, Search};

const BLOCK_VARIABLE: &str = "SGREP_INDEX_BLOCK";

/// Smaller blocks rule out more text, and need more postings.
const BLOCK_SIZE: usize = 1 << 15;

/// Takes the search that the same flags would make, and gives the exit status.
pub fn run(action: IndexAction, search: Search) -> Result<u8> {
    let (settings, console) = (search.settings, search.output.console);
    let (store, block_size, mut tally) = (Store::locate()?, block_size()?, RefreshCounts::default());
    ensure!(settings.roots().all(|root| root.as_os_str() != "-"), "standard input has no index; name a file or folder");
    if action == IndexAction::Update && (settings.preprocessor.is_some() || settings.opening.encoding != Encoding::Auto)
    {
        console.warn(None, &Warning::IndexOfOtherText);
    }
    for root in settings.roots() {
        let outcome = match action {
            IndexAction::Update => search.update_index(&store, root, block_size, &mut tally),
            IndexAction::Drop => store.remove(root).map_err(Into::into).map(|had_one| {
                if !had_one {
                    console.warn(Some(root.as_os_str().as_encoded_bytes()), &Warning::NoIndex);
                }
            }),
        };
        if let Err(error) = outcome {
            console.error(format_args!("{}: {error:#}", root.display()));
        }
    }
    if action == IndexAction::Update && search.output.style.stats {
        let RefreshCounts { files_read, files_kept, index_bytes } = tally;
        let rows = format!("{files_read} files read\n{files_kept} files unchanged\n{index_bytes} bytes of index\n");
        console.write(&[], rows.as_bytes());
    }
    console.flush();
    console.progress.finish();
    Ok(if console.has_failed() { 2 } else { 0 })
}

fn block_size() -> Result<usize> {
    let Some(value) = std::env::var_os(BLOCK_VARIABLE) else { return Ok(BLOCK_SIZE) };
    let size = value.to_str().and_then(|value| value.parse().ok()).filter(|size| (1..=1 << 18).contains(size));
    size.with_context(|| format!("{BLOCK_VARIABLE} must be a number of bytes, from 1 to 262144"))
}
