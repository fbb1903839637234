//! Prints ripgrep's JSON Lines, with a cost and a pattern for each submatch.

use std::fmt::{self, Display};
use std::io::Write;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::stats::Stats;
use super::{Record, SequenceHit, Style, lines, sequences};
use crate::pattern::{Cost, Query};
use crate::span::Span;

/// Text if the bytes are UTF-8, and otherwise Base64.
struct Data<'a>(&'a [u8]);

impl Data<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        if let Ok(text) = str::from_utf8(self.0) {
            out.extend_from_slice(br#"{"text":"#);
            let _ = serde_json::to_writer(&mut *out, text);
            out.push(b'}');
        } else {
            let _ = write!(out, r#"{{"bytes":"{}"}}"#, BASE64_STANDARD.encode(self.0));
        }
    }
}

impl Display for Data<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut written = Vec::with_capacity(self.0.len() + 16);
        self.write(&mut written);
        formatter.write_str(&String::from_utf8_lossy(&written))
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
fn message<T>(
    (name, record, terminator): (&[u8], &Record, u8),
    fields: &str,
    submatches: impl Iterator<Item = T>,
    write_members: impl Fn(T, &mut Vec<u8>),
    out: &mut Vec<u8>,
) {
    let (kind, path) = (if record.is_context { "context" } else { "match" }, Data(name));
    let _ = write!(out, r#"{{"type":"{kind}","data":{{"path":{path},"lines":"#);
    Data(&with_ending(record, terminator)).write(out);
    let Record { number, offset, .. } = record;
    let _ = write!(out, r#","line_number":{number},"absolute_offset":{offset},{fields}"submatches":["#);
    for (index, submatch) in submatches.enumerate() {
        out.extend_from_slice(if index > 0 { b",{" } else { b"{" });
        write_members(submatch, out);
        out.push(b'}');
    }
    out.extend_from_slice(b"]}}\n");
}

fn with_ending(record: &Record, terminator: u8) -> Vec<u8> {
    record.text.iter().copied().chain(record.is_terminated.then_some(terminator)).collect()
}

/// There may be one for each symbol, so this avoids the formatting machinery, which is several times slower.
fn submatch(text: &[u8], (start, end): (u64, u64), (cost, branch): (Cost, u32), query: &Query, out: &mut Vec<u8>) {
    let number = |key: &str, number: u64, out: &mut Vec<u8>| {
        out.extend_from_slice(key.as_bytes());
        out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    };
    out.extend_from_slice(br#""match":"#);
    Data(text).write(out);
    number(r#","start":"#, start, out);
    number(r#","end":"#, end, out);
    out.extend_from_slice(br#","cost":"#);
    query.show_cost(cost).write(out);
    number(r#","pattern":"#, query.branches[branch as usize].pattern as u64, out);
}

pub fn record(name: &[u8], record: &Record, style: &Style, query: &Query, out: &mut Vec<u8>) {
    // Across lines, a span may take in the last terminator.
    let whole = with_ending(record, style.terminator);
    let write_members = |(index, span): (usize, &Span), out: &mut Vec<u8>| {
        submatch(&whole[span.range()], (span.start as u64, span.end as u64), (span.cost, span.branch), query, out);
        if let Some(template) = &style.replacement {
            let _ = write!(out, r#","replacement":{}"#, Data(&lines::replacement(template, record, index, query)));
        }
    };
    message((name, record, style.terminator), "", record.spans.iter().enumerate(), write_members, out);
}

/// The header stands for the record, and the positions are those of the forward strand.
pub fn sequence(name: &[u8], header: &Record, hits: &[SequenceHit], query: &Query, out: &mut Vec<u8>) {
    let id = serde_json::Value::from(crate::text::to_string(sequences::id(header.text)));
    let write_members = |hit: &SequenceHit, out: &mut Vec<u8>| {
        submatch(hit.letters(), (hit.start, hit.end), (hit.cost, hit.branch), query, out);
        let _ = write!(out, r#","strand":"{}""#, hit.strand());
    };
    message((name, header, b'\n'), &format!(r#""record":{id},"#), hits.iter(), write_members, out);
}
