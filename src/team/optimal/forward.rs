//! A* over the team's positions, one meeting at a time.
//!
//! Equal positions merge, so it always ends, and it is polynomial for a fixed number of robots.

use super::Shared;
use super::bound::{Relaxation, Span};
use crate::Result;
use crate::team::meeting::{Meeting, Outlook};
use crate::team::states::{Arrival, Id, States};

pub(super) struct Forward {
    outlook: Outlook,
    states: States<Meeting>,
}

impl Forward {
    pub fn new(shared: &mut Shared) -> Result<Self> {
        let states = States::new(
            shared.paths.problem.starts(),
            Meeting::default(),
            shared.paths.meter.table_limit(),
        )?;
        Ok(Self {
            outlook: Outlook::new(&mut shared.paths)?,
            states,
        })
    }

    /// Takes up one state, and returns a lower bound on any plan that beats the best one.
    pub fn advance(&mut self, shared: &mut Shared) -> Result<f64> {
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

    fn strong_bound(&self, shared: &mut Shared, id: Id) -> Result<f64> {
        let problem = shared.paths.problem;
        let spans = self
            .states
            .positions(id)
            .iter()
            .zip(problem.goals())
            .map(|(&node, &goal)| Span::new(node, goal));
        let legs = shared.legs.survey(&mut shared.paths, spans)?;
        let relaxation = Relaxation {
            problem,
            legs: &legs,
            may_meet: |receiver, supporter| receiver != supporter,
        };
        Ok(self.states.arrival(id).cost
            + relaxation.length()
            + relaxation.surcharge(&shared.paths)?)
    }

    fn expand(&mut self, shared: &mut Shared, parent: Id, bound: f64) -> Result<()> {
        let (problem, meter) = (shared.paths.problem, shared.paths.meter);
        let (before, cost) = (
            self.states.positions(parent).to_vec(),
            self.states.arrival(parent).cost,
        );
        shared.offer(cost + self.outlook.cost_alone(&before), || {
            self.states
                .trail(parent)
                .into_iter()
                .map(|id| self.states.arrival(id).note)
                .collect()
        });
        let (mut after, limit) = (before.clone(), shared.cutoff() - cost);
        self.outlook
            .successors(&mut shared.paths, &before, limit, |next| {
                meter.spend(32 + before.len())?;
                after.copy_from_slice(&before);
                next.meeting.apply(problem, &mut after);
                let arrival = Arrival {
                    cost: cost + next.cost,
                    parent,
                    note: next.meeting,
                };
                self.states
                    .offer(&after, arrival, bound.max(cost + next.estimate))
            })
    }
}
