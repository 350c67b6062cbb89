//! From the text of a table to its rows of cells.

use super::headings;
use super::numbers::is_numeric;
use crate::error::Result;
use crate::formats::text::at_line;
use crate::limits;

/// The limit on rows leaves room for this many titles and notes above the table.
const MOST_TITLE_ROWS: usize = 100;

pub(super) struct Row {
    pub line: usize,
    /// Trimmed, and without the empty cells at the end. There is at least one.
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn numeric_columns(&self) -> Vec<usize> {
        (0..self.cells.len())
            .filter(|&column| is_numeric(&self.cells[column]))
            .collect()
    }
}

/// The separator that Excel's `sep=` line names, or else that of the last row, which is no title.
pub(super) fn separator(text: &str) -> u8 {
    if let Some(&[declared, b'\r' | b'\n', ..]) = text.strip_prefix("sep=").map(str::as_bytes) {
        return declared;
    }
    let is_data =
        |line: &&str| !line.starts_with('#') && line.contains(|c: char| c.is_ascii_digit());
    let last = text.lines().map(str::trim).rfind(is_data).unwrap_or(",");
    if is_numbers_between_spaces(last) {
        return b' ';
    }
    let unquoted: String = last.split('"').step_by(2).collect();
    // The comma comes last, since beside any of the others it is a decimal mark.
    [b';', b'\t', b'|', b',']
        .into_iter()
        .find(|&mark| unquoted.contains(char::from(mark)))
        .unwrap_or(b' ')
}

/// Tells `1,5 2,5`, whose commas mark decimals, from `1, 5`.
fn is_numbers_between_spaces(line: &str) -> bool {
    let words: Vec<&str> = line.split(' ').filter(|word| !word.is_empty()).collect();
    let is_whole_number =
        |word: &&str| is_numeric(word) && !word.starts_with(',') && !word.ends_with(',');
    words.len() > 1 && words.iter().all(is_whole_number)
}

/// The rows that hold anything, less comments.
pub(super) fn split(text: &str, separator: u8) -> Result<Vec<Row>> {
    let separators = text.bytes().filter(|&byte| byte == separator).count();
    limits::check("", separators, limits::FILE_VALUES, "cells")?;
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let mut rows = Vec::new();
    let mut record = csv::StringRecord::new();
    let mut lines = LineCounter::new(text);
    // The text is valid, so the reader fails only if the separator is half of a character.
    while reader
        .read_record(&mut record)
        .map_err(|_| at_line(1, "the separator after `sep=` must be an ASCII character"))?
    {
        let line = lines.line_of(&record);
        let mut cells = cells_of(&record, separator);
        if cells.first().is_some_and(|first| is_comment_mark(first)) {
            if separator == b' ' && cells[0] == "#" {
                cells.remove(0);
            }
            // NumPy writes its header as a comment, and `#1` may be a robot's name.
            let is_header = rows.is_empty() && headings::has_coordinates(&cells);
            let is_named =
                cells.len() > 2 && cells[0].trim_start_matches('#').parse::<u64>().is_ok();
            if !is_header && !is_named {
                continue;
            }
        }
        if !cells.is_empty() {
            rows.push(Row { line, cells });
        }
        if rows.len() > limits::ROBOTS + MOST_TITLE_ROWS {
            let limit = limits::ROBOTS;
            let cause = format!("there are more positions than the limit of {limit}");
            return Err(at_line(line, cause));
        }
    }
    Ok(rows)
}

fn cells_of(record: &csv::StringRecord, separator: u8) -> Vec<String> {
    let mut cells: Vec<String> = record
        .iter()
        .map(|cell| cell.trim().trim_matches(['"', '\u{feff}']).trim())
        .filter(|cell| separator != b' ' || !cell.is_empty())
        .map(String::from)
        .collect();
    while cells.last().is_some_and(String::is_empty) {
        cells.pop();
    }
    cells
}

/// Whether `cell` begins a comment. A spreadsheet's errors, such as `#N/A` and `#REF!`, do not.
fn is_comment_mark(cell: &str) -> bool {
    let is_error = cell == "#N/A"
        || (!cell.contains(' ') && cell.ends_with(['!', '?']))
        || cell.starts_with("#####");
    cell.starts_with('#') && !is_error
}

/// The lines of records. The CSV reader's own count leaves out the empty lines before a record.
struct LineCounter<'a> {
    bytes: &'a [u8],
    /// The offset up to which line ends have been counted.
    counted: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            bytes: text.as_bytes(),
            counted: 0,
            line: 1,
        }
    }

    fn line_of(&mut self, record: &csv::StringRecord) -> usize {
        let mut begin = record
            .position()
            .map_or(self.counted, |position| position.byte() as usize);
        while matches!(self.bytes.get(begin), Some(b'\r' | b'\n')) {
            begin += 1;
        }
        let passed = &self.bytes[self.counted..begin];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.counted = begin;
        self.line
    }
}
