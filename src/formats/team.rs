//! Team problems and their plans, as JSON. `docs/team.md` describes the fields.

use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::file::read_text;
use super::json::{ensure_version, parse, write_closing, write_field, write_lines, write_opening};
use crate::error::Result;
use crate::geometry::Point;
use crate::graph::Vertex;
use crate::team::{Edge, Plan, Problem, Step};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a team problem")]
struct ProblemFile {
    version: Option<u32>,
    nodes: usize,
    #[serde(default)]
    support_cost: f64,
    starts: Vec<Vertex>,
    goals: Vec<Vertex>,
    edges: Vec<EdgeEntry>,
    positions: Option<Vec<Point>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an edge")]
struct EdgeEntry {
    from: Vertex,
    to: Vertex,
    cost: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    supported_cost: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    support: Vec<Vertex>,
}

#[derive(Deserialize)]
#[serde(expecting = "a team plan")]
struct PlanFile {
    version: Option<u32>,
    cost: Option<f64>,
    steps: Vec<StepEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a step")]
struct StepEntry {
    positions: Vec<Vertex>,
    #[serde(default)]
    supports: Vec<(usize, usize)>,
}

/// A plan as a file states it, not yet [checked](crate::team::check).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StatedPlan {
    /// The steps.
    pub steps: Vec<Step>,
    /// The cost that the file claims, if any.
    pub cost: Option<f64>,
}

/// Reads and validates a problem.
///
/// # Errors
/// If the file cannot be read or is no valid problem.
pub fn read_problem(file: impl AsRef<Path>) -> Result<Problem> {
    parse_problem(&read_text(file.as_ref())?).map_err(|error| error.in_file(file))
}

/// Parses and validates a problem.
///
/// ```
/// let edges = r#""edges": [{"from": 0, "to": 1, "cost": 4}]"#;
/// let text = format!(r#"{{"nodes": 2, "starts": [0], "goals": [1], {edges}}}"#);
/// let problem = discplan::formats::team::parse_problem(&text)?;
/// assert_eq!(problem.edges()[0].cost, 4.0);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// If the text is no valid problem.
pub fn parse_problem(text: &str) -> Result<Problem> {
    let file: ProblemFile = parse(text)?;
    ensure_version(file.version)?;
    let edge = |entry: EdgeEntry| Edge {
        from: entry.from,
        to: entry.to,
        cost: entry.cost,
        supported_cost: entry.supported_cost,
        support: entry.support,
    };
    let edges = file.edges.into_iter().map(edge).collect();
    let problem = Problem::new(
        file.nodes,
        edges,
        file.support_cost,
        file.starts,
        file.goals,
    )?;
    match file.positions {
        Some(positions) => problem.with_positions(positions),
        None => Ok(problem),
    }
}

/// Reads a plan, from this crate or any other planner.
///
/// # Errors
/// If the file cannot be read or is not in the plan format.
pub fn read_plan(file: impl AsRef<Path>) -> Result<StatedPlan> {
    parse_plan(&read_text(file.as_ref())?).map_err(|error| error.in_file(file))
}

fn parse_plan(text: &str) -> Result<StatedPlan> {
    let file: PlanFile = parse(text)?;
    ensure_version(file.version)?;
    let step = |entry: StepEntry| Step::new(entry.positions, entry.supports);
    Ok(StatedPlan {
        steps: file.steps.into_iter().map(step).collect(),
        cost: file.cost,
    })
}

/// Writes a problem, one edge to a line.
///
/// # Errors
/// If `out` fails.
pub fn write_problem(out: &mut dyn Write, problem: &Problem) -> io::Result<()> {
    write_opening(out)?;
    write_field(out, "nodes", problem.graph().vertex_count())?;
    write_field(out, "support_cost", problem.support_cost())?;
    write_field(out, "starts", problem.starts())?;
    write_field(out, "goals", problem.goals())?;
    let entry = |edge: Edge| EdgeEntry {
        from: edge.from,
        to: edge.to,
        cost: edge.cost,
        supported_cost: edge.supported_cost,
        support: edge.support,
    };
    write_lines(out, "edges", problem.edges().iter().cloned().map(entry))?;
    if let Some(positions) = problem.graph().positions() {
        write_lines(out, "positions", positions)?;
    }
    write_closing(out)
}

/// Writes a plan, one step to a line.
///
/// # Errors
/// If `out` fails.
pub fn write_plan(out: &mut dyn Write, plan: &Plan) -> io::Result<()> {
    write_opening(out)?;
    write_field(out, "status", "solved")?;
    write_field(out, "cost", plan.cost)?;
    write_field(out, "optimal", plan.optimal)?;
    if let Some(lower_bound) = plan.lower_bound {
        write_field(out, "lower_bound", lower_bound)?;
    }
    let entry = |step: Step| StepEntry {
        positions: step.positions,
        supports: step.supports,
    };
    write_lines(out, "steps", plan.steps.iter().cloned().map(entry))?;
    write_closing(out)
}
