//! What is printed before the text: the file's name, and the numbers that say where a match is.

use super::hyperlink;
use super::palette::Ink;
use super::printer::Printer;
use super::record::ShownRecord;
use crate::pattern::Cost;
use crate::sys;

impl Printer<'_> {
    /// Makes room for the numbers of an input of this size, as GNU grep's `--initial-tab` does.
    pub fn align_for(&mut self, size: Option<u64>) {
        if self.style.aligns_text {
            let largest = size.map_or(i64::MAX as u64, |size| size + u64::from(self.style.line_numbers));
            self.number_width = largest.max(1).ilog10() as usize + 1;
        }
    }

    /// Sets what follows off from the file before, under a heading if the style has them.
    pub fn open_file(&mut self) {
        self.outlet.opens = true;
        if self.shows_name && self.style.headings {
            self.name_row();
        }
    }

    /// The file's name on a row of its own.
    pub fn name_row(&mut self) {
        self.linked_name();
        self.out.push(if self.style.null_after_name { 0 } else { b'\n' });
    }

    /// The file's name and a colon, if the name starts each row.
    pub fn name_field(&mut self) {
        if self.has_name_field() {
            self.linked_name();
            self.separator(if self.style.null_after_name { None } else { Some(b":") });
        }
    }

    #[inline]
    pub fn has_prefix(&self) -> bool {
        let style = self.style;
        self.has_name_field() || style.line_numbers || style.columns || style.byte_offsets || style.costs
    }

    /// The fields before the text of a row. `column` counts from 0.
    #[inline]
    pub fn prefix(&mut self, record: &ShownRecord, column: usize, offset: u64, cost: Cost) {
        if !self.has_prefix() {
            return;
        }
        let (style, palette, is_selected) = (self.style, &self.style.palette, !record.is_context);
        let separator = Some(if is_selected { &style.match_separator[..] } else { &style.context_separator });
        // Under -v it is the lines of context that match, and so have a column.
        let is_match = if style.is_inverted { !record.spans.is_empty() } else { is_selected };
        let (has_column, column) = (style.columns && is_match, column as u64 + 1);
        let is_linked = self.shows_name
            && record.path().is_none()
            && (!style.headings || style.links.has_line())
            && self.start_link(if style.line_numbers { record.number } else { 1 }, column);
        // A link takes in the fields but not the separator after them, so each is written only when more follows.
        let mut owed = None;
        if self.has_name_field() {
            self.name(record.path().unwrap_or(self.name));
            owed = Some(if style.null_after_name { None } else { separator });
        }
        let numbers = [
            (style.line_numbers, &palette.number, record.number),
            (has_column, &palette.column, column),
            (style.byte_offsets, &palette.offset, offset),
        ];
        for (_, ink, number) in numbers.into_iter().filter(|field| field.0) {
            if let Some(owed) = owed.replace(separator) {
                self.separator(owed);
            }
            self.number(ink, number);
        }
        self.end_link(is_linked);
        if let Some(owed) = owed {
            self.separator(owed);
        }
        if style.costs && is_selected {
            palette.number.paint(&mut self.out, |out| self.query.show_cost(cost).write(out));
            self.separator(separator);
        }
        if style.aligns_text && !record.text.is_empty() {
            self.out.push(b'\t');
        }
    }

    #[inline]
    fn has_name_field(&self) -> bool {
        self.shows_name && !self.style.headings
    }

    fn linked_name(&mut self) {
        let is_linked = self.start_link(1, 1);
        self.name(self.name);
        self.end_link(is_linked);
    }

    fn name(&mut self, name: &[u8]) {
        let ink = &self.style.palette.name;
        match self.style.path_separator {
            None => self.text(ink, name),
            Some(separator) => {
                let replace = |byte: &u8| if sys::is_separator(byte) { separator } else { *byte };
                self.text(ink, &Vec::from_iter(name.iter().map(replace)));
            }
        }
    }

    #[inline(always)]
    fn number(&mut self, ink: &Ink, number: u64) {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(number).as_bytes();
        ink.paint(&mut self.out, |out| {
            if self.number_width > digits.len() {
                out.resize(out.len() + self.number_width - digits.len(), b' ');
            }
            out.extend_from_slice(digits);
        });
    }

    /// Without one, a NUL byte.
    #[inline(always)]
    fn separator(&mut self, separator: Option<&[u8]>) {
        let ink = &self.style.palette.separator;
        match separator {
            None => self.out.push(0),
            Some(&[byte]) => ink.paint(&mut self.out, |out| out.push(byte)),
            Some(bytes) => ink.paint(&mut self.out, |out| out.extend_from_slice(bytes)),
        }
    }

    /// Starts a link to this place in the file, and tells whether there is one.
    #[inline]
    fn start_link(&mut self, line: u64, column: u64) -> bool {
        let links = &self.style.links;
        let Some(target) = self.link_target.get_or_init(|| links.target(self.name)) else { return false };
        links.start(target, line, column, &mut self.out);
        true
    }

    #[inline]
    fn end_link(&mut self, is_linked: bool) {
        if is_linked {
            self.out.extend_from_slice(hyperlink::END);
        }
    }
}
