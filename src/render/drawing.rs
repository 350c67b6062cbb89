//! What a picture shows, whatever its format.

use super::caption::Caption;
use super::gates::GateMark;
use super::headings::HeadingKey;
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
    /// The radius of the smallest robot, which is the scale of detail.
    pub radius: f64,
    /// How far a robot may stray, which is drawn as a halo.
    pub margin: f64,
    pub robots: Vec<Robot>,
    /// The goals that no robot is listed with.
    pub spare_goals: Vec<Spot>,
    /// What the colours stand for, if they tell groups apart.
    pub legend: Vec<(String, &'static str)>,
    /// Whether robots speed up and slow down, so that their speed is worth showing.
    pub shows_speed: bool,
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
    /// What the viewer's panel calls it.
    pub title: String,
    /// The name that is written beside it.
    pub name: Option<String>,
    pub start: Spot,
    /// `None` for a spare robot.
    pub goal: Option<Spot>,
    pub moves: Vec<Move>,
    /// How it turns; empty if it has no front.
    pub headings: Vec<HeadingKey>,
    pub gates: Vec<GateMark>,
    /// When it has stopped and turned for the last time.
    pub arrival: f64,
    /// Further names and values for the viewer's panel.
    pub facts: Vec<(&'static str, String)>,
}

/// A start or a goal.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spot {
    pub center: Point,
    pub radius: f64,
    pub heading: Option<f64>,
    pub color: &'static str,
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
            margin: 0.0,
            robots,
            spare_goals: Vec::new(),
            legend: Vec::new(),
            shows_speed: false,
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

    /// When the last robot arrives.
    pub fn duration(&self) -> f64 {
        let ends = (self.robots.iter()).flat_map(|robot| {
            let moves = robot.moves.iter().map(|step| step.t1);
            moves.chain([robot.arrival])
        });
        ends.fold(0.0, f64::max)
    }

    /// Every goal, taken or not.
    pub fn goals(&self) -> impl Iterator<Item = &Spot> {
        let taken = self.robots.iter().filter_map(|robot| robot.goal.as_ref());
        taken.chain(&self.spare_goals)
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
