//! One shortest path among walls and standing robots: a lazy A* that learns of obstacles by running
//! into them.
//!
//! The search begins with one candidate, the straight line to the goal, and knows no obstacle. It
//! takes candidates in the order of their length so far plus the straight distance left, and only
//! then tests a candidate's tangent:
//!
//! - If it is clear, it becomes a node, and gives a candidate for each tangent from its rim to the
//!   goal or to a known obstacle.
//! - If a robot blocks it, the circle of twice the radius round that robot becomes known.
//! - If a wall blocks it, all of the map's rims become known.
//!
//! Every node, old or new, gets candidates towards a newly known obstacle. The first clear
//! candidate that reaches the goal is a shortest path among the known obstacles. More obstacles
//! could only make that longer, so it is also shortest among them all.
//!
//! The tangents between the map's rims come from visibility sweeps, which are slow the first time.
//! A short detour stays in an ellipse round the straight line. If that holds few rims, their
//! tangents are tried directly, and the sweeps are left for when there is no such detour.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::crowd::Crowd;
use super::edge::TangentEdge;
use super::graph::TangentGraph;
use super::label::RimLabel;
use super::terminal::Terminal;
use super::visited_rim::VisitedRim;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::free_space::Rim;
use crate::geometry::{Contact, Curve, DirectedCircle, Point, Tangent, Turn};
use crate::motion::Path;

/// The first search is for a path that is at most this many radii longer than the straight line, if
/// such paths can touch no more than `FEW_RIMS`. Tuned on rooms with triangles and on city maps.
const SHORT_DETOUR: f64 = 10.0;
const FEW_RIMS: usize = 24;

impl TangentGraph {
    /// The shortest path that keeps clear of `crowd`, if there is one no longer than `limit`.
    ///
    /// # Errors
    /// Those of `budget`, and [`Error::GaveUp`] if the search outgrows its memory limit.
    pub(crate) fn route(
        &self,
        from: &Terminal,
        to: Point,
        crowd: &Crowd,
        limit: f64,
        budget: &Budget,
    ) -> Result<Option<Path>> {
        let straight = Curve::segment(from.point, to);
        if crowd.blockers(&straight).next().is_none() && self.space.clears_walls(&straight) {
            return Ok((straight.length() <= limit).then(|| Path::straight(from.point, to)));
        }
        let detour = SHORT_DETOUR * self.space.radius();
        let near = limit.min(straight.length() + detour);
        if let Some(rims) =
            (self.visibility).rims_between(&self.rims, [from.point, to], near, FEW_RIMS)
        {
            let path = LazyAStar::new(self, from, to, crowd, near, Some(&rims)).run(budget)?;
            if path.is_some() || near == limit {
                return Ok(path);
            }
        }
        LazyAStar::new(self, from, to, crowd, limit, None).run(budget)
    }
}

/// The number of the start, both among the nodes and among the visited rims.
const START: u32 = 0;
/// A point has no sense of turning, so either will do for the start and the goal.
const ANY_TURN: Turn = Turn::Left;

/// Where a tangent leads.
#[derive(Debug, Clone, Copy)]
enum Target {
    Goal,
    /// A rim of the map, by its number there.
    MapRim(u32),
    /// A robot's circle, by its number among the visited rims.
    Robot(u32),
}

/// A way on from a node: along its rim, which is known to be open, and then along a tangent.
#[derive(Debug, Clone, Copy)]
struct Candidate {
    parent: u32,
    /// The signed angle that it follows the parent's rim for.
    sweep: f64,
    tangent: Tangent,
    target: Target,
    /// Its arrival on the target.
    label: RimLabel,
    /// Whether the tangent is already known to clear the walls.
    clears_walls: bool,
}

/// A candidate that has proved clear, and the visited rim that it ends on.
#[derive(Debug, Clone, Copy)]
struct Node {
    reached_by: Candidate,
    rim: u32,
}

struct LazyAStar<'a> {
    graph: &'a TangentGraph,
    contact: Contact,
    start: &'a Terminal,
    goal: Point,
    crowd: &'a Crowd,
    limit: f64,
    /// All the rims of the map that a path within the limit can touch, if they are few.
    few_rims: Option<&'a [u32]>,
    rims: Vec<VisitedRim>,
    /// For each rim of the map that has been reached, its number in `rims`.
    visited_map_rims: FxHashMap<u32, u32>,
    /// The robots that have been in the way, each with the number of its circle in `rims`.
    known_robots: Vec<(usize, u32)>,
    knows_walls: bool,
    nodes: Vec<Node>,
    candidates: Vec<Candidate>,
    /// The untested candidates, by estimated length. A length is kept as its bits, which for
    /// numbers that are not negative sort as the numbers do.
    open: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<'a> LazyAStar<'a> {
    fn new(
        graph: &'a TangentGraph,
        start: &'a Terminal,
        goal: Point,
        crowd: &'a Crowd,
        limit: f64,
        few_rims: Option<&'a [u32]>,
    ) -> Self {
        // Nothing leads to the first node, so only the label of this is ever read.
        let standing_still = Candidate {
            parent: START,
            sweep: 0.0,
            tangent: Tangent {
                heading: Point::new(1.0, 0.0),
                length: 0.0,
            },
            target: Target::Goal,
            label: RimLabel {
                length: 0.0,
                place: 0.0,
                turn: ANY_TURN,
            },
            clears_walls: true,
        };
        Self {
            graph,
            contact: graph.space.contact(),
            start,
            goal,
            crowd,
            limit,
            few_rims,
            rims: vec![VisitedRim::new(Rim::circle(start.point, 0.0), None)],
            visited_map_rims: FxHashMap::default(),
            known_robots: Vec::new(),
            knows_walls: false,
            nodes: vec![Node {
                reached_by: standing_still,
                rim: START,
            }],
            candidates: Vec::new(),
            open: BinaryHeap::new(),
        }
    }

    fn run(mut self, budget: &Budget) -> Result<Option<Path>> {
        self.propose_tangent(START, Target::Goal, ANY_TURN);
        let mut tested = 0u32;
        while let Some(Reverse((_, index))) = self.open.pop() {
            tested += 1;
            if tested.is_multiple_of(32) {
                self.check(budget)?;
            }
            let candidate = self.candidates[index as usize];
            if self.is_dominated(candidate.target, &candidate.label) || !self.test(&candidate) {
                continue;
            }
            let rim = match candidate.target {
                Target::Goal => return Ok(Some(self.path_ending_with(candidate))),
                Target::Robot(rim) => rim,
                Target::MapRim(index) => self.visit_map_rim(index),
            };
            self.expand(rim, candidate);
        }
        Ok(None)
    }

    fn check(&self, budget: &Budget) -> Result<()> {
        budget.check()?;
        // The candidates are most of the memory, and their vector may be only half full.
        if 2 * self.candidates.len() * size_of::<Candidate>() > budget.memory_limit() {
            return Err(Error::GaveUp(
                "the search for a path reached the memory limit".into(),
            ));
        }
        Ok(())
    }

    /// Whether the tangent of `candidate` is clear. If not, what blocks it becomes known.
    fn test(&mut self, candidate: &Candidate) -> bool {
        let segment = self.segment(candidate);
        if !candidate.clears_walls && !self.graph.space.clears_walls(&segment) {
            self.learn_of_walls();
            return false;
        }
        let crowd = self.crowd;
        if let Some((robot, point)) = crowd.blockers(&segment).next() {
            self.learn_of_robot(robot, point);
            return false;
        }
        true
    }

    /// The number among the visited rims of the map's rim `index`.
    fn visit_map_rim(&mut self, index: u32) -> u32 {
        *self.visited_map_rims.entry(index).or_insert_with(|| {
            let rim = self.graph.rims[index as usize];
            self.rims.push(VisitedRim::new(rim, Some(index as usize)));
            self.rims.len() as u32 - 1
        })
    }

    /// Makes a node of the clear `candidate`, which ends on `rim`, and proposes every way on.
    fn expand(&mut self, rim: u32, candidate: Candidate) {
        // Whatever blocks the arc must be known too, or the way round it would never be proposed.
        let obstructions = self.rims[rim as usize].find_obstructions(&self.graph.space, self.crowd);
        for (robot, point) in obstructions.robots {
            self.learn_of_robot(robot, point);
        }
        if obstructions.has_wall {
            self.learn_of_walls();
        }

        self.rims[rim as usize].labels.push(candidate.label);
        let node = self.nodes.len() as u32;
        self.nodes.push(Node {
            reached_by: candidate,
            rim,
        });
        self.propose_tangent(node, Target::Goal, ANY_TURN);
        for index in 0..self.known_robots.len() {
            let (_, circle) = self.known_robots[index];
            for turn in Turn::BOTH {
                self.propose_tangent(node, Target::Robot(circle), turn);
            }
        }
        if self.knows_walls {
            self.propose_map_rims(node);
        }
    }

    fn learn_of_robot(&mut self, robot: usize, point: Point) {
        if self.known_robots.iter().any(|known| known.0 == robot) {
            return;
        }
        let circle = self.rims.len() as u32;
        let rim = Rim::circle(point, 2.0 * self.contact.radius);
        self.rims.push(VisitedRim::new(rim, None));
        self.known_robots.push((robot, circle));
        for node in 0..self.nodes.len() as u32 {
            for turn in Turn::BOTH {
                self.propose_tangent(node, Target::Robot(circle), turn);
            }
        }
    }

    fn learn_of_walls(&mut self) {
        if self.knows_walls {
            return;
        }
        self.knows_walls = true;
        for node in 0..self.nodes.len() as u32 {
            self.propose_map_rims(node);
        }
    }

    /// Proposes the tangent from `node` to the goal, or to a rim with `turn`.
    fn propose_tangent(&mut self, node: u32, target: Target, turn: Turn) {
        let (rim, label) = self.rim_and_label(node);
        let from = rim.directed(label.turn);
        let to = self.circle_of(target, turn);
        // Two robots may overlap by twice the tolerance, and so may their circles.
        let Some(tangent) = from.tangent_to(to, 2.0 * self.contact.tolerance) else {
            return;
        };
        // This leaves out the arc, but saves the arc tangents below.
        if label.length + tangent.length + self.heuristic(target, turn, tangent) > self.limit {
            return;
        }
        let departure = match node {
            START => Some(0.0),
            _ => rim.place_of(tangent.heading, label.turn),
        };
        let arrival = match target {
            Target::Robot(circle) => {
                (self.rims[circle as usize].rim).place_of(tangent.heading, turn)
            }
            Target::MapRim(index) => {
                self.graph.rims[index as usize].place_of(tangent.heading, turn)
            }
            Target::Goal => Some(0.0),
        };
        if let (Some(departure), Some(arrival)) = (departure, arrival) {
            let edge = TangentEdge {
                tangent,
                departure,
                // Not read: `target` says where the edge leads.
                rim: 0,
                turn,
                arrival,
            };
            self.propose(node, &edge, target, false);
        }
    }

    /// Proposes the tangents from `node` to the map's rims.
    fn propose_map_rims(&mut self, node: u32) {
        if let Some(rims) = self.few_rims {
            for &rim in rims {
                for turn in Turn::BOTH {
                    self.propose_tangent(node, Target::MapRim(rim), turn);
                }
            }
            return;
        }
        let graph = self.graph;
        let index = self.nodes[node as usize].rim as usize;
        let turn = self.nodes[node as usize].reached_by.label.turn;
        if let Some(map_index) = self.rims[index].map_index {
            self.propose_each(node, graph.edges(map_index, turn), true);
        } else if node == START {
            self.propose_each(node, self.start.candidate_edges(graph), false);
        } else {
            // A robot's circle is not in the graph, so this search keeps its tangents itself.
            let circle = &mut self.rims[index];
            let kept = circle.candidates[turn as usize].take();
            let edges = kept.unwrap_or_else(|| graph.candidate_edges(&circle.rim, turn));
            self.propose_each(node, &edges, false);
            self.rims[index].candidates[turn as usize] = Some(edges);
        }
    }

    fn propose_each(&mut self, node: u32, edges: &[TangentEdge], clears_walls: bool) {
        for edge in edges {
            self.propose(node, edge, Target::MapRim(edge.rim), clears_walls);
        }
    }

    /// Queues the way from `parent` along its rim and then along `edge`, unless the edge leaves
    /// behind it, the arc is blocked, or the way is too long to be of use.
    #[inline]
    fn propose(&mut self, parent: u32, edge: &TangentEdge, target: Target, clears_walls: bool) {
        let node = &self.nodes[parent as usize];
        let from = node.reached_by.label;
        let visited = &self.rims[node.rim as usize];
        let slack = self.contact.angle_slack();
        let Some(sweep) = (visited.rim).sweep(from.place, edge.departure, from.turn, slack) else {
            return;
        };
        let label = RimLabel {
            length: from.length + visited.rim.radius * sweep.abs() + edge.tangent.length,
            place: edge.arrival,
            turn: edge.turn,
        };
        let estimate = label.length + self.heuristic(target, edge.turn, edge.tangent);
        if estimate <= self.limit
            && visited.is_open(from.place, sweep)
            && !self.is_dominated(target, &label)
        {
            let index = self.candidates.len() as u32;
            self.open.push(Reverse((estimate.to_bits(), index)));
            self.candidates.push(Candidate {
                parent,
                sweep,
                tangent: edge.tangent,
                target,
                label,
                clears_walls,
            });
        }
    }

    /// The straight distance to the goal from where `tangent` meets its target.
    #[inline]
    fn heuristic(&self, target: Target, turn: Turn, tangent: Tangent) -> f64 {
        let arrival = self.circle_of(target, turn).place(tangent.heading);
        arrival.distance(self.goal)
    }

    #[inline]
    fn is_dominated(&self, target: Target, label: &RimLabel) -> bool {
        let rim = match target {
            Target::Goal => None,
            Target::MapRim(index) => self.visited_map_rims.get(&index).copied(),
            Target::Robot(circle) => Some(circle),
        };
        rim.is_some_and(|rim| {
            self.rims[rim as usize].has_dominating_label(label, self.contact.tolerance)
        })
    }

    #[inline]
    fn rim_and_label(&self, node: u32) -> (Rim, RimLabel) {
        let node = &self.nodes[node as usize];
        (self.rims[node.rim as usize].rim, node.reached_by.label)
    }

    #[inline]
    fn circle_of(&self, target: Target, turn: Turn) -> DirectedCircle {
        match target {
            Target::Goal => DirectedCircle::point(self.goal),
            Target::MapRim(index) => self.graph.rims[index as usize].directed(turn),
            Target::Robot(circle) => self.rims[circle as usize].rim.directed(turn),
        }
    }

    /// The straight part of `candidate`.
    fn segment(&self, candidate: &Candidate) -> Curve {
        let (rim, label) = self.rim_and_label(candidate.parent);
        let to = self.circle_of(candidate.target, candidate.label.turn);
        candidate.tangent.segment(rim.directed(label.turn), to)
    }

    fn path_ending_with(&self, last: Candidate) -> Path {
        let mut backwards = vec![last];
        let mut node = last.parent;
        while node != START {
            let candidate = self.nodes[node as usize].reached_by;
            backwards.push(candidate);
            node = candidate.parent;
        }

        let mut curves = Vec::new();
        for candidate in backwards.iter().rev() {
            let segment = self.segment(candidate);
            let (rim, _) = self.rim_and_label(candidate.parent);
            let arc = Curve::Arc {
                from: curves.last().map_or(self.start.point, Curve::to),
                to: segment.from(),
                center: rim.center,
                sweep: candidate.sweep,
            };
            curves.extend([arc, segment]);
        }
        Path::through(self.start.point, curves, self.goal, self.contact.tolerance)
    }
}
