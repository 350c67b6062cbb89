//! Which robots, and which places, a failure to plan is about.

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::free_space::FreeSpace;
use crate::geometry::Point;
use crate::lower_bound::AssignedPath;
use crate::motion::Failure;
use crate::scene::{Position, Scene, Separation};
use crate::shortest_path::{Crowd, TangentGraph, Terminal};

/// The most robots that a message names.
const NAMED: usize = 5;
/// If no robot is known to be stuck, the paths of so many are searched for the tightest place.
const SUSPECTS: usize = 200;

/// Adds to an error of the assignment the robots that the walls keep from their goals.
pub(super) fn unassignable(
    error: Error,
    scene: &Scene,
    graph: &TangentGraph,
    budget: &Budget,
) -> Failure {
    let mut failure = Failure::from(error);
    if matches!(failure.error, Error::NoSolution(_)) {
        // The proof stands even if there is no time left to say where.
        failure.robots = cut_off_robots(scene, graph, budget).unwrap_or_default();
        for &robot in &failure.robots {
            failure.places.push(scene.starts()[robot]);
            if scene.is_labeled() {
                failure.places.push(scene.goals()[robot]);
            }
        }
    }
    failure
}

/// Labeled robots whose goal is in another region of the free space, or unlabeled ones whose region
/// has more starts than goals.
fn cut_off_robots(scene: &Scene, graph: &TangentGraph, budget: &Budget) -> Result<Vec<usize>> {
    let count = scene.starts().len();
    let points = scene.starts().iter().chain(scene.goals());
    let terminals: Vec<Terminal> = points.map(|&point| Terminal::new(point)).collect();
    let regions = graph.regions(&terminals.iter().collect::<Vec<_>>(), budget)?;
    let (of_start, of_goal) = regions.split_at(count);
    let mut surplus = vec![0i64; regions.len()];
    for (&start, &goal) in of_start.iter().zip(of_goal) {
        surplus[start] += 1;
        surplus[goal] -= 1;
    }
    let is_cut_off = |&robot: &usize| {
        if scene.is_labeled() {
            of_start[robot] != of_goal[robot]
        } else {
            surplus[of_start[robot]] > 0
        }
    };
    Ok((0..count).filter(is_cut_off).collect())
}

/// Why the standalone-goal planner does not take `scene`, with the positions that are to blame.
pub(super) fn not_separated(scene: &Scene, separation: &Separation) -> Failure {
    if scene.is_labeled() {
        let reason = "the standalone-goal planner takes only unlabeled scenes";
        return Error::GaveUp(reason.into()).into();
    }
    let mut failure = Failure::from(Error::GaveUp(format!("the scene is {separation}")));
    for violation in &separation.violations {
        match violation.position {
            Position::Start(robot) => {
                failure.robots.push(robot);
                failure.places.push(scene.starts()[robot]);
            }
            Position::Goal(goal) => failure.places.push(scene.goals()[goal]),
        }
    }
    // A start may be too near both a robot and a wall.
    failure.robots.dedup();
    failure.places.dedup();
    failure
}

/// Adds to a solver's reason for giving up who is `stuck`, if it knows, and the tightest place
/// where another robot's start or goal is on the first one's way.
pub(super) fn stuck(
    error: Error,
    stuck: &[usize],
    scene: &Scene,
    assigned: &[AssignedPath],
) -> Failure {
    let Error::GaveUp(mut message) = error else {
        return error.into();
    };
    let mut robots = stuck.to_vec();
    let mut places = Vec::new();
    if !stuck.is_empty() {
        message += &format!("; stuck: {}", names(stuck));
    }
    let suspects = match stuck.first() {
        Some(&first) => first..first + 1,
        None => 0..assigned.len().min(SUSPECTS),
    };
    if let Some(Blockage {
        robot,
        blocker,
        place,
    }) = tightest(suspects, scene, assigned)
    {
        message += &format!(
            "; the tightest place is {place:.3}, where robot {blocker} is in the way of robot {robot}"
        );
        places.push(place);
        if robots.is_empty() {
            robots = vec![robot, blocker];
        }
    } else if let Some(&robot) = stuck.first() {
        let start = scene.starts()[robot];
        message += &format!("; robot {robot} found no way from {start:.3}");
        places.push(start);
    }
    Failure {
        error: Error::GaveUp(message),
        robots,
        places,
    }
}

fn names(robots: &[usize]) -> String {
    let named = robots.iter().take(NAMED);
    let names: Vec<String> = named.map(|robot| format!("robot {robot}")).collect();
    match robots.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// The start or goal of `blocker`, which lies on the shortest path of `robot`.
struct Blockage {
    robot: usize,
    blocker: usize,
    place: Point,
}

/// Of the blockages on the paths of `suspects`, the one that is nearest to a wall.
fn tightest(
    suspects: impl Iterator<Item = usize>,
    scene: &Scene,
    assigned: &[AssignedPath],
) -> Option<Blockage> {
    // Robot i has the ends 2i and 2i + 1.
    let ends = assigned
        .iter()
        .flat_map(|own| [own.path.from(), own.path.to()]);
    let ends: Vec<Point> = ends.collect();
    let crowd = Crowd::at(scene.contact(), &ends);
    let space = FreeSpace::of(scene);
    let mut blockages = Vec::new();
    for robot in suspects {
        for end in crowd.along(&assigned[robot].path) {
            let blocker = end / 2;
            let place = ends[end];
            if blocker != robot {
                blockages.push((
                    space.clearance(place),
                    Blockage {
                        robot,
                        blocker,
                        place,
                    },
                ));
            }
        }
    }
    let tightest = blockages.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
    tightest.map(|(_, blockage)| blockage)
}
