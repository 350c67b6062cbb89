//! Where a table begins below any titles, and which of its columns hold what.

use super::headings::{self, Axes, Purpose, Quantity, ValueColumn};
use super::numbers::is_numeric;
use super::rows::Row;
use crate::error::{Error, Result};
use crate::formats::roster::NameKind;
use crate::formats::text::{at_line, listed, quoted};

/// The columns that are read.
pub(super) struct Layout {
    /// Those of x and y.
    pub coordinates: [usize; 2],
    pub names: Vec<(NameKind, usize)>,
    pub group: Option<usize>,
    pub values: Vec<ValueColumn>,
}

impl Layout {
    /// The layout, and the rows below any titles and headings.
    pub fn find<'a>(
        rows: &'a [Row],
        purpose: Purpose,
        warnings: &mut Vec<String>,
    ) -> Result<(Self, &'a [Row])> {
        let first_data = rows
            .iter()
            .position(|row| row.numeric_columns().len() >= 2)
            .unwrap_or(rows.len());
        for (index, header) in rows[..first_data].iter().enumerate().rev() {
            let Some((axes, coordinates)) = headings::coordinates(&header.cells, purpose) else {
                continue;
            };
            let body = &rows[index + 1..];
            ensure_no_wider(header, body)?;
            if axes == Axes::Geographic && !purpose.is_in_degrees {
                let note =
                    "the map is not in degrees, so longitude and latitude are read as x and y";
                warnings.push(note.into());
            }
            let mut layout = Self::of_header(header, coordinates, purpose);
            // A column such as `Heading` may be plain text, which tells nothing of the robots.
            layout.values.retain(|value| {
                let is_number = |row: &Row| is_numeric(row.cell(value.column));
                value.quantity != Quantity::Heading || body.iter().any(is_number)
            });
            warnings.extend(layout.unused_columns(header, body));
            return Ok((layout, body));
        }
        Self::without_header(rows, first_data)
    }

    pub fn number_columns(&self) -> impl Iterator<Item = usize> {
        let values = self.values.iter().map(|value| value.column);
        self.coordinates.into_iter().chain(values)
    }

    fn of_header(header: &Row, coordinates: [usize; 2], purpose: Purpose) -> Self {
        let name = |column| Some((NameKind::of(header.cell(column))?, column));
        Self {
            coordinates,
            names: (0..header.cells.len()).filter_map(name).collect(),
            group: headings::group(&header.cells),
            values: headings::values(&header.cells, purpose),
        }
    }

    /// A warning about the numbers that have no effect, such as a height or a weight.
    fn unused_columns(&self, header: &Row, body: &[Row]) -> Option<String> {
        let is_used = |column| {
            self.number_columns().any(|used| used == column)
                || self.group == Some(column)
                || self.names.iter().any(|&(_, used)| used == column)
        };
        let unused: Vec<String> = body
            .first()?
            .numeric_columns()
            .into_iter()
            .filter(|&column| !is_used(column))
            .map(|column| header.cell(column))
            .filter(|heading| !heading.is_empty() && !headings::is_coordinate(heading))
            .map(quoted)
            .collect();
        (!unused.is_empty()).then(|| format!("the numbers under {} are not used", listed(&unused)))
    }

    /// A table whose rows have just two numbers. `first_data` is the first row with that many.
    fn without_header(rows: &[Row], first_data: usize) -> Result<(Self, &[Row])> {
        let (above, body) = rows.split_at(first_data);
        let Some(first) = body.first() else {
            let cause = "found no positions: expected a row with x and y for each";
            return Err(match rows.first() {
                Some(row) => at_line(row.line, cause),
                None => Error::invalid("", cause),
            });
        };
        let plain = |coordinates, names| Self {
            coordinates,
            names,
            group: None,
            values: Vec::new(),
        };
        // pandas heads the columns of an unnamed table 0 and 1, over a column of row numbers.
        if first.cells == ["", "0", "1"] {
            return Ok((plain([1, 2], Vec::new()), &body[1..]));
        }
        let numeric = first.numeric_columns();
        if let Some(header) = above.last() {
            ensure_not_header(header, first, &numeric)?;
        }
        if let Some(wide) = body.iter().find(|row| row.numeric_columns().len() > 2) {
            let cause = format!(
                "there are {} numbers; add a header row that names the columns x and y",
                wide.numeric_columns().len()
            );
            return Err(at_line(wide.line, cause));
        }
        let coordinates = [numeric[0], numeric[1]];
        // A row above with a number where the table has one is a damaged position, not a title.
        let is_damaged = |row: &Row| row.numeric_columns().iter().any(|at| numeric.contains(at));
        let begin = above.iter().position(is_damaged).unwrap_or(first_data);
        // The only other column, if there is one, can be nothing but the names.
        let names = match first.cells.len() {
            3 => (0..3).find(|column| !coordinates.contains(column)),
            _ => None,
        };
        let names = names.map(|column| (NameKind::Name, column));
        Ok((plain(coordinates, Vec::from_iter(names)), &rows[begin..]))
    }
}

/// Refuses a row with numbers beyond the last heading, as decimal commas between commas make it.
fn ensure_no_wider(header: &Row, body: &[Row]) -> Result<()> {
    let width = header.cells.len();
    let is_wider =
        |row: &&Row| row.cells.len() > width && row.numeric_columns().last() >= Some(&width);
    let Some(wide) = body.iter().find(is_wider) else {
        return Ok(());
    };
    let cause = format!(
        "there are more cells than the {width} headings; is a comma also the decimal mark?"
    );
    Err(at_line(wide.line, cause))
}

/// Refuses `row` if it heads the `numeric` columns of the row `below` it, in words that are not
/// understood. They might say that y comes first, or that a column is no coordinate.
fn ensure_not_header(row: &Row, below: &Row, numeric: &[usize]) -> Result<()> {
    let headings: Vec<&str> = numeric.iter().map(|&column| row.cell(column)).collect();
    let is_header = row.cells.len() == below.cells.len()
        && row.numeric_columns().is_empty()
        && headings.iter().filter(|cell| !cell.is_empty()).count() >= 2;
    // R, MATLAB and Excel number the columns that have no names: V1 and V2, or Column1 and Column2.
    let is_numbered = matches!(headings[..], [first, second]
        if first.ends_with('1') && first.strip_suffix('1') == second.strip_suffix('2'));
    if !is_header || is_numbered {
        return Ok(());
    }
    let headings: Vec<String> = headings.into_iter().map(quoted).collect();
    let cause = format!(
        "the header has {}, which does not tell the two coordinates; name one column x and one y",
        listed(&headings)
    );
    Err(at_line(row.line, cause))
}
