//! Searches the paths two at a time, as mates.

use std::path::Path;

use super::file::{Operand, Origin};
use super::mates::MateLink;
use super::pump::Worker;
use super::selection::Selected;
use super::settings::{Pairing, Search};
use crate::sys;

impl Search<'_> {
    pub(super) fn in_pairs(self, pairing: Pairing) {
        let (pairs, _) = self.settings.paths.as_chunks();
        for [first, second] in pairs.iter().take_while(|_| !self.selection.is_done()) {
            let name = second.as_os_str().as_encoded_bytes();
            let (leader, follower) =
                MateLink::link(pairing, if name == b"-" { &self.settings.stdin_label } else { name });
            let mut of_second = None;
            let of_first = std::thread::scope(|scope| {
                sys::spawn(scope, || of_second = Some(self.mate(second, follower)));
                self.mate(first, leader)
            });
            if of_second.is_none() {
                self.output.console.error("--paired needs a second thread, which could not be started");
            }
            // The first has printed and counted the records of both.
            let accounts = of_second.into_iter().flatten().map(Selected::into_account);
            of_first.into_iter().chain(accounts).for_each(|selected| self.selection.commit(selected));
        }
    }

    /// The link breaks when this returns, so the other mate never waits in vain.
    fn mate(self, path: &Path, mate: MateLink) -> Vec<Selected> {
        let mut worker = Worker { mate: Some(mate), ..Worker::new(self) };
        self.file(&mut worker, &Operand { path: path.to_owned(), origin: Origin::Named, depth: 0 }, &|| true)
    }
}
