//! What a picture shows, whatever its format.

use super::caption::Caption;
use super::svg::{Frame, PathData};
use crate::geometry::Point;
use crate::graph::Graph;
use crate::motion::Move;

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
    /// Lines over the floor, in still pictures. A wall in the same place hides them.
    pub overlays: Vec<Overlay>,
    pub radius: f64,
    pub robots: Vec<Robot>,
    /// Whether each robot is bound for the goal that it is listed with.
    pub is_paired: bool,
    /// Whether time runs in whole steps.
    pub is_stepwise: bool,
    /// Whether the roadmap only repeats the cells of a grid, and is better left off.
    pub is_grid: bool,
    /// Places where something is wrong.
    pub marks: Vec<Point>,
    /// The time at which the viewer opens.
    pub opening_time: f64,
    pub caption: Caption,
}

#[derive(Debug, Clone)]
pub(super) struct Robot {
    pub name: String,
    pub start: Point,
    pub goal: Point,
    pub moves: Vec<Move>,
}

#[derive(Debug, Clone)]
pub(super) struct Overlay {
    pub class: &'static str,
    pub color: &'static str,
    pub path: PathData,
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
            overlays: Vec::new(),
            radius,
            robots,
            is_paired: true,
            is_stepwise: false,
            is_grid: false,
            marks: Vec::new(),
            opening_time: 0.0,
            caption: Caption::default(),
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
    /// The distance that it travels.
    pub fn length(&self) -> f64 {
        let lengths = self.moves.iter().map(|step| step.curve.length());
        // An empty `sum` would be -0.
        lengths.fold(0.0, |sum, length| sum + length)
    }

    /// The way that it takes, with a gap wherever a faulty plan jumps.
    pub fn route(&self, frame: Frame) -> PathData {
        let mut route = PathData::new(frame);
        let mut end = None;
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
