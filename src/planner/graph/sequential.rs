//! Turns steps that robots take together into legs that they drive one at a time.

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::predicates::curve_near_point;
use crate::geometry::{Curve, Grid};
use crate::motion::{Move, Path, Trajectory};
use crate::planner::schedule::{Leg, Sequence};
use crate::scene::Scene;
use crate::shortest_path::{Crowd, TangentGraph, Terminal};

/// A step that no order can take whole is cut into this many parts at most.
const MOST_PARTS: u32 = 64;

/// A straight way that one robot takes while all others stand.
#[derive(Clone, Copy)]
struct Turn {
    robot: usize,
    curve: Curve,
}

/// Legs for `robots`, whose moves are straight and share their times with those of the same step.
pub(super) fn one_at_a_time(
    scene: &Scene,
    graph: &TangentGraph,
    robots: &[Trajectory],
    budget: &Budget,
) -> Result<Sequence> {
    let mut moves: Vec<(usize, Move)> = robots
        .iter()
        .flat_map(|robot| robot.moves.iter().map(|&step| (robot.start, step)))
        .collect();
    moves.sort_by(|a, b| a.1.t0.total_cmp(&b.1.t0));
    let mut crowd = Crowd::at(scene.contact(), scene.starts());
    let mut turns = Vec::new();
    for step in moves.chunk_by(|a, b| a.1.t0 == b.1.t0) {
        budget.check()?;
        let mut parts = 1;
        while let Err(blocked) = take_turns(step, parts, &mut crowd, &mut turns) {
            parts *= 2;
            if parts > MOST_PARTS {
                return Err(Error::GaveUp(format!(
                    "robot {} can leave {:.3} only together with others",
                    blocked.robot,
                    blocked.curve.from()
                )));
            }
        }
    }
    Ok(Sequence {
        legs: join_turns(scene, graph, &turns, budget)?,
        goals: robots.iter().map(|robot| robot.goal).collect(),
    })
}

/// Takes a step in equal `parts`, each in an order that works. If there is none, nothing changes,
/// and the error is a turn that is blocked.
fn take_turns(
    step: &[(usize, Move)],
    parts: u32,
    crowd: &mut Crowd,
    turns: &mut Vec<Turn>,
) -> Result<(), Turn> {
    let before = turns.len();
    for part in 0..parts {
        let [begin, end] = [part, part + 1].map(|cut| f64::from(cut) / f64::from(parts));
        let turn_of = |&(robot, step): &(usize, Move)| Turn {
            robot,
            curve: step.curve.part(begin, end),
        };
        let mut waiting: Vec<Turn> = step.iter().map(turn_of).collect();
        while let Some(&first) = waiting.first() {
            let mut blocked = Vec::new();
            for &turn in &waiting {
                if crowd
                    .blockers(&turn.curve)
                    .any(|(other, _)| other != turn.robot)
                {
                    blocked.push(turn);
                } else {
                    shift(crowd, turn.robot, turn.curve);
                    turns.push(turn);
                }
            }
            if blocked.len() == waiting.len() {
                for turn in turns.drain(before..).rev() {
                    shift(crowd, turn.robot, turn.curve.reversed());
                }
                return Err(first);
            }
            waiting = blocked;
        }
    }
    Ok(())
}

fn shift(crowd: &mut Crowd, robot: usize, curve: Curve) {
    crowd.remove(robot, curve.from());
    crowd.add(robot, curve.to());
}

/// On its turn a robot takes many of its later turns at once, by a shortest path, if it is then in
/// nobody's way.
fn join_turns(
    scene: &Scene,
    graph: &TangentGraph,
    turns: &[Turn],
    budget: &Budget,
) -> Result<Vec<Leg>> {
    let gap = scene.contact().robot_gap();
    let mut by_place = Grid::new(4.0 * scene.radius());
    let mut by_robot = vec![Vec::new(); scene.starts().len()];
    for (index, turn) in turns.iter().enumerate() {
        by_place.insert(turn.curve.from(), turn.curve.to(), index);
        by_robot[turn.robot].push(index);
    }
    let mut crowd = Crowd::at(scene.contact(), scene.starts());
    let mut is_taken = vec![false; turns.len()];
    let mut legs = Vec::new();
    for (index, &Turn { robot, curve }) in turns.iter().enumerate() {
        if is_taken[index] {
            continue;
        }
        budget.report("taking turns", index, turns.len())?;
        let start = Terminal::new(curve.from());
        let own = &by_robot[robot][by_robot[robot].partition_point(|&own| own < index)..];
        crowd.remove(robot, curve.from());
        let mut path = Path::straight(curve.from(), curve.to());
        let mut count = own.len();
        while count > 1 {
            let last = own[count - 1];
            let end = turns[last].curve.to();
            // Another robot may be due to pass there before this one was to arrive.
            let is_passed = by_place.near(end, end, gap).any(|other: usize| {
                let is_due = other < last && !is_taken[other] && turns[other].robot != robot;
                is_due && curve_near_point(&turns[other].curve, end, gap)
            });
            if !is_passed && crowd.blockers(&Curve::segment(end, end)).next().is_none() {
                let length: f64 = own[..count]
                    .iter()
                    .map(|&own| turns[own].curve.length())
                    .sum();
                let limit = length + scene.tolerance();
                if let Some(shortest) = graph.route(&start, end, &crowd, limit, budget)? {
                    path = shortest;
                    break;
                }
            }
            count -= count.div_ceil(4);
        }
        for &own in &own[..count] {
            is_taken[own] = true;
        }
        crowd.add(robot, path.to());
        legs.push(Leg { robot, path });
    }
    Ok(legs)
}
