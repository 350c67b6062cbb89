//! A* over the team's positions, one meeting at a time.
//!
//! Equal positions merge, so it always ends, and it is polynomial for a fixed number of robots.

use super::bound::{LegEnds, Relaxation};
use super::shared::SharedState;
use crate::error::Result;
use crate::team::meeting::{GoalDistances, Meeting};
use crate::team::states::{JointStates, Link, NodeId};

pub(super) struct ForwardSearch {
    to_goals: GoalDistances,
    states: JointStates<Meeting>,
}

impl ForwardSearch {
    pub fn new(shared: &mut SharedState) -> Result<Self> {
        let states = JointStates::new(
            shared.paths.problem.starts(),
            Meeting::default(),
            shared.paths.meter.table_limit(),
        )?;
        Ok(Self {
            to_goals: GoalDistances::new(&mut shared.paths)?,
            states,
        })
    }

    /// Takes up one state, and returns a lower bound on any plan that beats the best one.
    pub fn advance(&mut self, shared: &mut SharedState) -> Result<f64> {
        if let Some((id, queued)) = self.states.pop() {
            // Most states are never taken up, so they wait under the paper's cheaper heuristic.
            let bound = self.strong_bound(shared, id)?;
            if bound <= queued {
                self.expand(shared, id, queued)?;
            } else if bound < shared.cutoff() {
                self.states.requeue(id, bound);
            }
        }
        Ok(self.states.least_bound())
    }

    /// The cost to a state, and the heuristic of [`bound`](super::bound) from there.
    fn strong_bound(&self, shared: &mut SharedState, id: NodeId) -> Result<f64> {
        let problem = shared.paths.problem;
        let leg_ends = self
            .states
            .positions(id)
            .iter()
            .zip(problem.goals())
            .map(|(&node, &goal)| LegEnds::new(node, goal));
        let legs = shared.legs.get_all(&mut shared.paths, leg_ends)?;
        let relaxation = Relaxation {
            problem,
            legs: &legs,
            may_meet: |receiver, supporter| receiver != supporter,
        };
        Ok(self.states.link(id).cost
            + relaxation.length()
            + relaxation.dual_bound(&shared.paths)?)
    }

    fn expand(&mut self, shared: &mut SharedState, parent: NodeId, bound: f64) -> Result<()> {
        let problem = shared.paths.problem;
        let meter = shared.paths.meter;
        let before = self.states.positions(parent).to_vec();
        let cost = self.states.link(parent).cost;
        shared.offer(cost + self.to_goals.cost_alone(&before), || {
            self.states
                .path_from_root(parent)
                .into_iter()
                .map(|id| self.states.link(id).label)
                .collect()
        });
        let mut after = before.clone();
        let limit = shared.cutoff() - cost;
        self.to_goals
            .successors(&mut shared.paths, &before, limit, |next| {
                meter.spend(32 + before.len())?;
                after.copy_from_slice(&before);
                next.meeting.apply(problem, &mut after);
                let link = Link {
                    cost: cost + next.cost,
                    parent,
                    label: next.meeting,
                };
                // No child can lead to a plan below its parent's bound.
                self.states
                    .offer(&after, link, bound.max(cost + next.estimate))
            })
    }
}
