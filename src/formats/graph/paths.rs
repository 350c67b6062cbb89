//! Solutions: the text that mapf-visualizer reads, and our JSON.

use std::io::{self, Write};

use serde::Serialize;

use crate::formats::json;
use crate::graph::Vertex;
use crate::mapf::{Costs, Outcome, Problem, VertexNames};

/// A vertex in the user's terms.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum VertexLabel<'a> {
    Number(Vertex),
    Cell(u32, u32),
    Name(&'a str),
}

pub(super) fn label(problem: &Problem, vertex: Vertex) -> VertexLabel<'_> {
    let index = vertex as usize;
    match (&problem.names().vertices, problem.graph().positions()) {
        (VertexNames::Cells(_), Some(cells)) => {
            VertexLabel::Cell(cells[index].x as u32, cells[index].y as u32)
        }
        (VertexNames::Listed(names), _) => VertexLabel::Name(&names[index]),
        _ => VertexLabel::Number(vertex),
    }
}

/// Writes a line for each step, such as `0:(5,16),(21,29),` on a grid, or `0:(dock),(n7),` on
/// another graph.
///
/// ```
/// use discplan::mapf::{self, Options, Problem};
/// use discplan::{Budget, formats, graph::Graph};
///
/// let problem = Problem::new(Graph::undirected(2, [(0, 1, 1.0)])?, vec![0], vec![1])?;
/// let outcome = mapf::solve(&problem, &Options::default(), &Budget::new())?;
/// let mut text = Vec::new();
/// formats::graph::write_paths_text(&mut text, &problem, &outcome)?;
/// assert!(text.ends_with(b"solution=\n0:(0),\n1:(1),\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
        costs,
        lower_bounds,
        ..
    } = outcome;
    let solver = outcome.solver_name().escape_debug();
    writeln!(out, "agents={}\nsolver={solver}", solution.paths().len())?;
    writeln!(out, "soc={}", costs.sum_of_costs)?;
    writeln!(out, "soc_lb={}", lower_bounds.sum_of_costs)?;
    writeln!(out, "makespan={}", costs.makespan)?;
    writeln!(out, "makespan_lb={}", lower_bounds.makespan)?;
    writeln!(out, "distance={}", costs.distance)?;
    writeln!(out, "distance_lb={}", lower_bounds.distance)?;
    writeln!(out, "solution=")?;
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
                    VertexLabel::Number(number) => write!(spellings, "({number}),"),
                    VertexLabel::Cell(x, y) => write!(spellings, "({x},{y}),"),
                    VertexLabel::Name(name) => write!(spellings, "({}),", name.escape_debug()),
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
struct SolutionFile<'a> {
    version: u32,
    status: &'static str,
    solver: &'a str,
    #[serde(flatten)]
    costs: Costs,
    lower_bounds: Costs,
    first_sum_of_costs: usize,
    agents: Vec<AgentPath<'a>>,
}

#[derive(Serialize)]
struct AgentPath<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a String>,
    path: Vec<VertexLabel<'a>>,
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
        .map(|(agent, path)| AgentPath {
            name: problem.names().agents.get(agent),
            path: path.iter().map(|&vertex| label(problem, vertex)).collect(),
        });
    let document = SolutionFile {
        version: json::VERSION,
        status: "solved",
        solver: outcome.solver_name(),
        costs: outcome.costs,
        lower_bounds: outcome.lower_bounds,
        first_sum_of_costs: outcome.first_sum_of_costs,
        agents: agents.collect(),
    };
    serde_json::to_writer(&mut *out, &document)?;
    writeln!(out)
}
