//! What one search is asked.

use crate::planner::spacetime::agent::Agent;

/// A robot sets out this long after the way is clear, in beats, which keeps rounding harmless.
pub(super) const CLEARANCE_DELAY: f64 = 0.01;
/// A robot that waits at all waits this long, in beats. Anything shorter would look like a stutter.
pub(super) const SHORTEST_WAIT: f64 = 0.2;

/// Costs are in units of time.
#[derive(Clone, Copy)]
pub(in crate::planner::spacetime) struct Request<'a> {
    pub agent: Agent<'a>,
    /// The price of colliding with each robot; infinite where that is forbidden.
    pub price: &'a dyn Fn(usize) -> f64,
    /// The route must cost less than this.
    pub bound: f64,
    /// What the arrival time weighs, and what the time that the length takes at full speed weighs.
    pub time_weight: f64,
    pub length_weight: f64,
    /// The cost of each edge, which favours routes of few moves.
    pub edge_cost: f64,
    /// The share by which the heuristic is inflated.
    pub greed: f64,
    /// An arrival must be this much sooner or cheaper than another in its state to be kept.
    pub resolution: f64,
    /// The search gives up after this much work.
    pub most_work: u64,
}

impl Request<'_> {
    /// A `cost` in beats since the start, which is in the range of an `f32` at every scale.
    #[inline]
    pub(super) fn key(&self, cost: f64) -> f32 {
        let robot = self.agent.robot;
        ((cost - self.time_weight * robot.since) / robot.beat()).max(0.0) as f32
    }
}
