//! Prints ripgrep's JSON Lines, with a cost and a pattern for each submatch.

use std::fmt::{self, Display};
use std::io::Write;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::sink::{Ending, Sink};
use crate::output::printer::Printer;
use crate::output::record::{RecordKind, ShownRecord};
use crate::output::stats::Stats;
use crate::span::Span;

/// Text if the bytes are UTF-8, and otherwise Base64.
struct Data<'a>(&'a [u8]);

impl Data<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        // The bytes may be those of a mapped file, and a `str` of bytes that change is undefined behaviour.
        if let Ok(text) = String::from_utf8(self.0.to_vec()) {
            out.extend_from_slice(br#"{"text":"#);
            let _ = serde_json::to_writer(&mut *out, &text);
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

pub struct Json;

impl Sink for Json {
    fn begin(&self, printer: &mut Printer) {
        let _ = writeln!(printer.out, r#"{{"type":"begin","data":{{"path":{}}}}}"#, Data(printer.name));
    }

    fn record(&self, printer: &mut Printer, record: &ShownRecord) {
        let (kind, path) =
            (if record.is_context { "context" } else { "match" }, Data(record.path().unwrap_or(printer.name)));
        let _ = write!(printer.out, r#"{{"type":"{kind}","data":{{"path":{path},"lines":"#);
        // A sequence's header stands for its record. Across lines, a span may take in the last terminator.
        let ending = record.is_terminated.then_some(printer.style.terminator);
        let lines = [record.header(), ending.as_slice()].concat();
        Data(&lines).write(&mut printer.out);
        let number = serde_json::Value::from(printer.style.line_numbers.then_some(record.number));
        let _ = write!(printer.out, r#","line_number":{number},"absolute_offset":{},"#, record.offset);
        if let RecordKind::Sequence { .. } = record.kind {
            let id = serde_json::Value::from(crate::text::to_string(record.id()));
            let _ = write!(printer.out, r#""record":{id},"#);
        }
        printer.out.extend_from_slice(br#""submatches":["#);
        for (index, span) in record.spans.iter().enumerate() {
            open_submatch(printer, index, &lines[span.range()], span);
            if let Some(replacement) = printer.replacement(record, index) {
                let _ = write!(printer.out, r#","replacement":{}"#, Data(&replacement));
            }
            printer.out.push(b'}');
        }
        for (index, stranded) in record.strand_spans().iter().enumerate() {
            open_submatch(printer, index, stranded.letters(), &stranded.span);
            let _ = write!(printer.out, r#","strand":"{}"}}"#, stranded.strand());
        }
        printer.out.extend_from_slice(b"]}}");
        printer.end_row(b'\n');
    }

    fn end(&self, printer: &mut Printer, ending: &Ending) {
        if !ending.has_begun {
            return;
        }
        let (path, binary_offset) = (Data(printer.name), serde_json::Value::from(ending.binary_offset));
        let _ = writeln!(
            printer.out,
            r#"{{"type":"end","data":{{"path":{path},"binary_offset":{binary_offset},"stats":{}}}}}"#,
            statistics(&ending.stats)
        );
    }

    fn totals(&self, stats: &Stats, elapsed: Duration) -> String {
        let (elapsed, stats) = (duration(elapsed), statistics(stats));
        format!(r#"{{"type":"summary","data":{{"elapsed_total":{elapsed},"stats":{stats}}}}}"#) + "\n"
    }
}

/// The members that every submatch has. There may be one for each symbol, so this avoids the formatting machinery,
/// which is several times slower.
fn open_submatch(printer: &mut Printer, index: usize, text: &[u8], span: &Span) {
    let number = |key: &str, number: usize, out: &mut Vec<u8>| {
        out.extend_from_slice(key.as_bytes());
        out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    };
    let Printer { out, query, .. } = printer;
    out.extend_from_slice(if index > 0 { br#",{"match":"# } else { br#"{"match":"# });
    Data(text).write(out);
    number(r#","start":"#, span.start, out);
    number(r#","end":"#, span.end, out);
    out.extend_from_slice(br#","cost":"#);
    query.show_cost(span.cost).write(out);
    number(r#","pattern":"#, query.branches[span.branch as usize].pattern, out);
}
