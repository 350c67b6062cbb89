//! The admissible heuristic.
//!
//! A *leg* is one robot's way between two critical nodes. It costs at least its optimistic length,
//! and the sum of those is the paper's heuristic. But each risky arc on a leg's optimistic path
//! still lacks its support. As in partial-order planning, that is called a *flaw*, and it has two
//! kinds of *resolver*: the leg does without support there, or a teammate's leg makes a detour to
//! one of the arc's support nodes.
//!
//! A resolver makes one leg longer by a known amount, and a leg that is longer by x is credited
//! with all its resolvers up to x. Resolving every flaw at the least extra length is then a set
//! cover problem, and any solution of its dual may be added to the bound.

use std::rc::Rc;

use ordered_float::OrderedFloat;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::graph::{EdgeId, Vertex};
use crate::team::paths::{Bans, DistanceRow, ShortestPaths, cost_under};
use crate::team::problem::Problem;

/// A way between two nodes, on which the banned arcs get no support.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct LegEnds {
    pub from: Vertex,
    pub to: Vertex,
    pub bans: Bans,
}

impl LegEnds {
    pub fn new(from: Vertex, to: Vertex) -> Self {
        Self {
            from,
            to,
            bans: Bans::new(),
        }
    }

    pub fn ban(&mut self, arc: EdgeId) {
        self.bans
            .insert(self.bans.partition_point(|&banned| banned < arc), arc);
    }
}

/// What is known of a leg, whoever travels it.
pub(super) struct Leg {
    pub length: f64,
    from_start: DistanceRow,
    to_end: DistanceRow,
    /// The risky arcs of an optimistic path, each with the extra length of getting no support on
    /// it.
    flaws: Vec<(EdgeId, f64)>,
}

impl Leg {
    fn new(paths: &mut ShortestPaths, ends: &LegEnds) -> Result<Self> {
        let problem = paths.problem;
        let from_start = paths.optimistic_from(ends.from, &ends.bans)?;
        let to_end = paths.optimistic_to(ends.to, &ends.bans)?;
        // A further ban only raises costs, so `to_end` stays a consistent estimate.
        let path_under = |bans: &[EdgeId]| {
            let cost = |arc| Ok(cost_under(problem, bans, arc));
            paths.path(ends.from, ends.to, cost, |node| to_end[node as usize])
        };
        let (length, arcs) = path_under(&ends.bans)?;
        let mut flaws = Vec::new();
        for arc in arcs {
            if problem.saving(arc) > 0.0 && !ends.bans.contains(&arc) {
                let (unsupported, _) = path_under(&[&ends.bans[..], &[arc]].concat())?;
                flaws.push((arc, (unsupported - length).max(0.0)));
            }
        }
        Ok(Self {
            length,
            from_start,
            to_end,
            flaws,
        })
    }

    /// The least extra length of passing `support_node`.
    fn detour(&self, support_node: Vertex) -> f64 {
        (self.from_start[support_node as usize] + self.to_end[support_node as usize] - self.length)
            .max(0.0)
    }
}

/// The legs that have been worked out so far.
#[derive(Default)]
pub(super) struct LegCache(FxHashMap<LegEnds, Rc<Leg>>);

impl LegCache {
    pub fn get_all(
        &mut self,
        paths: &mut ShortestPaths,
        leg_ends: impl Iterator<Item = LegEnds>,
    ) -> Result<Vec<Rc<Leg>>> {
        const LEG_BYTES: usize = 256;
        /// Freeing many more small allocations than this would delay the answer past the deadline.
        const MOST_LEGS: usize = 1 << 17;
        let capacity = MOST_LEGS.min(paths.meter.table_limit() / 4 / LEG_BYTES);
        if paths.is_half_full() || self.0.len() > capacity {
            self.0.clear();
            paths.evict();
        }
        let get = |ends| {
            paths.meter.spend(8)?;
            if let Some(leg) = self.0.get(&ends) {
                return Ok(leg.clone());
            }
            let leg = Rc::new(Leg::new(paths, &ends)?);
            self.0.insert(ends, leg.clone());
            Ok(leg)
        };
        leg_ends.map(get).collect()
    }
}

/// A risky arc on a leg's optimistic path.
#[derive(Clone, Copy)]
pub(super) struct Flaw {
    pub leg: usize,
    pub arc: EdgeId,
    /// The extra length of getting no support on the arc.
    pub unsupported_extra: f64,
}

/// The legs of a whole team. `may_meet` tells whether one leg can support another.
pub(super) struct Relaxation<'a, F> {
    pub problem: &'a Problem,
    pub legs: &'a [Rc<Leg>],
    pub may_meet: F,
}

impl<F: Fn(usize, usize) -> bool> Relaxation<'_, F> {
    pub fn length(&self) -> f64 {
        self.legs.iter().map(|leg| leg.length).sum()
    }

    pub fn flaws(&self) -> impl Iterator<Item = Flaw> {
        let legs = self.legs.iter().enumerate();
        legs.flat_map(|(leg, known)| {
            known
                .flaws
                .iter()
                .map(move |&(arc, unsupported_extra)| Flaw {
                    leg,
                    arc,
                    unsupported_extra,
                })
        })
    }

    /// Every way to support a flaw, as `(leg, support node, extra length)`.
    pub fn supports(&self, flaw: Flaw) -> impl Iterator<Item = (usize, Vertex, f64)> {
        let support_nodes = self.problem.support_nodes(flaw.arc);
        self.possible_supporters(flaw).flat_map(move |leg| {
            support_nodes
                .iter()
                .map(move |&support_node| (leg, support_node, self.legs[leg].detour(support_node)))
        })
    }

    /// The work of going through the resolvers of a flaw.
    pub fn work(&self, flaw: Flaw) -> usize {
        self.legs.len() * self.problem.support_nodes(flaw.arc).len()
    }

    /// A lower bound on the length that the flaws add, by dual ascent from the dearest flaw down.
    pub fn dual_bound(&self, paths: &ShortestPaths) -> Result<f64> {
        let mut costly = Vec::new();
        for flaw in self.flaws() {
            paths.meter.spend(self.work(flaw))?;
            if let Some(cheapest) = self.least_positive_extra(flaw) {
                costly.push((flaw, cheapest));
            }
        }
        costly.sort_by_key(|&(_, cheapest)| OrderedFloat(-cheapest));
        let mut constraints = vec![DualConstraints::default(); self.legs.len()];
        let mut bound = 0.0;
        for (flaw, _) in costly {
            paths.meter.spend(2 * self.work(flaw))?;
            // The flaw's dual variable rises until some leg's constraint is tight.
            let price = self
                .resolvers(flaw)
                .map(|(leg, extra)| constraints[leg].max_price(extra))
                .fold(f64::INFINITY, f64::min);
            if price > 0.0 {
                for (leg, extra) in self.resolvers(flaw) {
                    constraints[leg].charge(extra, price);
                }
                bound += price;
            }
        }
        Ok(bound)
    }

    /// The extra length of the cheapest resolver, unless that is free.
    fn least_positive_extra(&self, flaw: Flaw) -> Option<f64> {
        let mut least = f64::INFINITY;
        for (_, extra) in self.resolvers(flaw) {
            if extra <= 0.0 {
                return None;
            }
            least = least.min(extra);
        }
        Some(least)
    }

    fn possible_supporters(&self, flaw: Flaw) -> impl Iterator<Item = usize> {
        (0..self.legs.len()).filter(move |&leg| (self.may_meet)(flaw.leg, leg))
    }

    /// The cheapest resolver of each leg that has one, as `(leg, extra length)`.
    fn resolvers(&self, flaw: Flaw) -> impl Iterator<Item = (usize, f64)> {
        let support_nodes = self.problem.support_nodes(flaw.arc);
        let nearest = move |leg: usize| {
            support_nodes
                .iter()
                .map(|&support_node| self.legs[leg].detour(support_node))
                .fold(f64::INFINITY, f64::min)
        };
        std::iter::once((flaw.leg, flaw.unsupported_extra)).chain(
            self.possible_supporters(flaw)
                .map(move |leg| (leg, nearest(leg))),
        )
    }
}

/// One leg's dual constraints: the prices of the flaws that it can resolve within an extra length x
/// sum to at most x.
///
/// The entries are `(extra length, price)`, ascending.
#[derive(Clone, Default)]
struct DualConstraints(smallvec::SmallVec<[(f64, f64); 4]>);

impl DualConstraints {
    /// The highest price for a flaw that this leg resolves at `extra`.
    fn max_price(&self, extra: f64) -> f64 {
        // The price counts in the constraints for `extra` and for every greater length.
        let mut room = extra;
        let mut charged = 0.0;
        for &(level, price) in &self.0 {
            charged += price;
            room = room.min(level.max(extra) - charged);
        }
        room
    }

    fn charge(&mut self, extra: f64, price: f64) {
        self.0.insert(
            self.0.partition_point(|&(level, _)| level < extra),
            (extra, price),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_price_is_limited_by_its_own_length_and_every_greater_one() {
        let mut constraints = DualConstraints::default();
        assert_eq!(constraints.max_price(4.0), 4.0);
        constraints.charge(10.0, 7.0);
        assert_eq!(constraints.max_price(2.0), 2.0);
        assert_eq!(constraints.max_price(4.0), 3.0);
        assert_eq!(constraints.max_price(12.0), 5.0);
    }
}
