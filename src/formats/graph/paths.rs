//! Solutions: the text that mapf-visualizer reads, and our JSON.

use std::io::{self, Write};

use serde::Serialize;

use crate::formats::json;
use crate::graph::Vertex;
use crate::mapf::{Costs, Outcome, Problem, VertexNames};

/// A vertex in the user's terms.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Label<'a> {
    Number(Vertex),
    Cell(u32, u32),
    Name(&'a str),
}

pub(super) fn label(problem: &Problem, vertex: Vertex) -> Label<'_> {
    let index = vertex as usize;
    match (&problem.names().vertices, problem.graph().positions()) {
        (VertexNames::Cells(_), Some(cells)) => {
            Label::Cell(cells[index].x as u32, cells[index].y as u32)
        }
        (VertexNames::Listed(names), _) => Label::Name(&names[index]),
        _ => Label::Number(vertex),
    }
}

/// Writes a line for each step, such as `0:(5,16),(21,29),` on a grid, or `0:(dock),(n7),` on another graph.
///
/// # Errors
/// Those of `out`.
///
/// # Panics
/// It may, if `outcome` belongs to another problem.
pub fn write_paths_text(
    out: &mut dyn Write,
    problem: &Problem,
    outcome: &Outcome,
) -> io::Result<()> {
    let Outcome {
        solution,
        solver,
        costs,
        lower_bounds,
        ..
    } = outcome;
    writeln!(out, "agents={}\nsolver={solver}", solution.paths().len())?;
    writeln!(
        out,
        "soc={}\nsoc_lb={}",
        costs.sum_of_costs, lower_bounds.sum_of_costs
    )?;
    writeln!(
        out,
        "makespan={}\nmakespan_lb={}",
        costs.makespan, lower_bounds.makespan
    )?;
    writeln!(
        out,
        "distance={}\ndistance_lb={}\nsolution=",
        costs.distance, lower_bounds.distance
    )?;
    // A vertex turns up on many lines, so it is spelt once and then copied.
    let mut spellings = Vec::new();
    let mut spans = vec![(0, 0); problem.graph().vertex_count()];
    let mut line = Vec::new();
    for step in 0..=costs.makespan {
        line.clear();
        write!(line, "{step}:")?;
        for vertex in solution.configuration(step) {
            let (begin, end) = &mut spans[vertex as usize];
            if *end == 0 {
                *begin = spellings.len();
                match label(problem, vertex) {
                    Label::Number(number) => write!(spellings, "({number}),"),
                    Label::Cell(x, y) => write!(spellings, "({x},{y}),"),
                    Label::Name(name) => write!(spellings, "({}),", name.escape_debug()),
                }?;
                *end = spellings.len();
            }
            line.extend_from_slice(&spellings[*begin..*end]);
        }
        line.push(b'\n');
        out.write_all(&line)?;
    }
    Ok(())
}

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    status: &'static str,
    solver: &'static str,
    #[serde(flatten)]
    costs: Costs,
    lower_bounds: Costs,
    first_sum_of_costs: usize,
    agents: Vec<Agent<'a>>,
}

#[derive(Serialize)]
struct Agent<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a String>,
    path: Vec<Label<'a>>,
}

/// Writes the costs, their lower bounds and each agent's path as JSON.
///
/// # Errors
/// Those of `out`.
///
/// # Panics
/// It may, if `outcome` belongs to another problem.
pub fn write_paths_json(
    out: &mut dyn Write,
    problem: &Problem,
    outcome: &Outcome,
) -> io::Result<()> {
    let agents = outcome
        .solution
        .paths()
        .iter()
        .enumerate()
        .map(|(agent, path)| Agent {
            name: problem.names().agents.get(agent),
            path: path.iter().map(|&vertex| label(problem, vertex)).collect(),
        });
    let document = Document {
        version: json::VERSION,
        status: "solved",
        solver: outcome.solver.name(),
        costs: outcome.costs,
        lower_bounds: outcome.lower_bounds,
        first_sum_of_costs: outcome.first_sum_of_costs,
        agents: agents.collect(),
    };
    serde_json::to_writer(&mut *out, &document)?;
    writeln!(out)
}
