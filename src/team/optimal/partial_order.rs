//! Best-first search over partial plans, which resolves the hardest flaw first (see
//! [`bound`](super::bound) for the terms).
//!
//! It begins with every robot on its optimistic path. A node picks one flaw, and has a child for
//! each resolver. A partial plan with no flaw left is a plan. Meetings of different robots are
//! never put in order, and easy flaws come last, so the tree grows far more slowly with the team
//! than a search over positions. But where moves are free, support can call for support without
//! end. Such plans are set aside when they are full, and the forward search has to finish the
//! proof.

use rustc_hash::FxHashMap;

use super::bound::{Flaw, Relaxation};
use super::partial_plan::{Decision, PartialPlan};
use super::shared::SharedState;
use crate::error::Result;
use crate::graph::EdgeId;
use crate::team::meter::ensure_fits;
use crate::team::problem::Problem;
use crate::team::states::{NodeId, OpenList, ROOT, path_from_root};

/// The work under a child is taken to fall with this power of the slack that it has left.
/// Empirical.
const WORK_EXPONENT: i32 = 8;

/// A partial plan, as its parent's and one more decision.
#[derive(Clone, Copy, Default)]
struct DecisionNode {
    parent: NodeId,
    decision: Decision,
}

pub(super) struct PartialOrderSearch {
    nodes: Vec<DecisionNode>,
    open: OpenList,
    /// The least bound of a partial plan that was set aside.
    set_aside: f64,
    /// How often resolving a flaw on each arc has raised the bound by more than was foreseen.
    bound_rises: FxHashMap<EdgeId, f64>,
}

impl PartialOrderSearch {
    pub fn new() -> Self {
        let mut open = OpenList::default();
        open.push(0.0, 0.0, ROOT);
        Self {
            nodes: vec![DecisionNode::default()],
            open,
            set_aside: f64::INFINITY,
            bound_rises: FxHashMap::default(),
        }
    }

    /// Whether only partial plans that were set aside could still beat the best plan.
    pub fn is_stuck(&self, shared: &SharedState) -> bool {
        self.set_aside < shared.cutoff() && self.open.least_bound() >= shared.cutoff()
    }

    /// Takes up one partial plan, and returns a lower bound on any plan that beats the best one.
    pub fn advance(&mut self, shared: &mut SharedState) -> Result<f64> {
        if let Some((queued, depth, id)) = self.open.pop() {
            self.visit(shared, id, queued, depth)?;
        }
        Ok(self.open.least_bound().min(self.set_aside))
    }

    /// Works out the bound of a node that was queued under the weaker bound `queued`, and drops
    /// it, queues it again, or expands it.
    fn visit(
        &mut self,
        shared: &mut SharedState,
        id: NodeId,
        queued: f64,
        depth: f64,
    ) -> Result<()> {
        let problem = shared.paths.problem;
        let meter = shared.paths.meter;
        let plan = self.partial_plan(problem, id);
        let legs = shared.legs.get_all(&mut shared.paths, plan.leg_ends())?;
        let relaxation = Relaxation {
            problem,
            legs: &legs,
            may_meet: |first, second| plan.may_meet(first, second),
        };
        let length = plan.cost + relaxation.length();
        let bound = length + relaxation.dual_bound(&shared.paths)?;
        if bound > queued && id != ROOT {
            let arc = self.nodes[id as usize].decision.arc;
            *self.bound_rises.entry(arc).or_default() += 1.0;
        }
        if bound >= shared.cutoff() {
            return Ok(());
        }
        if bound > queued {
            self.open.push(bound, depth, id);
            return Ok(());
        }

        let slack = shared.cutoff() - length;
        let Some(flaw) = hardest_flaw(shared, &relaxation, slack, &self.bound_rises)? else {
            shared.offer(length, || plan.meetings());
            return Ok(());
        };
        if plan.is_full() {
            self.set_aside = self.set_aside.min(queued);
            return Ok(());
        }
        let supports = relaxation
            .supports(flaw)
            .map(|(leg, node, extra)| (Some((leg as u32, node)), extra));
        let resolvers = supports.chain([(None, flaw.unsupported_extra)]);
        for (support, extra) in resolvers.filter(|&(_, extra)| extra < slack) {
            meter.spend(8)?;
            ensure_fits(self.nodes.len(), NodeId::MAX as usize)?;
            let child = self.nodes.len() as NodeId;
            self.open
                .push(queued.max(length + extra), depth + 1.0, child);
            let decision = Decision {
                leg: flaw.leg as u32,
                arc: flaw.arc,
                support,
            };
            self.nodes.push(DecisionNode {
                parent: id,
                decision,
            });
        }
        let bytes = size_of_val(&self.nodes[..]) + self.open.bytes();
        ensure_fits(bytes, meter.table_limit())
    }

    fn partial_plan(&self, problem: &Problem, id: NodeId) -> PartialPlan {
        let mut plan = PartialPlan::new(problem);
        for id in path_from_root(id, |id| self.nodes[id as usize].parent) {
            plan.apply(problem, self.nodes[id as usize].decision);
        }
        plan
    }
}

/// The flaw whose children promise the least work. A child's share falls steeply with the slack
/// that it has left.
///
/// Arcs that have often raised the bound go earlier, or the same conflict would be found below
/// every choice for the rest.
fn hardest_flaw(
    shared: &SharedState,
    relaxation: &Relaxation<impl Fn(usize, usize) -> bool>,
    slack: f64,
    bound_rises: &FxHashMap<EdgeId, f64>,
) -> Result<Option<Flaw>> {
    let share = |extra: f64| (1.0 - extra / slack).max(0.0).powi(WORK_EXPONENT);
    let mut hardest: Option<(f64, Flaw)> = None;
    for flaw in relaxation.flaws() {
        shared.paths.meter.spend(relaxation.work(flaw))?;
        let work = share(flaw.unsupported_extra)
            + relaxation
                .supports(flaw)
                .map(|(.., extra)| share(extra))
                .sum::<f64>();
        let work = work / (1.0 + bound_rises.get(&flaw.arc).unwrap_or(&0.0));
        if hardest.is_none_or(|(least, _)| work < least) {
            hardest = Some((work, flaw));
        }
    }
    Ok(hardest.map(|(_, flaw)| flaw))
}
