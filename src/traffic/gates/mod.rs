//! Gates, which keep a plan safe and free of deadlock however late any robot runs.
//!
//! Wherever the discs of two robots overlap on their paths, the one that the plan has there first
//! goes first. This is the action dependency graph of Hönig et al., "Persistent and Robust
//! Execution of MAPF Schedules in Warehouses" (2019), for continuous paths.
//!
//! | file | step |
//! |---|---|
//! | `sizes`, `pieces` | Cut the paths into short pieces, each of one size |
//! | `overlaps` | Finds where each piece overlaps those of robots that come before it |
//! | `stretches` | Divides each path into stretches, which a robot enters once they are clear |
//! | `deadlock` | Shortens the stretches of robots that would wait for each other |
//! | `reduction` | Leaves out the gates that others imply |

mod deadlock;
mod overlaps;
mod pieces;
mod reduction;
mod sizes;
mod stretches;

use rayon::prelude::*;

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::motion::{Gate, Trajectory};
use crate::scene::Scene;

/// Gives each of `robots` its gates, or gives up if the plan has none.
pub(crate) fn add(scene: &Scene, robots: &mut [Trajectory], budget: &Budget) -> Result<()> {
    let gates = derive(scene, robots, budget)?
        .ok_or_else(|| Error::GaveUp("the plan leaves the robots no slack for gates".into()))?;
    for (robot, own) in robots.iter_mut().zip(gates) {
        robot.gates = Some(own);
    }
    Ok(())
}

/// The gates of each of `robots`, which must be a valid plan for `scene`.
///
/// Where robots keep an eighth of a radius of slack, no gate delays a robot that is on time. With
/// less, a gate may hold it for about that distance. `None` means that no gates keep the plan's
/// order, as in a ring of robots that turns while they touch.
pub(crate) fn derive(
    scene: &Scene,
    robots: &[Trajectory],
    budget: &Budget,
) -> Result<Option<Vec<Vec<Gate>>>> {
    let paths = pieces::Paths::new(scene, robots);
    let routes = overlaps::find(&paths, budget)?;
    if routes.iter().any(|route| route.has_an_exposed_end()) {
        return Ok(None);
    }
    let mut stretches = routes
        .par_iter()
        .map(|route| stretches::divide(route, budget))
        .collect::<Result<Vec<_>>>()?;
    if !deadlock::resolve(&routes, &mut stretches, budget)? {
        return Ok(None);
    }
    let mut gates = reduction::needed_gates(&stretches, paths.padding);
    for gate in gates.iter_mut().flatten() {
        gate.robot = robots[gate.robot].start;
    }
    Ok(Some(gates))
}
