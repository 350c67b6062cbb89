//! Turns the robots' progress into how far each may go.

use super::gate::Gate;
use super::plan::Plan;
use crate::error::{Error, Result};
use crate::scene::Scene;

/// Follows the robots of a plan with [gates](Gate), and tells each how far it may go.
///
/// Robots are numbered as the scene's starts are, and all distances are along a robot's own path.
/// A limit never falls, so one that is out of date is still safe.
///
/// ```
/// use discplan::{Gatekeeper, Options, Scene, Workspace, plan};
/// let (starts, goals) = ([[-2.0, 0.0], [0.0, -8.0]], [[2.0, 0.0], [0.0, 8.0]]);
/// let scene = Scene::new(Workspace::new(None, [])?, 0.5, starts, goals)?.with_labeled(true);
/// let mut keeper = Gatekeeper::new(&scene, &plan(&scene, &Options::new().with_gates(true))?)?;
/// // Robot 1 stops short of the crossing for as long as robot 0 has not cleared it.
/// assert!((keeper.limit(1) - 7.0).abs() < 1e-6);
/// assert_eq!(keeper.closed_gate(1).map(|gate| gate.robot), Some(0));
/// keeper.report(0, 3.5);
/// assert_eq!(keeper.limit(1), 16.0);
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Gatekeeper {
    robots: Vec<Progress>,
    /// By this much a report may fall short of a gate's `passes`, since it is a rounded sum.
    tolerance: f64,
}

#[derive(Debug, Clone, Default)]
struct Progress {
    distance: f64,
    length: f64,
    gates: Vec<Gate>,
    /// So many of the gates are known to be open.
    opened: usize,
}

impl Gatekeeper {
    /// A keeper with every robot at its start. A plan from elsewhere should first pass
    /// [`verify`](fn@crate::verify).
    ///
    /// # Errors
    /// [`Error::Invalid`] if the plan has no gates, or its robots are not those of the scene.
    pub fn new(scene: &Scene, plan: &Plan) -> Result<Self> {
        let count = scene.starts().len();
        let mut robots = Vec::new();
        for robot in plan.gated_robots_in_order(scene)? {
            let mut gates = robot.gates.clone().unwrap_or_default();
            if gates.iter().any(|gate| gate.robot >= count) {
                let cause = format!("robot {} waits for one that does not exist", robot.start);
                return Err(Error::invalid("plan", cause));
            }
            gates.sort_by(|a, b| a.at.total_cmp(&b.at));
            robots.push(Progress {
                length: robot.length(),
                gates,
                ..Progress::default()
            });
        }
        Ok(Self {
            robots,
            tolerance: 2.0 * scene.resolution(),
        })
    }

    /// Notes that `robot` has come `distance` along its path. Only its greatest report counts, so
    /// reports may come late and out of order. One that is not a number is ignored.
    ///
    /// # Panics
    /// If there is no such robot.
    pub fn report(&mut self, robot: usize, distance: f64) {
        let opened = self.open_gates(robot);
        let own = &mut self.robots[robot];
        own.distance = own.distance.max(distance);
        own.opened = opened;
    }

    /// How far `robot` may go: to its first closed gate, or else to the end of its path. It must
    /// always be able to stop there.
    ///
    /// # Panics
    /// If there is no such robot.
    pub fn limit(&self, robot: usize) -> f64 {
        let length = self.robots[robot].length;
        (self.closed_gate(robot)).map_or(length, |gate| gate.at.min(length))
    }

    /// The first closed gate of `robot`, which says whom it will wait for.
    ///
    /// # Panics
    /// If there is no such robot.
    pub fn closed_gate(&self, robot: usize) -> Option<Gate> {
        let gates = &self.robots[robot].gates;
        gates.get(self.open_gates(robot)).copied()
    }

    /// How many gates of `robot` come before its first closed one.
    fn open_gates(&self, robot: usize) -> usize {
        let is_open = |gate: &&Gate| {
            let other = &self.robots[gate.robot];
            other.distance + self.tolerance >= gate.passes.min(other.length)
        };
        let own = &self.robots[robot];
        own.opened + own.gates[own.opened..].iter().take_while(is_open).count()
    }
}
