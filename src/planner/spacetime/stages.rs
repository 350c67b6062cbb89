//! The planner's stages, each of which spends effort and may offer a better plan.

use std::sync::Arc;

use super::bands::{self, Bands};
use super::effort::{Effort, USUAL_WORK};
use super::incumbent::Incumbent;
use super::lns::Lns;
use super::negotiation::{Negotiation, Terms};
use super::priority;
use super::problem::Problem;
use super::roadmap::Roadmap;
use super::route::{Route, Routes};
use super::shortcuts::straighten_all;
use super::solution::Solution;
use super::workers::Workers;
use crate::budget::{Budget, Rng};
use crate::error::Result;
use crate::geometry::Point;
use crate::planner::options::Objective;

/// The rounds of each pass of the bands: the fewest that are of use, and the most that pay.
const FEWEST_ROUNDS: u64 = 16;
const MOST_ROUNDS: u64 = 48;
/// Coming to rest makes the bands' work this many times that of their rounds.
const WITH_REST: f64 = 1.4;
/// Bands that still overlap by this many radii after the coarse pass have jammed.
const JAMMED: f64 = 0.6;
/// A plan that the bands have made is tight, so a robot that pushed into it would displace several.
/// At this price it waits for a gap instead.
const REPAIR: Terms = Terms {
    price: 400.0,
    greed: 1.0,
    patience: 10,
    most_work: 30_000_000,
    couples: false,
    branches: true,
};
/// Unless there is a time to fill, a plan within this factor of its bound is good enough.
const GOOD_ENOUGH: f64 = 1.003;
/// A stint of polishing is this much work for each robot, of 200 at most.
const STINT_WORK: u64 = 100_000;

pub(super) struct Stages<'a> {
    pub problem: &'a Problem<'a>,
    pub objective: Objective,
    pub budget: Budget,
    pub effort: Effort,
    pub best: Incumbent,
    pub rng: Rng,
    /// The robots that still collided when the last draft ended.
    pub stuck: Vec<usize>,
    /// The collisions of the shortest paths, for each radius of their length.
    pub congestion: f64,
    /// The work by which a first plan is aimed for, however much time there is to improve it.
    pub first_plan_work: u64,
    workers: Workers,
    bands: Option<Bands<'a>>,
}

impl<'a> Stages<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        best: Incumbent,
        effort: Effort,
        rng: Rng,
        budget: &Budget,
    ) -> Self {
        Self {
            problem,
            objective: best.objective,
            budget: budget.clone(),
            effort,
            best,
            rng,
            stuck: Vec::new(),
            congestion: 0.0,
            first_plan_work: USUAL_WORK,
            workers: Workers::default(),
            bands: None,
        }
    }

    pub fn has_plan(&self) -> bool {
        self.best.routes().is_some()
    }

    /// Whether the plan is so near its bound that more effort is not worth the wait.
    pub fn is_good_enough(&self) -> bool {
        let optimal = 1.0 + 1e-9;
        self.best.ratio()
            < if self.effort.is_timed() {
                optimal
            } else {
                GOOD_ENOUGH
            }
    }

    /// A roadmap that is fine where the shortest paths collide. If none do, and no other
    /// paths can be quicker, they are the plan.
    pub fn roadmap_unless_trivial(&mut self, refinements: u32) -> Result<Option<Roadmap>> {
        let ideal = Solution::new(self.problem, Route::all_shortest(self.problem));
        let collisions = ideal.collisions(&self.budget)?;
        if collisions.is_empty() {
            self.best.offer(ideal.routes(), &self.budget)?;
            if self.problem.is_geometric() || self.is_good_enough() {
                return Ok(None);
            }
        }
        let radii: f64 = (self.problem.robots.iter().zip(&*self.problem.assigned))
            .map(|(robot, own)| own.path.length() / robot.parked_radius)
            .sum();
        self.congestion = collisions.len() as f64 / radii;
        let mut sites: Vec<Point> = (self.problem.assigned.iter())
            .flat_map(|own| [own.path.from(), own.path.to()])
            .collect();
        sites.extend(collisions);
        let roadmap = Roadmap::new(self.problem, &sites, refinements, &self.budget)?;
        self.effort.spend(roadmap.work());
        Ok(Some(roadmap))
    }

    /// Negotiates routes for robots that are shrunken to `share` of their radius. Some may still
    /// collide even so, and are listed in [`stuck`](Self::stuck).
    pub fn draft(&mut self, share: f64, terms: Terms, roadmap: &Roadmap) -> Result<Routes> {
        let problem = self.problem.shrunken(share);
        let mut solution = Solution::new(&problem, Route::all_shortest(&problem));
        let mut negotiation = Negotiation::new(&mut solution, roadmap, &self.workers, terms);
        if self.objective == Objective::Makespan {
            negotiation.favor_long_trips();
        }
        negotiation.plan_afresh(&priority::order(&problem, self.objective), &self.budget)?;
        self.stuck = negotiation.settle(&mut self.rng, &self.budget)?;
        // Only now is it known who comes late.
        if problem.has_teams() {
            negotiation.trade_goals(&self.budget)?;
            self.stuck = negotiation.settle(&mut self.rng, &self.budget)?;
        }
        self.effort.spend(negotiation.work);
        Ok(solution.routes().to_vec())
    }

    /// Whether the effort that is left allows bands that take `stretch` times as long as `routes`.
    pub fn can_tighten(&self, routes: &[Arc<Route>], stretch: f64) -> bool {
        self.affordable_rounds(routes, stretch)
            .is_some_and(|rounds| rounds >= FEWEST_ROUNDS)
    }

    /// `None` if the bands do not suit the robots, or would not fit into the memory.
    fn affordable_rounds(&self, routes: &[Arc<Route>], stretch: f64) -> Option<u64> {
        let per_round = bands::work_per_round(self.problem, routes, self.budget.memory_limit())?;
        let left = if self.has_plan() {
            self.effort.left()
        } else {
            self.first_plan_work.saturating_sub(self.effort.done())
        };
        Some((left as f64 / (stretch * per_round)) as u64)
    }

    /// Makes a plan of `draft` with the elastic bands, and offers it if it is valid.
    pub fn tighten(&mut self, draft: &[Arc<Route>], roadmap: &Roadmap) -> Result<()> {
        let Some(rounds) = self.affordable_rounds(draft, WITH_REST) else {
            return Ok(());
        };
        let rounds = rounds.clamp(FEWEST_ROUNDS, MOST_ROUNDS) as usize;
        let bands = self
            .bands
            .get_or_insert_with(|| Bands::new(self.problem, self.objective));
        let (sketch, overlap) = bands.shape(draft, rounds, &self.budget)?;
        // The fine pass seldom gains on the coarse one, which still cheats a little.
        let is_promising = overlap < JAMMED && self.best.ratio_of(&sketch) < self.best.ratio();
        let routes = is_promising
            .then(|| bands.refine(&sketch, rounds, &self.budget))
            .transpose()?;
        self.effort.spend(std::mem::take(&mut bands.work));
        routes.map_or(Ok(()), |routes| self.repair(routes, roadmap))
    }

    /// Resolves the few collisions of `routes`, with walls too, and offers the plan if it can.
    pub fn repair(&mut self, routes: Routes, roadmap: &Roadmap) -> Result<()> {
        let problem = self.problem;
        let is_in_wall = |robot: usize, route: &Route| {
            let agent = problem.agent(robot, route.goal);
            !(route.moves.iter()).all(|step| agent.clears_walls(&step.curve))
        };
        let in_walls: Vec<usize> = (0..routes.len())
            .filter(|&robot| is_in_wall(robot, &routes[robot]))
            .collect();
        let mut solution = Solution::new(self.problem, routes);
        let mut negotiation = Negotiation::new(&mut solution, roadmap, &self.workers, REPAIR);
        for &robot in &in_walls {
            self.budget.check()?;
            negotiation.replan(&[robot]);
        }
        let colliding = negotiation.settle(&mut self.rng, &self.budget)?;
        self.effort.spend(negotiation.work);
        // A robot for which no route was found still has the one in the wall.
        let is_valid = colliding.is_empty()
            && !in_walls
                .iter()
                .any(|&robot| is_in_wall(robot, &solution.routes()[robot]));
        if is_valid {
            self.accept(solution)?;
        }
        Ok(())
    }

    /// Offers the valid `solution`, at once and then straightened, and returns the latter.
    pub fn accept(&mut self, mut solution: Solution) -> Result<Routes> {
        self.best.offer(solution.routes(), &self.budget)?;
        self.effort
            .spend(straighten_all(&mut solution, &self.workers, &self.budget)?);
        self.best.offer(solution.routes(), &self.budget)?;
        Ok(solution.routes().to_vec())
    }

    /// Improves the plan by large-neighbourhood search, with the effort that is left or for the
    /// budget's iterations. It ends sooner if a stint lowers the ratio by less than `least_gain`.
    pub fn polish(&mut self, roadmap: &Roadmap, least_gain: f64) -> Result<()> {
        let Some(routes) = self.best.routes() else {
            return Ok(());
        };
        let mut solution = Solution::new(self.problem, routes.to_vec());
        let mut lns = Lns::new(self.problem, roadmap, self.objective, &self.workers);
        let iterations = self.budget.iterations().filter(|_| !self.effort.is_timed());
        let stint = STINT_WORK * self.problem.robots.len().min(200) as u64;
        let mut work_then = self.effort.done();
        let mut ratio_then = self.best.ratio();
        while !self.is_good_enough()
            && iterations.map_or(self.effort.left() > 0, |most| lns.attempts < most)
        {
            let Some(work) = lns.run_batch(&mut solution, &mut self.rng) else {
                break;
            };
            self.effort.spend(work);
            self.best.offer(solution.routes(), &self.budget)?;
            if iterations.is_none() && self.effort.done() > work_then + stint {
                if ratio_then - self.best.ratio() < least_gain {
                    break;
                }
                work_then = self.effort.done();
                ratio_then = self.best.ratio();
            }
        }
        let best = self.best.routes().unwrap_or_default().to_vec();
        self.accept(Solution::new(self.problem, best)).map(drop)
    }
}
