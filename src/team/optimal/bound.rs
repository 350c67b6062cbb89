//! The admissible heuristic.
//!
//! A *leg* is one robot's way between two critical nodes. It costs at least its optimistic length, and the sum of
//! those is the paper's heuristic. But each risky arc on a leg's optimistic path is a *need*, which has two kinds of
//! *remedy*: the leg dodges it, or a teammate's leg makes a detour to one of its support nodes. A remedy makes one leg
//! longer by a known amount, and a leg that is longer by x is credited with all its remedies up to x. Covering every
//! need at the least extra length is a set cover problem, and any solution of its dual may be added to the bound.

use std::rc::Rc;

use ordered_float::OrderedFloat;
use rustc_hash::FxHashMap;

use crate::Result;
use crate::graph::{EdgeId, Vertex};
use crate::team::Problem;
use crate::team::paths::{Bans, Paths, Row, cost_under};

/// A way between two nodes, on which the banned arcs get no support.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Span {
    pub from: Vertex,
    pub to: Vertex,
    pub bans: Bans,
}

impl Span {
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

/// What is known of a span, whoever travels it.
pub(super) struct Leg {
    pub length: f64,
    from_start: Row,
    to_end: Row,
    /// The risky arcs of an optimistic path, each with the extra length of getting no support on it.
    needs: Vec<(EdgeId, f64)>,
}

impl Leg {
    fn survey(paths: &mut Paths, span: &Span) -> Result<Self> {
        let (problem, Span { from, to, bans }) = (paths.problem, span);
        let (from_start, to_end) = (
            paths.optimistic_from(*from, bans)?,
            paths.optimistic_to(*to, bans)?,
        );
        let path = |bans: &[EdgeId]| {
            paths.path(
                *from,
                *to,
                |arc| Ok(cost_under(problem, bans, arc)),
                |node| to_end[node as usize],
            )
        };
        let (length, arcs) = path(bans)?;
        let mut needs = Vec::new();
        for arc in arcs
            .into_iter()
            .filter(|&arc| problem.saving(arc) > 0.0 && !bans.contains(&arc))
        {
            needs.push((
                arc,
                (path(&[bans, &[arc][..]].concat())?.0 - length).max(0.0),
            ));
        }
        Ok(Self {
            length,
            from_start,
            to_end,
            needs,
        })
    }

    fn detour(&self, post: Vertex) -> f64 {
        (self.from_start[post as usize] + self.to_end[post as usize] - self.length).max(0.0)
    }
}

/// The legs surveyed so far.
#[derive(Default)]
pub(super) struct Legs(FxHashMap<Span, Rc<Leg>>);

impl Legs {
    pub fn survey(
        &mut self,
        paths: &mut Paths,
        spans: impl Iterator<Item = Span>,
    ) -> Result<Vec<Rc<Leg>>> {
        const LEG_BYTES: usize = 256;
        /// Freeing many more small allocations than this would delay the answer past the deadline.
        const MOST_LEGS: usize = 1 << 17;
        if paths.is_crowded()
            || self.0.len() > MOST_LEGS.min(paths.meter.table_limit() / 4 / LEG_BYTES)
        {
            self.0.clear();
            paths.evict();
        }
        let survey = |span| {
            paths.meter.spend(8)?;
            if let Some(leg) = self.0.get(&span) {
                return Ok(leg.clone());
            }
            let leg = Rc::new(Leg::survey(paths, &span)?);
            self.0.insert(span, leg.clone());
            Ok(leg)
        };
        spans.map(survey).collect()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Need {
    pub leg: usize,
    pub arc: EdgeId,
    /// The extra length of getting no support on the arc.
    pub dodge: f64,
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

    pub fn needs(&self) -> impl Iterator<Item = Need> {
        let legs = self.legs.iter().enumerate();
        legs.flat_map(|(leg, known)| {
            known
                .needs
                .iter()
                .map(move |&(arc, dodge)| Need { leg, arc, dodge })
        })
    }

    /// Every way to support a need, as `(leg, post, extra length)`.
    pub fn supports(&self, need: Need) -> impl Iterator<Item = (usize, Vertex, f64)> {
        let posts = self.problem.posts(need.arc);
        self.helpers(need).flat_map(move |leg| {
            posts
                .iter()
                .map(move |&post| (leg, post, self.legs[leg].detour(post)))
        })
    }

    /// The work of going through the remedies of a need.
    pub fn work(&self, need: Need) -> usize {
        self.legs.len() * self.problem.posts(need.arc).len()
    }

    /// A lower bound on the length that the needs add, by dual ascent from the dearest need down.
    pub fn surcharge(&self, paths: &Paths) -> Result<f64> {
        let mut dear = Vec::new();
        for need in self.needs() {
            paths.meter.spend(self.work(need))?;
            let cheapest = self
                .remedies(need)
                .try_fold(f64::INFINITY, |least, (_, extra)| {
                    (extra > 0.0).then_some(least.min(extra))
                });
            dear.extend(cheapest.map(|cheapest| (need, cheapest)));
        }
        dear.sort_by_key(|&(_, cheapest)| OrderedFloat(-cheapest));
        let mut ledgers = vec![Ledger::default(); self.legs.len()];
        let mut surcharge = 0.0;
        for (need, _) in dear {
            paths.meter.spend(2 * self.work(need))?;
            let price = self
                .remedies(need)
                .map(|(leg, extra)| ledgers[leg].room(extra))
                .fold(f64::INFINITY, f64::min);
            if price > 0.0 {
                self.remedies(need)
                    .for_each(|(leg, extra)| ledgers[leg].charge(extra, price));
                surcharge += price;
            }
        }
        Ok(surcharge)
    }

    fn helpers(&self, need: Need) -> impl Iterator<Item = usize> {
        (0..self.legs.len()).filter(move |&leg| (self.may_meet)(need.leg, leg))
    }

    /// The cheapest remedy of each leg that has one, as `(leg, extra length)`.
    fn remedies(&self, need: Need) -> impl Iterator<Item = (usize, f64)> {
        let posts = self.problem.posts(need.arc);
        let nearest = move |leg: usize| {
            posts
                .iter()
                .map(|&post| self.legs[leg].detour(post))
                .fold(f64::INFINITY, f64::min)
        };
        std::iter::once((need.leg, need.dodge))
            .chain(self.helpers(need).map(move |leg| (leg, nearest(leg))))
    }
}

/// One leg's dual constraints: the prices of the needs that it can remedy within an extra length x sum to at most x.
///
/// The entries are `(extra length, price)`, ascending.
#[derive(Clone, Default)]
struct Ledger(smallvec::SmallVec<[(f64, f64); 4]>);

impl Ledger {
    /// The highest price for a need that this leg remedies at `extra`.
    fn room(&self, extra: f64) -> f64 {
        let (mut room, mut charged) = (extra, 0.0);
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
