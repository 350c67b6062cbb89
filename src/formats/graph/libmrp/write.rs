//! A whole problem in one file.

use std::io::{self, Write};

use crate::formats::graph::paths::{VertexLabel, label};
use crate::graph::Vertex;
use crate::mapf::{Grid, Problem, VertexNames};

/// Writes the graph and the agents as libMultiRobotPlanning YAML. That format has no edge lengths
/// but the distances between the positions, and the problem's conflicts are left out.
///
/// # Errors
/// Those of `out`.
pub fn write_problem_yaml(out: &mut dyn Write, problem: &Problem) -> io::Result<()> {
    // JSON's scalars and lists are YAML too.
    let spell = |vertex: Vertex| match label(problem, vertex) {
        VertexLabel::Number(number) => format!("\"{number}\""),
        VertexLabel::Cell(x, y) => format!("[{x}, {y}]"),
        VertexLabel::Name(name) => serde_json::Value::from(name).to_string(),
    };
    match &problem.names().vertices {
        VertexNames::Cells(grid) => write_grid(out, grid)?,
        _ => write_roadmap(out, problem, &spell)?,
    }
    writeln!(out, "agents:")?;
    for (agent, (&start, &goal)) in problem.starts().iter().zip(problem.goals()).enumerate() {
        let name = problem
            .names()
            .agents
            .get(agent)
            .cloned()
            .unwrap_or_else(|| format!("agent{agent}"));
        let goal = if problem.is_labeled() {
            format!("goal: {}", spell(goal))
        } else {
            let goals: Vec<_> = problem.goals().iter().map(|&goal| spell(goal)).collect();
            format!("potentialGoals: [{}]", goals.join(", "))
        };
        writeln!(
            out,
            "  - {{name: {}, start: {}, {goal}}}",
            serde_json::Value::from(name),
            spell(start)
        )?;
    }
    Ok(())
}

fn write_grid(out: &mut dyn Write, grid: &Grid) -> io::Result<()> {
    writeln!(out, "map:\n  dimensions: [{}, {}]", grid.width, grid.height)?;
    let cells = (0..grid.height as i64).flat_map(|y| (0..grid.width as i64).map(move |x| (x, y)));
    let obstacles = cells.filter(|&(x, y)| grid.vertex(x, y).is_none());
    write_list(
        out,
        "obstacles",
        obstacles.map(|(x, y)| format!("[{x}, {y}]")),
    )
}

fn write_roadmap(
    out: &mut dyn Write,
    problem: &Problem,
    spell: &dyn Fn(Vertex) -> String,
) -> io::Result<()> {
    let graph = problem.graph();
    let undirected = graph.is_two_way();
    writeln!(
        out,
        "roadmap:\n  undirected: {undirected}\n  allow_wait_actions: true"
    )?;
    if let Some(positions) = graph.positions() {
        writeln!(out, "  vertices:")?;
        for (position, vertex) in positions.iter().zip(0..) {
            writeln!(
                out,
                "    {}: [{}, {}]",
                spell(vertex),
                position.x,
                position.y
            )?;
        }
    }
    let edges = graph
        .edges()
        .filter(|&(tail, head, _)| !undirected || tail < head)
        .map(|(tail, head, _)| (tail, head));
    // Without positions only an edge can declare a vertex, so one that no edge leaves gets a loop.
    let unmentioned =
        |&vertex: &Vertex| graph.positions().is_none() && graph.neighbors(vertex).is_empty();
    let loops = (0..graph.vertex_count() as Vertex)
        .filter(unmentioned)
        .map(|vertex| (vertex, vertex));
    write_list(
        out,
        "edges",
        edges
            .chain(loops)
            .map(|(tail, head)| format!("[{}, {}]", spell(tail), spell(head))),
    )
}

fn write_list(
    out: &mut dyn Write,
    key: &str,
    items: impl Iterator<Item = String>,
) -> io::Result<()> {
    let mut items = items.peekable();
    writeln!(
        out,
        "  {key}:{}",
        if items.peek().is_none() { " []" } else { "" }
    )?;
    items.try_for_each(|item| writeln!(out, "    - {item}"))
}
