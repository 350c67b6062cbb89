//! A robot's path as edges, with a node at every joint and at every gate.

use crate::geometry::{Curve, Point};
use crate::motion::Trajectory;

/// The way from one node to the next.
pub(super) struct Edge {
    pub curve: Curve,
    /// The distances along the path at both ends.
    pub begin: f64,
    pub end: f64,
}

/// The edges of `robot` from its `start`. No edge is shorter than `resolution`: a node that would
/// be so near the last is left out, so a gate may move back by that much, and never on.
pub(super) fn edges_of(robot: &Trajectory, start: Point, resolution: f64) -> Vec<Edge> {
    let mut gates: Vec<f64> = robot.gates.iter().flatten().map(|gate| gate.at).collect();
    gates.sort_by(f64::total_cmp);
    let mut edges: Vec<Edge> = Vec::new();
    let mut done = 0.0;
    for step in &robot.moves {
        let length = step.curve.length();
        let ahead = &gates[gates.partition_point(|&at| at <= done)..];
        let within = ahead.iter().copied().take_while(|&at| at < done + length);
        for end in within.chain([done + length]) {
            let (begin, from) = edges
                .last()
                .map_or((0.0, start), |last| (last.end, last.curve.to()));
            if end - begin <= resolution || length == 0.0 {
                continue;
            }
            let last_fraction = if end == done + length {
                1.0
            } else {
                (end - done) / length
            };
            let part = (step.curve).part(((begin - done) / length).max(0.0), last_fraction);
            edges.push(Edge {
                curve: part.with_ends(from, part.to()),
                begin,
                end,
            });
        }
        done += length;
    }
    edges
}
