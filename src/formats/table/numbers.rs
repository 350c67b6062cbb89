//! Numbers as spreadsheets write them, with either decimal mark and with grouped thousands.

use crate::formats::text::{self, quoted};

/// What may stand between thousands, and never marks decimals: spaces and apostrophes.
const GROUP_MARKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// How one table writes its numbers.
#[derive(Clone, Copy)]
pub(super) struct NumberStyle {
    /// The decimal mark, if some number shows it.
    mark: Option<char>,
    separator: u8,
}

impl NumberStyle {
    /// The style of the first of `cells` that can be read in only one way.
    pub fn of<'a>(mut cells: impl Iterator<Item = &'a str>, separator: u8) -> Self {
        Self {
            mark: cells.find_map(|cell| evident_mark(&plain(cell))),
            separator,
        }
    }

    pub fn parse(self, cell: &str) -> Result<f64, String> {
        let cell = &plain(cell);
        let mark = match self.mark {
            Some(mark) => mark,
            None if !cell.contains(',') => '.',
            // Spreadsheets separate by semicolons just where the comma marks decimals.
            None if self.separator == b';' || with_mark(cell, '.').is_none() => ',',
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
}

/// Whether `cell` is meant as a number, in any style.
pub(super) fn is_numeric(cell: &str) -> bool {
    plain(cell).replace([',', '.'], "").parse::<f64>().is_ok()
}

/// A cell without the typographic minus, and without spaces or apostrophes between thousands.
fn plain(cell: &str) -> String {
    let cell = cell.replace('\u{2212}', "-");
    GROUP_MARKS
        .into_iter()
        .filter(|&mark| cell.contains(mark))
        .find_map(|mark| ungrouped(&cell, mark))
        .unwrap_or(cell)
}

/// `cell` without `mark`, if that stands only between groups of thousands.
fn ungrouped(cell: &str, mark: char) -> Option<String> {
    let unsigned = cell.trim_start_matches(['+', '-']);
    let whole_digits = unsigned
        .find(|c: char| !c.is_ascii_digit() && c != mark)
        .unwrap_or(unsigned.len());
    let (whole, rest) = unsigned.split_at(whole_digits);
    if rest.contains(mark) {
        return None;
    }
    if let Some((first, others)) = whole.split_once(mark) {
        let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
        if !leads || others.split(mark).any(|group| group.len() != 3) {
            return None;
        }
    }
    Some(cell.replace(mark, ""))
}

/// The decimal mark, if `cell` can be read with only one of the two.
fn evident_mark(cell: &str) -> Option<char> {
    match (with_mark(cell, '.'), with_mark(cell, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

/// The value of `cell` if `mark` marks decimals, so that the other mark may group thousands.
fn with_mark(cell: &str, mark: char) -> Option<f64> {
    let group_mark = if mark == '.' { ',' } else { '.' };
    text::number(&ungrouped(cell, group_mark)?.replace(mark, ".")).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_is_evident_unless_it_could_group_thousands() {
        for (cell, mark) in [
            ("1,5", Some(',')),
            ("0,125", Some(',')),
            ("1234.567", Some('.')),
            ("1.234,5", Some(',')),
            ("1,234,567", Some('.')),
            ("1,234", None),
            ("12", None),
        ] {
            assert_eq!(evident_mark(cell), mark, "{cell}");
        }
    }
}
