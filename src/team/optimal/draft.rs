//! A partial plan: some meetings, ordered only as far as their robots require, and the legs between them.

use super::bound::Span;
use crate::graph::{EdgeId, Vertex};
use crate::team::Problem;
use crate::team::meeting::Meeting;

/// A set of a draft's meetings, a bit for each.
type Meetings = u128;

/// How a need is met.
#[derive(Clone, Copy, Default)]
pub(super) struct Decision {
    pub leg: u32,
    pub arc: EdgeId,
    /// The leg and the post that give the first support on this arc in `leg`; `None` if there is no such support.
    pub support: Option<(u32, Vertex)>,
}

#[derive(Clone)]
struct Stretch {
    robot: u32,
    span: Span,
    /// Every meeting that happens before the stretch begins.
    past: Meetings,
    /// The meeting that ends it; empty if it ends at the goal.
    end: Meetings,
}

pub(super) struct Draft {
    stretches: Vec<Stretch>,
    /// Each meeting with the stretch that follows it for its receiver, whose past gives its place in the order.
    meetings: Vec<(Meeting, usize)>,
    /// The cost of the crossings.
    pub cost: f64,
}

impl Draft {
    /// No meetings, and one leg for each robot.
    pub fn new(problem: &Problem) -> Self {
        let ends = problem.starts().iter().zip(problem.goals()).zip(0..);
        let stretches = ends.map(|((&from, &to), robot)| Stretch {
            robot,
            span: Span::new(from, to),
            past: 0,
            end: 0,
        });
        Self {
            stretches: stretches.collect(),
            meetings: Vec::new(),
            cost: 0.0,
        }
    }

    pub fn is_full(&self) -> bool {
        self.meetings.len() == Meetings::BITS as usize
    }

    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.stretches.iter().map(|stretch| stretch.span.clone())
    }

    /// Whether two legs belong to different robots, and neither ends before the other begins.
    pub fn may_meet(&self, first: usize, second: usize) -> bool {
        let (first, second) = (&self.stretches[first], &self.stretches[second]);
        first.robot != second.robot && first.end & second.past == 0 && second.end & first.past == 0
    }

    /// The meetings in an order in which they can happen.
    pub fn meetings(&self) -> Vec<Meeting> {
        let mut meetings = self.meetings.clone();
        meetings.sort_by_key(|&(_, next)| self.stretches[next].past.count_ones());
        meetings.into_iter().map(|(meeting, _)| meeting).collect()
    }

    pub fn apply(&mut self, problem: &Problem, Decision { leg, arc, support }: Decision) {
        let leg = leg as usize;
        if let Some((helper, post)) = support {
            self.meet(problem, [leg, helper as usize], arc, post);
        }
        // After a meeting this is the part before the crossing, which was the first with support.
        self.stretches[leg].span.ban(arc);
    }

    /// Cuts both legs at a new meeting. The first parts keep their indices.
    fn meet(&mut self, problem: &Problem, legs: [usize; 2], arc: EdgeId, post: Vertex) {
        let [receiver, supporter] = legs.map(|leg| &self.stretches[leg]);
        let meeting = Meeting {
            receiver: receiver.robot,
            supporter: supporter.robot,
            arc,
            post,
        };
        let this: Meetings = 1 << self.meetings.len();
        let (past, ends) = (
            receiver.past | supporter.past | this,
            receiver.end | supporter.end,
        );
        for later in self
            .stretches
            .iter_mut()
            .filter(|stretch| stretch.past & ends != 0)
        {
            later.past |= past;
        }
        self.meetings.push((meeting, self.stretches.len()));
        for (leg, (_, arrival, departure)) in legs.into_iter().zip(meeting.stops(problem)) {
            let mut rest = Stretch {
                past,
                ..self.stretches[leg].clone()
            };
            rest.span.from = departure;
            self.stretches.push(rest);
            self.stretches[leg].span.to = arrival;
            self.stretches[leg].end = this;
        }
        self.cost += problem.optimistic_cost(arc);
    }
}
