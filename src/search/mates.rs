//! Brings the records of two files together, pair by pair.
//!
//! Each file is searched as any other is, at the same time. The second sends its records to the first, which prints both.

use std::ops::Range;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use anyhow::{Result, bail, ensure};
use bstr::ByteSlice;

use super::offer::Sequence;
use super::settings::Pairing;
use super::strands::StrandMatches;
use crate::output::{self, escape};

/// The second file may be read so many chunks ahead of the first.
const CHUNKS_AHEAD: usize = 4;

/// One file's end of the link.
pub enum MateLink {
    First(Incoming),
    Second(Outgoing),
}

impl MateLink {
    pub fn link(pairing: Pairing, second_name: &[u8]) -> (Self, Self) {
        let (sender, receiver) = sync_channel(CHUNKS_AHEAD);
        let name = second_name.to_vec();
        let incoming = Incoming { pairing, name, receiver, parcel: Parcel::default(), taken: 0 };
        (Self::First(incoming), Self::Second(Outgoing { pairing, sender, parcel: Parcel::default() }))
    }

    /// A mate that has no say in the selection is only read.
    pub fn is_searched(&self) -> bool {
        match self {
            Self::First(incoming) => incoming.pairing != Pairing::Second,
            Self::Second(outgoing) => outgoing.pairing != Pairing::First,
        }
    }
}

#[derive(Default)]
struct Parcel {
    text: Vec<u8>,
    records: Vec<PackedMate>,
    /// Whether the file ends here. If it fails instead, the link just breaks.
    is_last: bool,
}

struct PackedMate {
    text: Range<usize>,
    header_length: usize,
    number: u64,
    offset: u64,
    matches: StrandMatches,
}

pub struct Outgoing {
    pairing: Pairing,
    sender: SyncSender<Parcel>,
    parcel: Parcel,
}

impl Outgoing {
    pub fn push(&mut self, Sequence { header, text, number, offset }: Sequence, matches: StrandMatches) {
        let start = self.parcel.text.len();
        self.parcel.text.extend_from_slice(text);
        let text = start..self.parcel.text.len();
        self.parcel.records.push(PackedMate { text, header_length: header.len(), number, offset, matches });
    }

    /// Sends what has been pushed. False if no more is wanted.
    pub fn send(&mut self, is_last: bool) -> bool {
        let Parcel { text, records, .. } = &self.parcel;
        let next = Parcel { text: Vec::with_capacity(text.len()), records: Vec::with_capacity(records.len()), is_last };
        self.sender.send(Parcel { is_last, ..std::mem::replace(&mut self.parcel, next) }).is_ok()
    }
}

pub struct Incoming {
    pub pairing: Pairing,
    /// That of the second file.
    pub name: Vec<u8>,
    receiver: Receiver<Parcel>,
    parcel: Parcel,
    taken: usize,
}

impl Incoming {
    /// The mate of a record. There is none if the second file has failed, which it reports by itself.
    pub fn mate_of(&mut self, first: Sequence) -> Result<Option<(Sequence<'_>, &StrandMatches)>> {
        let id = output::sequence_id(first.header);
        if !self.wait() {
            ensure!(
                !self.parcel.is_last,
                "the record '{}' has no mate: {} ends before it",
                id.as_bstr(),
                escape::name(&self.name)
            );
            return Ok(None);
        }
        self.taken += 1;
        let (second, matches) = self.unpack(self.taken - 1);
        let other = output::sequence_id(second.header);
        if without_mate_number(id) != without_mate_number(other) {
            let (id, other, place) =
                (id.as_bstr(), other.as_bstr(), format!("{}:{}", escape::name(&self.name), second.number));
            bail!("the mates are out of step: the record '{id}' is paired with '{other}' at {place}");
        }
        Ok(Some((second, matches)))
    }

    /// Checks that the second file ends where the first has.
    pub fn finish(&mut self) -> Result<()> {
        if self.wait() {
            let (second, _) = self.unpack(self.taken);
            let id = output::sequence_id(second.header).as_bstr();
            bail!("it ends before the mate of the record '{id}' at {}:{}", escape::name(&self.name), second.number);
        }
        Ok(())
    }

    /// Waits for the next record, and tells whether there is one.
    fn wait(&mut self) -> bool {
        while self.taken == self.parcel.records.len() {
            let Ok(parcel) = self.receiver.recv() else { return false };
            (self.parcel, self.taken) = (parcel, 0);
        }
        true
    }

    fn unpack(&self, index: usize) -> (Sequence<'_>, &StrandMatches) {
        let PackedMate { ref text, header_length, number, offset, ref matches } = self.parcel.records[index];
        let text = &self.parcel.text[text.clone()];
        (Sequence { header: &text[..header_length], text, number, offset }, matches)
    }
}

fn without_mate_number(id: &[u8]) -> &[u8] {
    if let [rest @ .., b'/', b'1' | b'2'] = id { rest } else { id }
}
