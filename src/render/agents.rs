//! The drawing of agents on a grid or a graph.

use std::f64::consts::TAU;

use super::caption::{Caption, Cost, Tone, Verdict, excess, population};
use super::drawing::{Drawing, MARGIN, Robot, Spot};
use super::palette;
use super::svg::Frame;
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Curve, Point};
use crate::graph::{Graph, Vertex};
use crate::mapf::{self, Outcome, Problem, VertexNames};
use crate::motion::Move;

/// An agent's radius as a share of an edge. Below √2/4, one can follow another round a corner
/// without touching.
const AGENT_SIZE: f64 = 0.35;

pub(super) fn draw(
    problem: &Problem,
    outcome: Option<&Outcome>,
    radius: Option<f64>,
) -> Result<Drawing> {
    if let Some(Err(fault)) = outcome.map(|outcome| mapf::validate(problem, &outcome.solution)) {
        return Err(Error::invalid("solution", fault));
    }
    if let Some(radius) = radius.filter(|radius| !(radius.is_finite() && *radius > 0.0)) {
        return Err(Error::invalid(
            "radius",
            format!("must be a positive, finite number, but is {radius}"),
        ));
    }
    let graph = problem.graph();
    let positions = graph
        .positions()
        .map_or_else(|| circle(graph.vertex_count()), <[Point]>::to_vec);
    let radius = radius.unwrap_or_else(|| AGENT_SIZE * short_edge(graph, &positions));
    let robots = robots(problem, outcome, &positions, radius);
    let mut drawing;
    if let VertexNames::Cells(grid) = &problem.names().vertices {
        let bounds = Bounds::of([
            Point::new(0.0, 0.0),
            Point::new(grid.width as f64 - 1.0, grid.height as f64 - 1.0),
        ]);
        drawing = Drawing::new(
            Frame::new(bounds.grown(0.5), MARGIN).with_y_down(),
            radius,
            robots,
        );
        add_grid(&mut drawing, &positions, bounds);
    } else {
        let bounds = Bounds::of(positions.iter().copied());
        drawing = Drawing::new(Frame::new(bounds.grown(radius), MARGIN), radius, robots);
        drawing.add_edges(graph, &positions);
    }
    drawing.is_stepwise = true;
    drawing.is_paired = outcome.is_some() || problem.is_labeled();
    let agents = population(problem.starts().len(), problem.is_labeled());
    drawing.caption.figures = vec![("Agents", agents)];
    if let Some(outcome) = outcome {
        describe(&mut drawing.caption, outcome);
    }
    Ok(drawing)
}

/// Positions one unit apart round a circle, for a graph that has none.
fn circle(count: usize) -> Vec<Point> {
    (0..count)
        .map(|index| Point::from_angle(TAU * index as f64 / count as f64) * (count as f64 / TAU))
        .collect()
}

/// The lower quartile of the edges' lengths on the page, which a few tiny edges do not drag down.
fn short_edge(graph: &Graph, positions: &[Point]) -> f64 {
    let lengths = graph
        .edges()
        .map(|(tail, head, _)| positions[tail as usize].distance(positions[head as usize]));
    let mut lengths: Vec<f64> = lengths.filter(|&length| length > 0.0).collect();
    let quartile = lengths.len() / 4;
    if lengths.is_empty() {
        1.0
    } else {
        *lengths.select_nth_unstable_by(quartile, f64::total_cmp).1
    }
}

fn robots(
    problem: &Problem,
    outcome: Option<&Outcome>,
    positions: &[Point],
    radius: f64,
) -> Vec<Robot> {
    let robot = |agent: usize| {
        let path = outcome.map_or(&[][..], |outcome| &outcome.solution.paths()[agent]);
        let colors = palette::ends(agent, outcome.is_some() || problem.is_labeled());
        let spot = |vertex: Vertex, color| Spot {
            center: positions[vertex as usize],
            radius,
            heading: None,
            color,
        };
        let moves = moves(path, positions);
        Robot {
            title: problem
                .names()
                .agents
                .get(agent)
                .cloned()
                .unwrap_or_else(|| format!("Agent {agent}")),
            name: None,
            start: spot(problem.starts()[agent], colors[0]),
            goal: Some(spot(
                *path.last().unwrap_or(&problem.goals()[agent]),
                colors[1],
            )),
            arrival: moves.last().map_or(0.0, |step| step.t1),
            moves,
            headings: Vec::new(),
            gates: Vec::new(),
            facts: Vec::new(),
        }
    };
    (0..problem.starts().len()).map(robot).collect()
}

/// One move for each run of equal steps, which keeps the page for a large grid small.
fn moves(path: &[Vertex], positions: &[Point]) -> Vec<Move> {
    let at = |step: usize| positions[path[step] as usize];
    let strides: Vec<Point> = (1..path.len())
        .map(|step| at(step) - at(step - 1))
        .collect();
    let mut moves = Vec::new();
    let mut begin = 0;
    for run in strides.chunk_by(|a, b| a == b) {
        let end = begin + run.len();
        if path[begin] != path[end] {
            moves.push(Move::new(
                begin as f64,
                end as f64,
                Curve::segment(at(begin), at(end)),
            ));
        }
        begin = end;
    }
    moves
}

/// The blocked cells and the lines through the free ones, each a run at a time.
fn add_grid(drawing: &mut Drawing, free: &[Point], bounds: Bounds) {
    let right = Point::new(1.0, 0.0);
    let down = Point::new(0.0, 1.0);
    let corners = |cells: Bounds| {
        let Bounds { min, max } = cells.grown(0.5);
        [min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)]
    };
    let mut floor = drawing.path();
    floor.polyline(corners(bounds)).close();
    // By the even-odd rule, the whole less the free runs.
    let mut blocked = floor.clone();
    let mut cells = free.to_vec();
    for (along, across) in [(right, down), (down, right)] {
        cells.sort_unstable_by_key(|cell| (cell.dot(across) as i64, cell.dot(along) as i64));
        for run in cells.chunk_by(|&a, &b| b - a == along) {
            let ends = [run[0], run[run.len() - 1]];
            drawing.roadmap.polyline(ends);
            if along == right {
                blocked.polyline(corners(Bounds::of(ends))).close();
            }
        }
    }
    drawing.floor = Some(floor);
    drawing.solids = vec![blocked];
    drawing.is_grid = true;
}

fn describe(caption: &mut Caption, outcome: &Outcome) {
    let costs = outcome.costs;
    let bounds = outcome.lower_bounds;
    let [sum, least_sum] = [costs, bounds].map(|costs| costs.sum_of_costs as f64);
    caption
        .figures
        .push(("Solver", outcome.solver_name().into()));
    caption.costs = vec![
        Cost::new("Sum of costs", sum, least_sum),
        Cost::new("Makespan", costs.makespan as f64, bounds.makespan as f64),
        Cost::new("Distance", costs.distance, bounds.distance),
    ];
    let (tone, headline) = if sum == least_sum {
        (Tone::Proved, "Optimal")
    } else {
        (Tone::Plain, "No guarantee of cost")
    };
    caption.verdict = Some(Verdict {
        tone,
        headline,
        detail: excess("sum of costs", sum, least_sum),
    });
}
