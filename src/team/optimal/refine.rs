//! Best-first search over partial plans, which settles the hardest need first.
//!
//! It begins with every robot on its optimistic path. A node picks one need, and has a child for each remedy. A draft
//! with no need left is a plan. Meetings of different robots are never put in order, and easy needs come last, so it
//! grows far more slowly with the team than a search over positions. But where moves are free, support can call for
//! support without end; such drafts are set aside when they are full, and the forward search has to finish the proof.

use rustc_hash::FxHashMap;

use super::Shared;
use super::bound::{Need, Relaxation};
use super::draft::{Decision, Draft};
use crate::Result;
use crate::graph::EdgeId;
use crate::team::Problem;
use crate::team::meter::ensure_fits;
use crate::team::states::{Id, Open, trail};

#[derive(Clone, Copy, Default)]
struct Node {
    parent: Id,
    decision: Decision,
}

pub(super) struct Refine {
    nodes: Vec<Node>,
    open: Open,
    /// The least bound of a draft that was set aside.
    set_aside: f64,
    /// How often settling a need on each arc has raised the bound by more than was foreseen.
    surprises: FxHashMap<EdgeId, f64>,
}

impl Refine {
    pub fn new() -> Self {
        let mut open = Open::default();
        open.push(0.0, 0.0, 0);
        Self {
            nodes: vec![Node::default()],
            open,
            set_aside: f64::INFINITY,
            surprises: FxHashMap::default(),
        }
    }

    /// Whether only drafts that were set aside could still beat the best plan.
    pub fn is_stuck(&self, shared: &Shared) -> bool {
        self.set_aside < shared.cutoff() && self.open.least_bound() >= shared.cutoff()
    }

    /// Takes up one draft, and returns a lower bound on any plan that beats the best one.
    pub fn advance(&mut self, shared: &mut Shared) -> Result<f64> {
        if let Some((queued, depth, id)) = self.open.pop() {
            self.visit(shared, id, queued, depth)?;
        }
        Ok(self.open.least_bound().min(self.set_aside))
    }

    fn visit(&mut self, shared: &mut Shared, id: Id, queued: f64, depth: f64) -> Result<()> {
        let (problem, meter) = (shared.paths.problem, shared.paths.meter);
        let draft = self.draft(problem, id);
        let legs = shared.legs.survey(&mut shared.paths, draft.spans())?;
        let relaxation = Relaxation {
            problem,
            legs: &legs,
            may_meet: |first, second| draft.may_meet(first, second),
        };
        let length = draft.cost + relaxation.length();
        let bound = length + relaxation.surcharge(&shared.paths)?;
        if bound > queued && id != 0 {
            *self
                .surprises
                .entry(self.nodes[id as usize].decision.arc)
                .or_default() += 1.0;
        }
        if bound >= shared.cutoff() {
            return Ok(());
        }
        if bound > queued {
            self.open.push(bound, depth, id);
            return Ok(());
        }
        let slack = shared.cutoff() - length;
        let Some(need) = hardest_need(shared, &relaxation, slack, &self.surprises)? else {
            shared.offer(length, || draft.meetings());
            return Ok(());
        };
        if draft.is_full() {
            self.set_aside = self.set_aside.min(queued);
            return Ok(());
        }
        let supports = relaxation
            .supports(need)
            .map(|(leg, post, extra)| (Some((leg as u32, post)), extra));
        for (support, extra) in supports
            .chain([(None, need.dodge)])
            .filter(|&(_, extra)| extra < slack)
        {
            meter.spend(8)?;
            ensure_fits(self.nodes.len(), Id::MAX as usize)?;
            self.open.push(
                queued.max(length + extra),
                depth + 1.0,
                self.nodes.len() as Id,
            );
            self.nodes.push(Node {
                parent: id,
                decision: Decision {
                    leg: need.leg as u32,
                    arc: need.arc,
                    support,
                },
            });
        }
        ensure_fits(
            size_of_val(&self.nodes[..]) + self.open.bytes(),
            meter.table_limit(),
        )
    }

    fn draft(&self, problem: &Problem, id: Id) -> Draft {
        let mut draft = Draft::new(problem);
        for id in trail(id, |id| self.nodes[id as usize].parent) {
            draft.apply(problem, self.nodes[id as usize].decision);
        }
        draft
    }
}

/// The need whose children promise the least work. A child's share falls steeply with the slack that it has left.
///
/// Arcs that have brought surprises go earlier, or the same conflict would be found below every choice for the rest.
fn hardest_need(
    shared: &Shared,
    relaxation: &Relaxation<impl Fn(usize, usize) -> bool>,
    slack: f64,
    surprises: &FxHashMap<EdgeId, f64>,
) -> Result<Option<Need>> {
    let share = |extra: f64| (1.0 - extra / slack).max(0.0).powi(8);
    let mut hardest: Option<(f64, Need)> = None;
    for need in relaxation.needs() {
        shared.paths.meter.spend(relaxation.work(need))?;
        let work = share(need.dodge)
            + relaxation
                .supports(need)
                .map(|(.., extra)| share(extra))
                .sum::<f64>();
        let work = work / (1.0 + surprises.get(&need.arc).unwrap_or(&0.0));
        if hardest.is_none_or(|(least, _)| work < least) {
            hardest = Some((work, need));
        }
    }
    Ok(hardest.map(|(_, need)| need))
}
