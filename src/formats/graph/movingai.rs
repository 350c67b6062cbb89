//! The `.map` and `.scen` files of the MovingAI benchmarks, as the four-connected grids of Stern et
//! al., "Multi-Agent Pathfinding: Definitions, Variants, and Benchmarks" (2019).

use std::io::{self, Write};

use super::graph_file::GraphFile;
use super::location::Location;
use super::tasks::{AgentEntry, Scenario};
use crate::error::{Error, Result};
use crate::formats::text::{at_line as at, lines};
use crate::limits;
use crate::mapf::{Grid, Problem, VertexNames};

pub(super) fn parse_map(text: &str) -> Result<GraphFile> {
    let (width, free) = parse_cells(text)?;
    GraphFile::grid(width, free.len() / width, &free)
}

/// The width, and whether each cell is free, row by row.
pub(in crate::formats) fn parse_cells(text: &str) -> Result<(usize, Vec<bool>)> {
    let mut lines = lines(text);
    let (width, height) = parse_header(&mut lines)?;
    limits::check(
        "width and height",
        width.saturating_mul(height),
        limits::GRAPH_VERTICES,
        "cells",
    )?;
    let mut free = Vec::with_capacity(width * height);
    for (number, row) in lines {
        if free.len() == width * height {
            return Err(at(
                number,
                format!("there are more rows than the height of {height}"),
            ));
        }
        if let Some((x, cell)) = row
            .char_indices()
            .find(|(_, c)| !matches!(c, '.' | 'G' | 'S' | '@' | 'O' | 'T' | 'W'))
        {
            return Err(at(
                number,
                format!("{cell:?} at x = {x} is neither free (. G S) nor blocked (@ O T W)"),
            ));
        }
        if row.len() != width {
            return Err(at(
                number,
                format!("the row has {} cells, but the width is {width}", row.len()),
            ));
        }
        free.extend(row.bytes().map(|cell| matches!(cell, b'.' | b'G' | b'S')));
    }
    if free.len() < width * height {
        return Err(Error::invalid(
            "",
            format!(
                "there are {} rows, but the height is {height}",
                free.len() / width
            ),
        ));
    }
    Ok((width, free))
}

/// The width and the height, from the lines up to `map`.
fn parse_header<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<(usize, usize)> {
    let mut width = None;
    let mut height = None;
    for (number, line) in lines {
        let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let size = || {
            let size = value.trim().parse().ok().filter(|&size: &usize| size > 0);
            size.ok_or_else(|| at(number, format!("the {key} must be a positive whole number")))
        };
        match key.to_ascii_lowercase().as_str() {
            "type" => {}
            "width" => width = Some(size()?),
            "height" => height = Some(size()?),
            "map" => {
                return width
                    .zip(height)
                    .ok_or_else(|| at(number, "`height` and `width` must come before `map`"));
            }
            _ => return Err(at(number, "expected `type`, `height`, `width` or `map`")),
        }
    }
    Err(Error::invalid("", "the line `map` is missing"))
}

/// A scenario's lines after `version`.
fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).skip_while(|(_, line)| {
        line.get(..7)
            .is_some_and(|word| word.eq_ignore_ascii_case("version"))
    })
}

/// Reads no further than `agents` rows.
pub(super) fn parse_scenario(text: &str, agents: Option<usize>) -> Result<Scenario> {
    let mut tasks = Scenario::default();
    for (number, row) in rows(text).take(agents.map_or(usize::MAX, |agents| agents.max(1))) {
        limits::check("", tasks.list.len() + 1, limits::ROBOTS, "agents")?;
        let [width, height, x0, y0, x1, y1] = parse_row(row).map_err(|cause| at(number, cause))?;
        tasks.grid_size = usize::try_from(width)
            .ok()
            .zip(usize::try_from(height).ok());
        tasks.list.push(AgentEntry {
            start: Location::Cell(x0, y0),
            goal: Location::Cell(x1, y1),
            line: Some(number),
        });
    }
    Ok(tasks)
}

/// The six whole numbers of a row. They are counted from its end, since the map's name may hold
/// spaces.
fn parse_row(row: &str) -> Result<[i64; 6], String> {
    const COLUMNS: [&str; 6] = [
        "map width",
        "map height",
        "start x",
        "start y",
        "goal x",
        "goal y",
    ];
    let fields: Vec<&str> = row.split_whitespace().collect();
    // The bucket and the map come before the numbers, and the length after them.
    let Some(first) = fields.len().checked_sub(7).filter(|&first| first >= 2) else {
        return Err(format!(
            "expected 9 columns (bucket, map, {}, length), not {}",
            COLUMNS.join(", "),
            fields.len()
        ));
    };
    let mut numbers = [0; 6];
    for ((number, field), column) in numbers.iter_mut().zip(&fields[first..]).zip(COLUMNS) {
        *number = field
            .parse()
            .map_err(|_| format!("the {column}, {field:.40}, is not a whole number"))?;
    }
    Ok(numbers)
}

/// The file name of the map that a scenario is for.
pub(super) fn map_name(text: &str) -> Option<String> {
    let fields: Vec<&str> = rows(text).next()?.1.split_whitespace().collect();
    let path = fields.get(1..fields.len().checked_sub(7)?)?.join(" ");
    path.rsplit(['/', '\\']).next().map(str::to_owned)
}

fn grid_of(problem: &Problem) -> io::Result<&Grid> {
    match &problem.names().vertices {
        VertexNames::Cells(grid) => Ok(grid),
        _ => Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            "MovingAI files hold only grids, and this graph is none",
        )),
    }
}

/// Writes the problem's grid as a MovingAI map.
///
/// # Errors
/// Those of `out`, and [`io::ErrorKind::InvalidInput`] unless the problem was read or generated as
/// a grid.
pub fn write_movingai_map(out: &mut dyn Write, problem: &Problem) -> io::Result<()> {
    let grid = grid_of(problem)?;
    writeln!(
        out,
        "type octile\nheight {}\nwidth {}\nmap",
        grid.height, grid.width
    )?;
    for y in 0..grid.height as i64 {
        let row: String = (0..grid.width as i64)
            .map(|x| {
                if grid.vertex(x, y).is_some() {
                    '.'
                } else {
                    '@'
                }
            })
            .collect();
        writeln!(out, "{row}")?;
    }
    Ok(())
}

/// Writes the agents as a MovingAI scenario for the file `map_name`, with 0 for the buckets and the
/// lengths.
///
/// # Errors
/// As [`write_movingai_map`].
pub fn write_movingai_scenario(
    out: &mut dyn Write,
    problem: &Problem,
    map_name: &str,
) -> io::Result<()> {
    let &Grid { width, height, .. } = grid_of(problem)?;
    let cells = problem.graph().positions().unwrap_or_default();
    writeln!(out, "version 1")?;
    for (&start, &goal) in problem.starts().iter().zip(problem.goals()) {
        let start = cells[start as usize];
        let goal = cells[goal as usize];
        writeln!(
            out,
            "0\t{map_name}\t{width}\t{height}\t{}\t{}\t{}\t{}\t0",
            start.x, start.y, goal.x, goal.y
        )?;
    }
    Ok(())
}
