//! What a picture shows, whatever its format.

use super::svg::{Frame, PathData};
use crate::graph::Graph;
use crate::{Move, Point};

/// Pixels of paper round a drawing.
pub(super) const MARGIN: f64 = 16.0;

/// The layers of a picture, from back to front, and the words beside it.
#[derive(Debug, Clone)]
pub(super) struct Drawing {
    pub frame: Frame,
    pub title: String,
    /// The inside of the boundary; `None` for the whole plane.
    pub floor: Option<PathData>,
    /// Where a robot's centre may be, by the even-odd rule; `None` where that has no meaning.
    pub free_space: Option<PathData>,
    /// Whether the free space is the outside of its loops.
    pub is_unbounded: bool,
    pub roadmap: PathData,
    /// Filled one by one, since they may overlap.
    pub solids: Vec<PathData>,
    /// Lines with no thickness.
    pub walls: PathData,
    pub radius: f64,
    pub robots: Vec<Robot>,
    /// Whether each robot is bound for the goal that it is listed with.
    pub is_paired: bool,
    /// Whether time runs in whole steps.
    pub is_stepwise: bool,
    /// Whether the roadmap only repeats the cells of a grid, and is better left off.
    pub is_grid: bool,
    /// Names and values.
    pub figures: Vec<(&'static str, String)>,
    pub guarantee: Option<Claim>,
}

#[derive(Debug, Clone)]
pub(super) struct Robot {
    pub name: String,
    pub start: Point,
    pub goal: Point,
    pub moves: Vec<Move>,
}

/// What is known about the quality of a solution.
#[derive(Debug, Clone, serde::Serialize)]
pub(super) struct Claim {
    pub tone: Tone,
    pub headline: &'static str,
    pub detail: String,
}

/// The class by which the viewer's style sheet colours a claim.
#[derive(Debug, Clone, Copy, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Tone {
    Proved,
    Plain,
    Faulty,
}

impl Drawing {
    /// Robots on an empty plane.
    pub fn new(frame: Frame, radius: f64, robots: Vec<Robot>) -> Self {
        let frame = frame.with_detail(radius);
        Self {
            frame,
            title: "discplan".into(),
            floor: None,
            free_space: None,
            is_unbounded: false,
            roadmap: PathData::new(frame),
            solids: Vec::new(),
            walls: PathData::new(frame),
            radius,
            robots,
            is_paired: true,
            is_stepwise: false,
            is_grid: false,
            figures: Vec::new(),
            guarantee: None,
        }
    }

    /// An empty path in this drawing's frame.
    pub fn path(&self) -> PathData {
        PathData::new(self.frame)
    }

    /// Adds each edge to the roadmap, once for both of its directions.
    pub fn add_edges(&mut self, graph: &Graph, positions: &[Point]) {
        for (tail, head, _) in graph.edges() {
            if tail < head || graph.edge_between(head, tail).is_none() {
                self.roadmap
                    .polyline([tail, head].map(|vertex| positions[vertex as usize]));
            }
        }
    }

    /// When the last move ends.
    pub fn duration(&self) -> f64 {
        self.robots
            .iter()
            .flat_map(|robot| &robot.moves)
            .map(|step| step.t1)
            .fold(0.0, f64::max)
    }
}

impl Robot {
    /// The way that it takes, with a gap wherever a faulty plan jumps.
    pub fn route(&self, frame: Frame) -> PathData {
        let (mut route, mut end) = (PathData::new(frame), None);
        for Move { curve, .. } in &self.moves {
            if end != Some(curve.from()) {
                route.move_to(curve.from());
            }
            route.curve(curve);
            end = Some(curve.to());
        }
        route
    }
}

/// A value to six significant digits.
pub(super) fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e12).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// How far `cost` is above its lower `bound`, as a sentence.
pub(super) fn excess(measure: &str, cost: f64, bound: f64) -> String {
    match (cost / bound - 1.0) * 100.0 {
        percent if percent.abs() < 1e-7 => format!("The {measure} meets the lower bound."),
        percent if percent > 0.0 && percent < 0.01 => {
            format!("The {measure} is within 0.01% of the lower bound.")
        }
        percent if percent > 0.0 && percent.is_finite() => {
            format!("The {measure} is {percent:.2}% above the lower bound.")
        }
        _ => String::new(),
    }
}
