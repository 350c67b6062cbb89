//! Which goals and starts lie in the way of which assigned paths.
//!
//! A path *interferes* with a goal if it comes within 2r of it, so that a robot parked there would
//! block it. The counts change with each path, and a heap finds the goal with the lowest. Entries
//! of the heap are never updated: a new one is pushed, and outdated ones are dropped at the top.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;
use rand::RngExt;

use crate::budget::Budget;
use crate::motion::Path;
use crate::scene::Scene;
use crate::shortest_path::Crowd;

/// A robot's assigned path, as far as interference goes.
#[derive(Debug, Clone, Default)]
struct PathRecord {
    goal: usize,
    length: f64,
    /// The other goals that the path interferes with.
    goals_crossed: Vec<usize>,
    /// How many other robots stand on the path.
    blockers: usize,
    /// Rises with each new path, and so outdates what was noted about the last.
    version: u32,
}

/// Counts, for each goal, the other paths that interfere with it. A standalone goal has none.
pub(crate) struct Interference {
    goals: Crowd,
    assigned: Vec<PathRecord>,
    /// For each goal, the robot whose path leads there.
    owners: Vec<Option<usize>>,
    /// For each goal, its bias plus the number of paths that interfere with it.
    crossings: Vec<i64>,
    /// For each robot, the paths that it stands on, each as its robot and version.
    stands_on: Vec<Vec<(usize, u32)>>,
    preference: Preference,
    candidates: BinaryHeap<Candidate>,
}

/// Which of several standalone goals comes first. Any choice keeps the guarantee, but the makespan
/// depends on it.
#[derive(Debug, Clone)]
pub(crate) enum Preference {
    /// 0-hops, which need no repair, and then long paths.
    ZeroHops,
    /// 1-hops, so that robots in front take over the far goals and need not be overtaken, and then
    /// long paths.
    OneHops,
    /// A rank for each goal.
    Ranked(Vec<f64>),
}

impl Preference {
    /// Another preference for each `variant`, the likeliest first.
    pub fn variant(variant: u64, goals: usize, budget: &Budget) -> Self {
        let mut rng = budget.rng(variant);
        match variant {
            0 => Self::ZeroHops,
            1 => Self::OneHops,
            _ => Self::Ranked((0..goals).map(|_| rng.random()).collect()),
        }
    }
}

/// A robot that could go next. Of those whose goals are equally in the way, the one with the
/// highest rank does.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    crossings: Reverse<i64>,
    rank: (bool, OrderedFloat<f64>),
    robot: usize,
    version: u32,
}

impl Interference {
    /// No robot has a path yet. Each goal's count begins at its bias, so one with a lower bias
    /// tends to come sooner.
    pub fn new(scene: &Scene, biases: Vec<i64>, preference: Preference) -> Self {
        let count = scene.goals().len();
        Self {
            goals: Crowd::at(scene.contact(), scene.goals()),
            assigned: vec![PathRecord::default(); count],
            owners: vec![None; count],
            crossings: biases,
            stands_on: vec![Vec::new(); count],
            preference,
            candidates: BinaryHeap::new(),
        }
    }

    /// Replaces the path of `robot`.
    pub fn set_path(&mut self, robot: usize, goal: usize, path: &Path, standing: &Crowd) {
        self.withdraw(robot);
        let version = self.assigned[robot].version;
        let mut goals_crossed = self.goals.along(path);
        goals_crossed.retain(|&other| other != goal);
        for &other in &goals_crossed {
            self.crossings[other] += 1;
        }
        let mut blockers = standing.along(path);
        blockers.retain(|&other| other != robot);
        for &other in &blockers {
            self.stands_on[other].push((robot, version));
        }
        self.assigned[robot] = PathRecord {
            goal,
            length: path.length(),
            goals_crossed,
            blockers: blockers.len(),
            version,
        };
        self.owners[goal] = Some(robot);
        self.enqueue(robot);
    }

    /// Notes that `robot` has left the place where it stood, and has no path.
    pub fn depart(&mut self, robot: usize) {
        self.withdraw(robot);
        for (other, version) in std::mem::take(&mut self.stands_on[robot]) {
            if self.assigned[other].version == version {
                self.assigned[other].blockers -= 1;
                self.enqueue(other);
            }
        }
    }

    /// The robot whose goal the fewest other paths interfere with, and that count.
    pub fn least_in_the_way(&mut self) -> Option<(usize, i64)> {
        loop {
            let Candidate {
                crossings: Reverse(crossings),
                robot,
                version,
                ..
            } = self.candidates.pop()?;
            let assigned = &self.assigned[robot];
            if assigned.version != version {
                continue;
            }
            // A count that falls gets a new entry at once, but one that rises only here.
            match self.crossings[assigned.goal].cmp(&crossings) {
                Ordering::Equal => return Some((robot, crossings)),
                Ordering::Greater => self.enqueue(robot),
                Ordering::Less => {}
            }
        }
    }

    /// Takes the path of `robot` out of the counts.
    fn withdraw(&mut self, robot: usize) {
        let assigned = &mut self.assigned[robot];
        assigned.version += 1;
        self.owners[assigned.goal].take_if(|owner| *owner == robot);
        for goal in std::mem::take(&mut assigned.goals_crossed) {
            self.crossings[goal] -= 1;
            if let Some(owner) = self.owners[goal] {
                self.enqueue(owner);
            }
        }
    }

    fn enqueue(&mut self, robot: usize) {
        let assigned = &self.assigned[robot];
        self.candidates.push(Candidate {
            crossings: Reverse(self.crossings[assigned.goal]),
            rank: match &self.preference {
                Preference::ZeroHops => (assigned.blockers == 0, OrderedFloat(assigned.length)),
                Preference::OneHops => (assigned.blockers > 0, OrderedFloat(assigned.length)),
                Preference::Ranked(ranks) => (false, OrderedFloat(ranks[assigned.goal])),
            },
            robot,
            version: assigned.version,
        });
    }
}
