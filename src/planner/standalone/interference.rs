//! Which goals and starts lie in the way of which assigned paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;
use rand::RngExt;

use crate::Budget;
use crate::motion::Path;
use crate::scene::Scene;
use crate::shortest_path::Crowd;

/// A robot's assigned path, as far as interference goes.
#[derive(Debug, Clone, Default)]
struct Assigned {
    goal: usize,
    length: f64,
    /// The other goals that the path interferes with.
    goals_crossed: Vec<usize>,
    /// How many other robots stand on the path.
    blockers: usize,
    /// Rises with each new path, and so outdates what was noted about the last.
    version: u32,
}

/// Counts, for each goal, the other paths that interfere with it. Standalone goals are those at zero.
pub(crate) struct Interference {
    goals: Crowd,
    assigned: Vec<Assigned>,
    owners: Vec<Option<usize>>,
    crossings: Vec<i64>,
    /// For each robot, the paths that it stands on, each as its robot and version.
    stands_on: Vec<Vec<(usize, u32)>>,
    preference: Preference,
    candidates: BinaryHeap<Candidate>,
}

/// Which of several standalone goals comes first. Any choice keeps the guarantee; the makespan depends on it.
#[derive(Debug, Clone)]
pub(crate) enum Preference {
    /// 0-hops, which need no repair, and then long paths.
    ZeroHops,
    /// 1-hops, so that robots in front take over the far goals and need not be overtaken; then long paths.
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

/// A robot that could go next. Of those whose goals are equally in the way, the one with the highest rank does.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    crossings: Reverse<i64>,
    rank: (bool, OrderedFloat<f64>),
    robot: usize,
    version: u32,
}

impl Interference {
    /// No robot has a path yet. Each goal's count begins at its `handicap`.
    pub fn new(scene: &Scene, handicaps: Vec<i64>, preference: Preference) -> Self {
        let count = scene.goals().len();
        Self {
            goals: Crowd::at(scene.contact(), scene.goals()),
            assigned: vec![Assigned::default(); count],
            owners: vec![None; count],
            crossings: handicaps,
            stands_on: vec![Vec::new(); count],
            preference,
            candidates: BinaryHeap::new(),
        }
    }

    /// Replaces the path of `robot`.
    pub fn set_path(&mut self, robot: usize, goal: usize, path: &Path, standing: &Crowd) {
        self.withdraw(robot);
        let version = self.assigned[robot].version;
        let (mut goals_crossed, mut blockers) = (self.goals.along(path), standing.along(path));
        goals_crossed.retain(|&other| other != goal);
        blockers.retain(|&other| other != robot);
        goals_crossed
            .iter()
            .for_each(|&other| self.crossings[other] += 1);
        blockers
            .iter()
            .for_each(|&other| self.stands_on[other].push((robot, version)));
        self.assigned[robot] = Assigned {
            goal,
            length: path.length(),
            goals_crossed,
            blockers: blockers.len(),
            version,
        };
        self.owners[goal] = Some(robot);
        self.consider(robot);
    }

    /// Notes that `robot` has left the place where it stood, and has no path.
    pub fn depart(&mut self, robot: usize) {
        self.withdraw(robot);
        for (other, version) in std::mem::take(&mut self.stands_on[robot]) {
            if self.assigned[other].version == version {
                self.assigned[other].blockers -= 1;
                self.consider(other);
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
            if assigned.version == version && self.crossings[assigned.goal] == crossings {
                return Some((robot, crossings));
            } else if assigned.version == version && self.crossings[assigned.goal] > crossings {
                self.consider(robot);
            }
        }
    }

    fn withdraw(&mut self, robot: usize) {
        let assigned = &mut self.assigned[robot];
        assigned.version += 1;
        self.owners[assigned.goal].take_if(|owner| *owner == robot);
        for goal in std::mem::take(&mut assigned.goals_crossed) {
            self.crossings[goal] -= 1;
            if let Some(owner) = self.owners[goal] {
                self.consider(owner);
            }
        }
    }

    fn consider(&mut self, robot: usize) {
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
