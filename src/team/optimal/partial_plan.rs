//! A partial plan: some meetings, ordered only as far as their robots require, and the legs between
//! them.

use super::bound::LegEnds;
use crate::graph::{EdgeId, Vertex};
use crate::team::meeting::Meeting;
use crate::team::problem::Problem;

/// A set of a plan's meetings, a bit for each.
type MeetingSet = u128;

/// How a flaw is resolved.
#[derive(Clone, Copy, Default)]
pub(super) struct Decision {
    pub leg: u32,
    pub arc: EdgeId,
    /// The leg and the support node that give the first support on this arc in `leg`; `None` if
    /// there is no such support.
    pub support: Option<(u32, Vertex)>,
}

#[derive(Clone)]
struct PlannedLeg {
    robot: u32,
    ends: LegEnds,
    /// Every meeting that happens before the leg begins.
    past: MeetingSet,
    /// The meeting that ends it; empty if it ends at the goal.
    ended_by: MeetingSet,
}

pub(super) struct PartialPlan {
    legs: Vec<PlannedLeg>,
    /// Each meeting with the leg that follows it for its receiver, whose past gives its place in
    /// the order.
    meetings: Vec<(Meeting, usize)>,
    /// The cost of the crossings.
    pub cost: f64,
}

impl PartialPlan {
    /// No meetings, and one leg for each robot.
    pub fn new(problem: &Problem) -> Self {
        let tasks = problem.starts().iter().zip(problem.goals()).zip(0..);
        let legs = tasks.map(|((&from, &to), robot)| PlannedLeg {
            robot,
            ends: LegEnds::new(from, to),
            past: 0,
            ended_by: 0,
        });
        Self {
            legs: legs.collect(),
            meetings: Vec::new(),
            cost: 0.0,
        }
    }

    pub fn is_full(&self) -> bool {
        self.meetings.len() == MeetingSet::BITS as usize
    }

    pub fn leg_ends(&self) -> impl Iterator<Item = LegEnds> {
        self.legs.iter().map(|leg| leg.ends.clone())
    }

    /// Whether two legs belong to different robots, and neither ends before the other begins.
    pub fn may_meet(&self, first: usize, second: usize) -> bool {
        let first = &self.legs[first];
        let second = &self.legs[second];
        first.robot != second.robot
            && first.ended_by & second.past == 0
            && second.ended_by & first.past == 0
    }

    /// The meetings in an order in which they can happen.
    pub fn meetings(&self) -> Vec<Meeting> {
        let mut meetings = self.meetings.clone();
        // A meeting has more in its past than any that comes before it.
        meetings.sort_by_key(|&(_, next)| self.legs[next].past.count_ones());
        meetings.into_iter().map(|(meeting, _)| meeting).collect()
    }

    pub fn apply(&mut self, problem: &Problem, Decision { leg, arc, support }: Decision) {
        let leg = leg as usize;
        if let Some((supporter, support_node)) = support {
            self.meet(problem, [leg, supporter as usize], arc, support_node);
        }
        // After a meeting this is the part before the crossing, which was the first with support.
        self.legs[leg].ends.ban(arc);
    }

    /// Cuts both legs at a new meeting. The first parts keep their indices.
    fn meet(&mut self, problem: &Problem, legs: [usize; 2], arc: EdgeId, support_node: Vertex) {
        let [receiver, supporter] = legs.map(|leg| &self.legs[leg]);
        let meeting = Meeting {
            receiver: receiver.robot,
            supporter: supporter.robot,
            arc,
            support_node,
        };
        let this: MeetingSet = 1 << self.meetings.len();
        let past = receiver.past | supporter.past | this;
        // Whatever comes after either leg now also comes after this meeting and its past.
        let next_meetings = receiver.ended_by | supporter.ended_by;
        for leg in &mut self.legs {
            if leg.past & next_meetings != 0 {
                leg.past |= past;
            }
        }
        self.meetings.push((meeting, self.legs.len()));
        for (leg, stop) in legs.into_iter().zip(meeting.stops(problem)) {
            let mut rest = self.legs[leg].clone();
            rest.past = past;
            rest.ends.from = stop.after;
            self.legs.push(rest);
            self.legs[leg].ends.to = stop.before;
            self.legs[leg].ended_by = this;
        }
        self.cost += problem.optimistic_cost(arc);
    }
}
