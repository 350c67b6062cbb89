//! Starts or goals in CSV, as spreadsheets and scripts save them.
//!
//! The text is split into rows, the header and the columns are found, and then the numbers are
//! read. Whatever could be read in two ways is refused.

mod headings;
mod layout;
mod numbers;
mod rows;

use std::borrow::Cow;
use std::path::Path;

pub(crate) use self::headings::Purpose;
use self::headings::Quantity;
use self::layout::Layout;
use self::numbers::NumberStyle;
use self::rows::Row;
use super::file::read_bytes;
use super::roster::{Entry, GroupKey, Roster};
use super::text::{self, at_line};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::limits;

/// How a zip archive, such as an .xlsx file, and an .xls file begin.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];

/// Reads positions from a CSV file, as [`parse_positions`] does.
///
/// # Errors
/// If the file cannot be read or is no table of positions.
pub fn read_positions(file: impl AsRef<Path>) -> Result<Vec<Point>> {
    parse_positions(&read_bytes(file.as_ref())?).map_err(|error| error.in_file(file))
}

/// Parses one position from each row of a table: its two numbers, or those under headings such as
/// `x` and `y`.
///
/// The encoding, the separator, the decimal mark, titles and empty rows are found from the content.
/// This gives the positions alone. [`Map::read_starts`](super::Map::read_starts) also heeds the
/// robots' names, groups, headings, radii and limits.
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
    Ok(parse(bytes, Purpose::default(), &mut Vec::new())?.points())
}

/// Parses a table with all that it says of the robots.
pub(crate) fn parse(bytes: &[u8], purpose: Purpose, warnings: &mut Vec<String>) -> Result<Roster> {
    if WORKBOOKS.iter().any(|opening| bytes.starts_with(opening)) {
        let cause = "this is a workbook or an archive; save the sheet as CSV";
        return Err(Error::invalid("", cause));
    }
    let mut text = text::decode_any(bytes);
    if !text.contains('\n') {
        text = Cow::Owned(text.replace('\r', "\n"));
    }
    let separator = rows::separator(&text);
    let rows = rows::split(&text, separator)?;
    let (layout, rows) = Layout::find(&rows, purpose, warnings)?;
    match rows.last() {
        None => return Err(Error::invalid("", "found no positions below the header")),
        Some(last) if is_total(last) => return Err(at_line(last.line, "a total is no position")),
        Some(_) => limits::check("", rows.len(), limits::ROBOTS, "positions")?,
    }
    let numbers = rows
        .iter()
        .flat_map(|row| layout.number_columns().map(|column| row.cell(column)));
    let style = NumberStyle::of(numbers, separator);
    let entries = rows.iter().map(|row| entry(row, &layout, style));
    let entries: Vec<Entry> = entries.collect::<Result<_>>()?;
    // Names go on into plans and orders, and a file does not say which code page it has.
    let mut names = entries.iter().filter_map(Entry::name);
    if let Some(name) = names.find(|name| !name.is_ascii())
        && text::decode(bytes).is_err()
    {
        warnings.push(format!(
            "the file is not UTF-8, so names such as {} may be misread; save it as UTF-8",
            text::quoted(name)
        ));
    }
    Ok(Roster {
        file: None,
        entries,
    })
}

fn is_total(row: &Row) -> bool {
    row.cells
        .iter()
        .any(|cell| cell.eq_ignore_ascii_case("total") || cell.eq_ignore_ascii_case("sum"))
}

fn entry(row: &Row, layout: &Layout, style: NumberStyle) -> Result<Entry> {
    let fault = |column: usize, cause: &str| {
        Error::invalid(format!("line {}, column {}", row.line, column + 1), cause)
    };
    let number = |column| match row.cell(column) {
        "" => Err(fault(column, "the coordinate is missing")),
        cell => style.parse(cell).map_err(|cause| fault(column, &cause)),
    };
    let [x, y] = layout.coordinates;
    let mut entry = Entry::at(Point::new(number(x)?, number(y)?));
    for value in (layout.values.iter()).filter(|value| !row.cell(value.column).is_empty()) {
        let number = number(value.column)? * value.factor;
        let (slot, noun) = match value.quantity {
            Quantity::Heading => (&mut entry.heading, ""),
            Quantity::Radius => (&mut entry.own.radius, "a radius or diameter"),
            Quantity::Speed => (&mut entry.own.speed, "a top speed"),
            Quantity::Acceleration => (&mut entry.own.acceleration, "a limit on acceleration"),
            Quantity::TurnRate => (&mut entry.own.turn_rate, "a turn rate"),
        };
        if number <= 0.0 && value.quantity != Quantity::Heading {
            return Err(fault(value.column, &format!("{noun} must be positive")));
        }
        *slot = Some(number);
    }
    let text = |column| Some(row.cell(column).to_owned()).filter(|text| !text.is_empty());
    let name = |&(kind, column): &(_, usize)| Some((kind, text(column)?));
    Ok(Entry {
        line: Some(row.line),
        names: layout.names.iter().filter_map(name).collect(),
        group: layout.group.and_then(text).map(GroupKey::Named),
        ..entry
    })
}
