//! The records of a text DXF. Each begins with group code 0, and holds pairs of a code and a value.

use crate::error::Result;
use crate::formats::text::{self, at_line, quoted};
use crate::geometry::Point;

/// An entity, a table entry or an object. Its groups are parsed only if they are needed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Record<'a> {
    pub kind: &'a str,
    /// The line of its code 0.
    pub line: usize,
    /// The lines after its kind.
    body: &'a str,
    line_ending: char,
}

/// A group code with its numeric value.
pub(super) type Pair = (i16, f64);

/// Calls `visit` with each record, up to `EOF`. Returns the number of the last line that was read.
pub(super) fn for_each<'a>(
    text: &'a str,
    mut visit: impl FnMut(Record<'a>) -> Result<()>,
) -> Result<usize> {
    let line_ending = if text.contains('\n') { '\n' } else { '\r' };
    let mut end = 0;
    let spans = text.split_inclusive(line_ending).map(|line| {
        end += line.len();
        (line.trim(), end - line.len()..end)
    });
    let mut lines = (1..)
        .zip(spans)
        .skip_while(|(_, (line, _))| line.is_empty());
    // The record that is being read, with all the rest of the text as its body.
    let mut open: Option<Record> = None;
    let mut last_line = 1;
    while let (Some((line, (code, code_span))), Some((_, (value, value_span)))) =
        (lines.next(), lines.next())
    {
        if code.is_empty() && text[code_span.end..].trim().is_empty() {
            break;
        }
        let code: i16 = code
            .parse()
            .map_err(|_| at_line(line, format!("expected a group code, not {}", quoted(code))))?;
        last_line = line + 1;
        if code != 0 {
            continue;
        }
        if let Some(mut record) = open.take() {
            record.body = &record.body[..record.body.len() - (text.len() - code_span.start)];
            visit(record)?;
        }
        if value.trim_end_matches('\x1a') == "EOF" {
            break;
        }
        open = Some(Record {
            kind: value,
            line,
            body: &text[value_span.end..],
            line_ending,
        });
    }
    open.into_iter().try_for_each(visit)?;
    Ok(last_line)
}

impl<'a> Record<'a> {
    /// Its codes and values, up to an embedded object.
    pub fn groups(&self) -> impl Iterator<Item = (i16, &'a str)> + use<'a> {
        let mut lines = self.body.split(self.line_ending).map(str::trim);
        std::iter::from_fn(move || Some((lines.next()?.parse().ok()?, lines.next()?)))
            .take_while(|&(code, _)| code != 101)
    }

    /// The first value with `code`.
    pub fn text(&self, code: i16) -> Option<&'a str> {
        self.groups()
            .find(|group| group.0 == code)
            .map(|(_, value)| value)
    }

    /// The value after the group `(code, name)`: a header variable, or a dictionary's entry.
    pub fn entry(&self, code: i16, name: &str) -> Option<&'a str> {
        let mut from_name = self.groups().skip_while(|&group| group != (code, name));
        from_name.nth(1).map(|(_, value)| value)
    }

    /// The groups that hold coordinates, sizes, counts and flags.
    pub fn numbers(&self) -> Result<Numbers> {
        let mut pairs = Vec::new();
        for (index, (code, value)) in self.groups().enumerate() {
            if matches!(code, 10..=99 | 210..=239) {
                let line = self.line + 3 + 2 * index;
                pairs.push((
                    code,
                    text::number(value).map_err(|cause| at_line(line, cause))?,
                ));
            }
        }
        Ok(Numbers(pairs))
    }
}

/// The numeric groups of a record, in order.
#[derive(Debug, Clone)]
pub(super) struct Numbers(pub Vec<Pair>);

impl Numbers {
    pub fn all(&self, code: i16) -> impl Iterator<Item = f64> {
        self.0
            .iter()
            .filter(move |pair| pair.0 == code)
            .map(|pair| pair.1)
    }

    pub fn find(&self, code: i16) -> Option<f64> {
        self.all(code).next()
    }

    /// The first value with `code`. Writers may leave out a zero.
    pub fn get(&self, code: i16) -> f64 {
        self.find(code).unwrap_or(0.0)
    }

    pub fn has_flag(&self, code: i16, bits: i64) -> bool {
        self.get(code) as i64 & bits != 0
    }

    /// The point whose x has `code`. Its y has the code ten higher.
    pub fn point(&self, code: i16) -> Point {
        Point::new(self.get(code), self.get(code + 10))
    }

    pub fn points(&self, code: i16) -> Vec<Point> {
        self.split(code).map(|part| part.point(code)).collect()
    }

    /// The runs of groups that each begin with `code`, such as a polyline's vertices.
    pub fn split(&self, code: i16) -> impl Iterator<Item = Self> {
        let runs = self.0.chunk_by(move |_, next| next.0 != code);
        runs.filter(move |run| run[0].0 == code)
            .map(|run| Self(run.to_vec()))
    }
}
