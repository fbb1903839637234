//! Prints ripgrep's JSON Lines, with a cost and a pattern for each submatch.

use std::fmt::{self, Display};
use std::io::Write;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::stats::Stats;
use super::{Record, SequenceHit, Style, lines, sequences};
use crate::pattern::{Cost, Query};

/// Text if the bytes are UTF-8, and otherwise Base64.
struct Data<'a>(&'a [u8]);

impl Display for Data<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match str::from_utf8(self.0) {
            Ok(text) => write!(formatter, r#"{{"text":{}}}"#, serde_json::to_string(text).map_err(|_| fmt::Error)?),
            Err(_) => write!(formatter, r#"{{"bytes":"{}"}}"#, BASE64_STANDARD.encode(self.0)),
        }
    }
}

fn duration(time: Duration) -> String {
    format!(r#"{{"secs":{},"nanos":{},"human":"{:.6}s"}}"#, time.as_secs(), time.subsec_nanos(), time.as_secs_f64())
}

fn statistics(stats: &Stats) -> String {
    let Stats { searches, searches_with_match, bytes_searched, bytes_printed, matched_lines, matches, .. } = stats;
    format!(
        r#"{{"elapsed":{},"searches":{searches},"searches_with_match":{searches_with_match},"bytes_searched":{bytes_searched},"bytes_printed":{bytes_printed},"matched_lines":{matched_lines},"matches":{matches}}}"#,
        duration(stats.elapsed)
    )
}

pub fn begin(name: &[u8], out: &mut Vec<u8>) {
    let _ = writeln!(out, r#"{{"type":"begin","data":{{"path":{}}}}}"#, Data(name));
}

pub fn end(name: &[u8], binary_offset: Option<u64>, stats: &Stats, out: &mut Vec<u8>) {
    let (path, binary_offset, stats) = (Data(name), serde_json::Value::from(binary_offset), statistics(stats));
    let _ =
        writeln!(out, r#"{{"type":"end","data":{{"path":{path},"binary_offset":{binary_offset},"stats":{stats}}}}}"#);
}

pub fn summary(stats: &Stats, total: Duration) -> String {
    format!(r#"{{"type":"summary","data":{{"elapsed_total":{},"stats":{}}}}}"#, duration(total), statistics(stats))
        + "\n"
}

/// One message. `fields` are further members of its data, each with a comma after it.
fn message(
    name: &[u8],
    record: &Record,
    terminator: u8,
    fields: &str,
    submatches: impl Iterator<Item = String>,
    out: &mut Vec<u8>,
) {
    let (kind, path) = (if record.is_context { "context" } else { "match" }, Data(name));
    let _ = write!(
        out,
        r#"{{"type":"{kind}","data":{{"path":{path},"lines":{},"line_number":{},"absolute_offset":{},{fields}"submatches":["#,
        Data(&with_ending(record, terminator)),
        record.number,
        record.offset
    );
    for (index, submatch) in submatches.enumerate() {
        let _ = write!(out, "{}{{{submatch}}}", if index > 0 { "," } else { "" });
    }
    out.extend_from_slice(b"]}}\n");
}

fn with_ending(record: &Record, terminator: u8) -> Vec<u8> {
    record.text.iter().copied().chain(record.is_terminated.then_some(terminator)).collect()
}

fn submatch(text: &[u8], (start, end): (u64, u64), cost: Cost, branch: u32, query: &Query) -> String {
    let (cost, pattern) = (query.show_cost(cost), query.branches[branch as usize].pattern);
    format!(r#""match":{},"start":{start},"end":{end},"cost":{cost},"pattern":{pattern}"#, Data(text))
}

pub fn record(name: &[u8], record: &Record, style: &Style, query: &Query, out: &mut Vec<u8>) {
    // Across lines, a span may take in the last terminator.
    let whole = with_ending(record, style.terminator);
    let submatches = record.spans.iter().enumerate().map(|(index, span)| {
        let members =
            submatch(&whole[span.range()], (span.start as u64, span.end as u64), span.cost, span.branch, query);
        match &style.replacement {
            Some(template) => {
                format!(r#"{members},"replacement":{}"#, Data(&lines::replacement(template, record, index, query)))
            }
            None => members,
        }
    });
    message(name, record, style.terminator, "", submatches, out);
}

/// The header stands for the record, and the positions are those of the forward strand.
pub fn sequence(name: &[u8], header: &Record, hits: &[SequenceHit], query: &Query, out: &mut Vec<u8>) {
    let id = serde_json::Value::from(crate::text::to_string(sequences::id(header.text)));
    let submatches = hits.iter().map(|hit| {
        let members = submatch(hit.letters(), (hit.start, hit.end), hit.cost, hit.branch, query);
        format!(r#"{members},"strand":"{}""#, hit.strand())
    });
    message(name, header, b'\n', &format!(r#""record":{id},"#), submatches, out);
}
