//! Starts or goals in CSV, as spreadsheets and scripts save them.

use std::borrow::Cow;
use std::path::Path;

use super::read_bytes;
use super::text::{self, at_line, quoted};
use crate::{Error, Point, Result, limits};

/// Headings of the two coordinates, the most explicit first.
const HEADINGS: [[&[&str]; 2]; 3] = [
    [&["x"], &["y"]],
    [&["lon", "lng", "long", "longitude"], &["lat", "latitude"]],
    [&["east", "easting"], &["north", "northing"]],
];
/// Titles and notes above the table are looked for in this many rows.
const MOST_TITLE_ROWS: usize = 100;

struct Row {
    line: usize,
    cells: Vec<String>,
}

/// Reads positions from a CSV file, as [`parse_positions`] does.
///
/// # Errors
/// If the file cannot be read or is no table of positions.
pub fn read_positions(file: impl AsRef<Path>) -> Result<Vec<Point>> {
    parse_positions(&read_bytes(file.as_ref())?).map_err(|error| error.in_file(file))
}

/// Parses one position from each row of a table: its two numbers, or those under headings such as `x` and `y`.
///
/// The encoding, the separator, the decimal mark, titles and empty rows are found from the content.
///
/// ```
/// let points = discplan::formats::parse_positions(b"Docks\nname;y;x\nA;1,5;2\n")?;
/// assert_eq!(points, [discplan::Point::new(2.0, 1.5)]);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// [`Error::Invalid`], naming the line, if a row has no position or could be read in two ways.
pub fn parse_positions(bytes: &[u8]) -> Result<Vec<Point>> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(Error::invalid(
            "",
            "this is a workbook or an archive; save the sheet as CSV",
        ));
    }
    let text = text::decode_any(bytes);
    let text = if text.contains('\n') {
        text
    } else {
        Cow::Owned(text.replace('\r', "\n"))
    };
    let separator = separator(&text);
    let rows = rows(&text, separator)?;
    let (columns, rows) = find_table(&rows)?;
    let is_total = |cell: &String| {
        ["total", "sum"]
            .iter()
            .any(|word| word.eq_ignore_ascii_case(cell))
    };
    match rows.last() {
        None => return Err(Error::invalid("", "found no positions below the header")),
        Some(last) if last.cells.iter().any(is_total) => {
            return Err(at_line(last.line, "a total is no position"));
        }
        Some(_) => {}
    }
    limits::check("", rows.len(), limits::ROBOTS, "positions")?;
    let cell = |row: &Row, axis: usize| {
        row.cells
            .get(columns[axis])
            .map_or(String::new(), |cell| plain(cell))
    };
    let cells: Vec<[String; 2]> = rows
        .iter()
        .map(|row| [cell(row, 0), cell(row, 1)])
        .collect();
    let mark = cells.iter().flatten().find_map(|cell| evident_mark(cell));
    let point = |(row, cells): (&Row, &[String; 2])| {
        let [x, y] = [0, 1].map(|axis| {
            let place = || format!("line {}, column {}", row.line, columns[axis] + 1);
            number(&cells[axis], mark, separator).map_err(|cause| Error::invalid(place(), cause))
        });
        Ok(Point::new(x?, y?))
    };
    rows.iter().zip(&cells).map(point).collect()
}

/// The separator that Excel's `sep=` line names, or else that of the last row, which is surely no title.
fn separator(text: &str) -> u8 {
    if let Some(&[declared, b'\r' | b'\n', ..]) = text.strip_prefix("sep=").map(str::as_bytes) {
        return declared;
    }
    let is_data =
        |line: &&str| !line.starts_with('#') && line.contains(|c: char| c.is_ascii_digit());
    let last = text.lines().map(str::trim).rfind(is_data).unwrap_or(",");
    let unquoted: String = last.split('"').step_by(2).collect();
    let has_decimal_commas = !last.contains('"') && {
        let words: Vec<&str> = last.split(' ').filter(|word| !word.is_empty()).collect();
        words.len() > 1
            && words
                .iter()
                .all(|word| is_numeric(word) && !word.starts_with(',') && !word.ends_with(','))
    };
    let found = [b';', b'\t', b'|', b',']
        .into_iter()
        .find(|&mark| unquoted.contains(char::from(mark)));
    found.filter(|_| !has_decimal_commas).unwrap_or(b' ')
}

/// The rows that hold anything, less comments.
fn rows(text: &str, separator: u8) -> Result<Vec<Row>> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    limits::check(
        "",
        text.bytes().filter(|&byte| byte == separator).count(),
        limits::FILE_VALUES,
        "cells",
    )?;
    let (mut rows, mut record, mut line, mut counted) =
        (Vec::new(), csv::StringRecord::new(), 1, 0);
    while reader
        .read_record(&mut record)
        .map_err(|cause| at_line(line, cause))?
    {
        // The reader's own count leaves out the empty lines before a record.
        let begin = record
            .position()
            .map_or(counted, |position| position.byte() as usize);
        let begin = begin
            + text
                .bytes()
                .skip(begin)
                .take_while(|byte| b"\r\n".contains(byte))
                .count();
        line += text.as_bytes()[counted..begin]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        counted = begin;
        let cells = record
            .iter()
            .map(|cell| cell.trim().trim_matches(['"', '\u{feff}']).trim());
        let mut cells: Vec<String> = cells
            .filter(|cell| separator != b' ' || !cell.is_empty())
            .map(Into::into)
            .collect();
        cells.truncate(
            cells
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |last| last + 1),
        );
        let Some(first) = cells.first() else { continue };
        // NumPy writes its header as a comment, and a spreadsheet's `#N/A` is no comment.
        if first.starts_with('#') && !is_error_value(first) {
            if separator == b' ' && first == "#" {
                cells.remove(0);
            }
            let is_label =
                cells.len() > 2 && cells[0].trim_start_matches('#').parse::<u64>().is_ok();
            if !is_label && (!rows.is_empty() || headed_columns(&cells).is_none()) {
                continue;
            }
        }
        rows.push(Row { line, cells });
        if rows.len() > limits::ROBOTS + MOST_TITLE_ROWS {
            return Err(at_line(
                line,
                format!(
                    "there are more positions than the limit of {}",
                    limits::ROBOTS
                ),
            ));
        }
    }
    Ok(rows)
}

fn is_error_value(cell: &str) -> bool {
    cell == "#N/A"
        || (!cell.contains(' ') && cell.ends_with(['!', '?']))
        || cell.starts_with("#####")
}

/// The columns of x and y, and the rows below any titles and headings.
fn find_table(rows: &[Row]) -> Result<([usize; 2], &[Row])> {
    let numeric = |row: &Row| {
        (0..row.cells.len())
            .filter(|&at| is_numeric(&row.cells[at]))
            .collect::<Vec<_>>()
    };
    let first = rows
        .iter()
        .position(|row| numeric(row).len() >= 2)
        .unwrap_or(rows.len());
    for (index, row) in rows[..first].iter().enumerate().rev() {
        if let Some(columns) = headed_columns(&row.cells) {
            let width = row.cells.len();
            let below = &rows[index + 1..];
            if let Some(wide) = below
                .iter()
                .find(|row| row.cells.len() > width && numeric(row).last() >= Some(&width))
            {
                let cause = format!(
                    "there are more cells than the {width} headings; is a comma also the decimal mark?"
                );
                return Err(at_line(wide.line, cause));
            }
            return Ok((columns, below));
        }
    }
    let Some(row) = rows.get(first) else {
        let place = rows
            .first()
            .map_or(String::new(), |row| format!("line {}", row.line));
        return Err(Error::invalid(
            place,
            "found no positions: expected a row with x and y for each",
        ));
    };
    // pandas heads the columns of an unnamed table 0 and 1, over a column of row numbers.
    if row.cells == ["", "0", "1"] {
        return Ok(([1, 2], &rows[first + 1..]));
    }
    let unclear = |row: &Row| {
        let cause = format!(
            "there are {} numbers; add a header row that names the columns x and y",
            numeric(row).len()
        );
        at_line(row.line, cause)
    };
    let columns = <[usize; 2]>::try_from(numeric(row)).map_err(|_| unclear(row))?;
    if let Some(wide) = rows[first..].iter().find(|row| numeric(row).len() > 2) {
        return Err(unclear(wide));
    }
    // A row above with a number where the table has one is a damaged position, not a title.
    let damaged = rows[..first]
        .iter()
        .position(|row| numeric(row).iter().any(|at| columns.contains(at)));
    Ok((columns, &rows[damaged.unwrap_or(first)..]))
}

/// The columns headed as coordinates, as by `X`, `start_x` or `x [m]`, if there is just one of each.
fn headed_columns(cells: &[String]) -> Option<[usize; 2]> {
    let only = |names: &[&str]| {
        let has_name = |cell: &str| {
            cell.split(|c: char| !c.is_alphabetic())
                .any(|word| names.iter().any(|name| name.eq_ignore_ascii_case(word)))
        };
        let mut found = (0..cells.len()).filter(|&column| has_name(&cells[column]));
        found.next().filter(|_| found.next().is_none())
    };
    HEADINGS
        .into_iter()
        .find_map(|[x, y]| Some([only(x)?, only(y)?]).filter(|[x, y]| x != y))
}

/// A cell without the typographic minus, and without spaces or apostrophes between thousands.
fn plain(cell: &str) -> String {
    let cell = cell.replace('\u{2212}', "-");
    let spaced = |mark| ungrouped(&cell, mark).filter(|_| cell.contains(mark));
    [' ', '\u{a0}', '\u{202f}', '\'', '’']
        .into_iter()
        .find_map(spaced)
        .unwrap_or(cell)
}

fn is_numeric(cell: &str) -> bool {
    plain(cell).replace([',', '.'], "").parse::<f64>().is_ok()
}

/// `cell` without `mark`, if that stands only between groups of thousands.
fn ungrouped(cell: &str, mark: char) -> Option<String> {
    let unsigned = cell.trim_start_matches(['+', '-']);
    let (whole, rest) = unsigned.split_at(
        unsigned
            .find(|c: char| !c.is_ascii_digit() && c != mark)
            .unwrap_or(unsigned.len()),
    );
    let mut groups = whole.split(mark);
    let leads = groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    let is_sound = !rest.contains(mark)
        && (!whole.contains(mark) || (leads && groups.all(|group| group.len() == 3)));
    is_sound.then(|| cell.replace(mark, ""))
}

/// The decimal mark, if `cell` can be read with only one of the two.
fn evident_mark(cell: &str) -> Option<char> {
    match (with_mark(cell, '.'), with_mark(cell, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

fn with_mark(cell: &str, mark: char) -> Option<f64> {
    text::number(&ungrouped(cell, if mark == '.' { ',' } else { '.' })?.replace(mark, ".")).ok()
}

/// The value of a cell, given the decimal mark that the file has shown elsewhere, if it has.
fn number(cell: &str, mark: Option<char>, separator: u8) -> Result<f64, String> {
    if cell.is_empty() {
        return Err("the coordinate is missing".into());
    }
    let mark = match mark {
        Some(mark) => mark,
        None if !cell.contains(',') => '.',
        None if separator == b';' || with_mark(cell, '.').is_none() => ',',
        None => {
            return Err(format!(
                "the comma in {} may mark decimals or thousands; write a decimal point",
                quoted(cell)
            ));
        }
    };
    with_mark(cell, mark).ok_or_else(|| match evident_mark(cell) {
        Some(_) => format!(
            "{} does not use `{mark}` as its decimal mark, as the numbers before it do",
            quoted(cell)
        ),
        None => format!("{} is not a finite number", quoted(cell)),
    })
}
