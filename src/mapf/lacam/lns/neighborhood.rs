//! One iteration of the improvement: choose a few agents round a delayed one, and plan them again
//! one after another, with collisions forbidden.
//!
//! An agent's *delay* is the steps that its path takes beyond its shortest path.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use smallvec::SmallVec;

use super::path_table::PathTable;
use super::task::{Route, Task};
use crate::budget::{Budget, Rng};
use crate::mapf::lacam::distances::Distances;
use crate::mapf::lacam::network::Agent;

/// On a walk to the goal, meeting one more agent is as bad as this many steps of delay. Empirical.
const DELAY_PER_BLOCKER: u32 = 3;

/// The walk in search of nearby agents starts over after this many hops.
const HOPS_PER_WALK: u32 = 8;

/// The chance that a swap of goals may add two steps of distance, the least that it can on a grid.
const UPHILL_SWAP_CHANCE: f64 = 0.1;

/// The clock is read after a search that took more work than this.
const WORK_BEFORE_CHECK: u64 = 10_000;

/// Which agents join a delayed one: MAPF-LNS calls these destroy heuristics.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Selection {
    /// Those that are in the way of one quicker path for it. It plans first.
    Blockers,
    /// Those that are in the way of quicker paths for it, and for each other.
    MutualBlockers,
    /// Those that pass one spot of its path at about the same time.
    Nearby,
}

/// What new paths may and may not do.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rules {
    /// Whether any agent may take any goal.
    pub swaps_goals: bool,
    /// No path may be made to end after this step.
    pub max_makespan: u32,
}

type Agents = SmallVec<[Agent; 16]>;

/// The solution that an iteration starts from. It leaves the table as it found it.
pub(super) struct Replanner<'a, T> {
    pub table: &'a mut T,
    /// By agent.
    pub routes: &'a [Route],
    pub distances: &'a Distances<'a>,
    pub rules: Rules,
    /// An agent that is over the makespan of the rules, and must get within it.
    pub hurried: Option<Agent>,
    pub budget: &'a Budget,
    pub rng: Rng,
}

impl<T: PathTable> Replanner<'_, T> {
    /// Up to `size` agents round `delayed`, in the order in which they should plan.
    pub fn select(&mut self, delayed: Agent, selection: Selection, size: usize) -> Vec<Agent> {
        let mut group = vec![delayed];
        match selection {
            Selection::Blockers => self.add_blockers(delayed, &mut group),
            Selection::MutualBlockers => {
                for _ in 0..2 * size {
                    let member = group[self.rng.random_range(0..group.len())];
                    self.add_blockers(member, &mut group);
                    if group.len() >= size {
                        break;
                    }
                }
            }
            Selection::Nearby => self.add_nearby(delayed, size, &mut group),
        }
        group.truncate(size);

        let is_order_random = self.rng.random_bool(0.5);
        if selection == Selection::Blockers || self.hurried.is_some() {
            group[1..].shuffle(&mut self.rng);
        } else if is_order_random {
            group.shuffle(&mut self.rng);
        } else {
            // Roughly the shortest paths first: noise of up to a factor of two varies the order.
            group.sort_by_cached_key(|&agent| {
                let distance = self.routes[agent as usize].task.distance;
                distance.saturating_mul(self.rng.random_range(64..128))
            });
        }
        group
    }

    /// Walks from some point of the agent's path to its goal, sooner than the path gets there, and
    /// adds the agents that the walk collides with.
    fn add_blockers(&mut self, agent: Agent, group: &mut Vec<Agent>) {
        let route = &self.routes[agent as usize];
        let table = self.distances.table(route.task.goal);
        let step_delay = |from, to| 1 + table.delta(from, to);
        let last_shared_step = if self.rng.random_bool(0.5) {
            0
        } else {
            self.rng.random_range(0..route.path.len())
        };
        // The slack is the delay that the walk can still afford. It follows the path while it can.
        let mut slack = i64::from(route.delay()) - 1;
        let mut step = 0;
        for pair in route.path[..=last_shared_step].windows(2) {
            let delay = step_delay(pair[0], pair[1]);
            if delay > slack {
                break;
            }
            slack -= delay;
            step += 1;
        }

        // From there it aims at a random gain, and goes greedily round as many agents as it can.
        let mut slack = self.rng.random_range(0..=slack.max(0));
        let mut here = route.path[step as usize];
        let mut blockers = Agents::new();
        while here != table.goal {
            let mut best = (u32::MAX, here);
            for &to in self
                .distances
                .network
                .graph
                .neighbors(here)
                .iter()
                .chain([&here])
            {
                let delay = step_delay(here, to);
                if delay > slack {
                    continue;
                }
                let mut new_blockers = 0;
                self.table.move_collisions(here, to, step, |other| {
                    new_blockers +=
                        u32::from(!group.contains(&other) && !blockers.contains(&other));
                });
                let cost = DELAY_PER_BLOCKER * new_blockers + delay as u32;
                // The low byte breaks ties.
                best = best.min((cost << 8 | self.rng.random_range(0..256), to));
            }
            let (_, next) = best;
            self.table
                .move_collisions(here, next, step, |other| blockers.push(other));
            slack -= step_delay(here, next);
            here = next;
            step += 1;
        }

        // An agent cannot settle until the last other has passed its goal, so those come first.
        let mut at_goal = Agents::new();
        self.table
            .rest_collisions(here, step + slack as u32, |other| at_goal.push(other));
        for other in at_goal.into_iter().rev().chain(blockers) {
            if !group.contains(&other) {
                group.push(other);
            }
        }
    }

    /// Adds the agents that short random walks meet, from one random point of the agent's path.
    fn add_nearby(&mut self, agent: Agent, size: usize, group: &mut Vec<Agent>) {
        let graph = self.distances.network.graph;
        let path = &self.routes[agent as usize].path;
        let origin_step = self.rng.random_range(0..path.len());
        let origin = path[origin_step];
        let mut here = origin;
        for hop in 0..2 * size as u32 * HOPS_PER_WALK {
            // Each walk looks one step farther into the past and the future.
            let spread = 2 + hop / HOPS_PER_WALK;
            let offset = self.rng.random_range(0..=2 * spread);
            let step = (origin_step as u32 + offset).saturating_sub(spread);
            self.table.move_collisions(here, here, step, |other| {
                if !group.contains(&other) {
                    group.push(other);
                }
            });
            if group.len() >= size {
                break;
            }
            here = match graph.neighbors(here).choose(&mut self.rng) {
                Some(&next) if !(hop + 1).is_multiple_of(HOPS_PER_WALK) => next,
                _ => origin,
            };
        }
    }

    /// New routes for the group, if some are found that cost at most `tolerance` more than the old.
    pub fn replan(&mut self, group: &[Agent], tolerance: u32) -> Option<Vec<Route>> {
        let routes = self.routes;
        let old_routes = || group.iter().map(|&agent| &routes[agent as usize]);
        let mut tasks: Vec<Task> = old_routes().map(|route| route.task).collect();
        if self.rules.swaps_goals {
            self.swap_random_goals(&mut tasks);
        }
        let max_cost = old_routes().map(Route::cost).sum::<u32>() + tolerance;
        let max_delay = max_cost.checked_sub(tasks.iter().map(|task| task.distance).sum())?;

        for (&agent, route) in group.iter().zip(old_routes()) {
            self.table.remove(agent, &route.path);
        }
        let new_routes = self.plan_in_order(group, &tasks, max_delay);
        for (&agent, route) in group.iter().zip(&new_routes) {
            self.table.remove(agent, &route.path);
        }
        for (&agent, route) in group.iter().zip(old_routes()) {
            self.table.add(agent, &route.path);
        }
        (new_routes.len() == group.len()).then_some(new_routes)
    }

    /// Plans and reserves routes until one agent finds none within what is left of `max_delay`.
    /// That limit cuts most hopeless searches short.
    fn plan_in_order(&mut self, group: &[Agent], tasks: &[Task], max_delay: u32) -> Vec<Route> {
        let mut routes = Vec::new();
        let mut delay_left = max_delay;
        for (&agent, &task) in group.iter().zip(tasks) {
            let latest = (task.distance + delay_left).min(self.last_step(agent));
            let work_before = self.table.work();
            let found = self
                .table
                .find_path(task, latest, self.distances, &mut self.rng);
            let Some(path) = found else { break };
            delay_left -= task.delay(&path);
            self.table.add(agent, &path);
            routes.push(Route {
                task,
                path: path.into(),
            });
            if self.table.work() - work_before > WORK_BEFORE_CHECK && self.budget.check().is_err() {
                break;
            }
        }
        routes
    }

    /// The last step on which the new path of `agent` may end. One that is over the makespan that
    /// is aimed at may stay so, unless the iteration is meant to mend that.
    fn last_step(&self, agent: Agent) -> u32 {
        if self.hurried == Some(agent) {
            return self.rules.max_makespan;
        }
        self.rules
            .max_makespan
            .max(self.routes[agent as usize].cost())
    }

    /// Swaps the goals of random pairs, where that adds little or no distance.
    fn swap_random_goals(&mut self, tasks: &mut [Task]) {
        for _ in 0..self.rng.random_range(0..=2 * tasks.len()) {
            let a = self.rng.random_range(0..tasks.len());
            let b = self.rng.random_range(0..tasks.len());
            let Some((new_a, new_b)) = tasks[a].swap_goals(tasks[b], self.distances) else {
                continue;
            };
            let mut max_distance = tasks[a].distance + tasks[b].distance;
            if self.rng.random_bool(UPHILL_SWAP_CHANCE) {
                max_distance += 2;
            }
            if new_a.distance + new_b.distance <= max_distance
                && new_a.distance.max(new_b.distance) <= self.rules.max_makespan
            {
                tasks[a] = new_a;
                tasks[b] = new_b;
            }
        }
    }
}
