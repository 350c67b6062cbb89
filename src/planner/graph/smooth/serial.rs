//! Turns steps that robots take together into legs that they drive one at a time.

use crate::geometry::Grid;
use crate::geometry::predicates::curve_near_point;
use crate::planner::schedule::{Leg, Sequence};
use crate::shortest_path::{Crowd, TangentGraph, Terminal};
use crate::{Budget, Curve, Error, Move, Path, Result, Scene, Trajectory};

/// A step that no order can take whole is cut into this many parts at most.
const MOST_PARTS: u32 = 64;

/// A robot, and the straight way that it takes next.
type Hop = (usize, Curve);

/// Legs for `robots`, whose moves are straight and share their times with those of the same step.
pub(crate) fn one_at_a_time(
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
    let (mut crowd, mut hops) = (Crowd::at(scene.contact(), scene.starts()), Vec::new());
    for step in moves.chunk_by(|a, b| a.1.t0 == b.1.t0) {
        budget.check()?;
        let mut parts = 1;
        while let Err((robot, hop)) = take_turns(step, parts, &mut crowd, &mut hops) {
            parts *= 2;
            if parts > MOST_PARTS {
                let place = hop.from();
                return Err(Error::GaveUp(format!(
                    "robot {robot} can leave {place:.3} only together with others"
                )));
            }
        }
    }
    Ok(Sequence {
        legs: gather(scene, graph, &hops, budget)?,
        goals: robots.iter().map(|robot| robot.goal).collect(),
    })
}

/// Takes a step in equal `parts`, each in an order that works. If there is none, nothing changes.
fn take_turns(
    step: &[(usize, Move)],
    parts: u32,
    crowd: &mut Crowd,
    hops: &mut Vec<Hop>,
) -> Result<(), Hop> {
    let before = hops.len();
    for part in 0..parts {
        let [begin, end] = [part, part + 1].map(|cut| f64::from(cut) / f64::from(parts));
        let mut waiting: Vec<Hop> = step
            .iter()
            .map(|(robot, step)| (*robot, step.curve.part(begin, end)))
            .collect();
        while let Some(&first) = waiting.first() {
            let count = waiting.len();
            waiting.retain(|&(robot, curve)| {
                let is_blocked = crowd.blockers(&curve).any(|(other, _)| other != robot);
                if !is_blocked {
                    shift(crowd, (robot, curve));
                    hops.push((robot, curve));
                }
                is_blocked
            });
            if waiting.len() == count {
                hops.drain(before..)
                    .rev()
                    .for_each(|(robot, curve)| shift(crowd, (robot, curve.reversed())));
                return Err(first);
            }
        }
    }
    Ok(())
}

fn shift(crowd: &mut Crowd, (robot, curve): Hop) {
    crowd.remove(robot, curve.from());
    crowd.add(robot, curve.to());
}

/// On its turn a robot takes many of its later hops at once, by a shortest path, if it is then in nobody's way.
fn gather(scene: &Scene, graph: &TangentGraph, hops: &[Hop], budget: &Budget) -> Result<Vec<Leg>> {
    let (gap, mut grid) = (scene.contact().robot_gap(), Grid::new(4.0 * scene.radius()));
    let mut turns = vec![Vec::new(); scene.starts().len()];
    for (turn, &(robot, curve)) in hops.iter().enumerate() {
        grid.insert(curve.from(), curve.to(), turn);
        turns[robot].push(turn);
    }
    let (mut crowd, mut taken) = (
        Crowd::at(scene.contact(), scene.starts()),
        vec![false; hops.len()],
    );
    let mut legs = Vec::new();
    for (turn, &(robot, hop)) in hops.iter().enumerate() {
        if taken[turn] {
            continue;
        }
        budget.report("taking turns", turn, hops.len())?;
        let (start, own) = (
            Terminal::new(hop.from()),
            &turns[robot][turns[robot].partition_point(|&own| own < turn)..],
        );
        crowd.remove(robot, hop.from());
        let (mut path, mut count) = (None, own.len());
        while count > 1 && path.is_none() {
            let end = hops[own[count - 1]].1.to();
            let is_passed = grid.near(end, end, gap).any(|other: usize| {
                let is_due = other < own[count - 1] && !taken[other] && hops[other].0 != robot;
                is_due && curve_near_point(&hops[other].1, end, gap)
            });
            if !is_passed && crowd.blockers(&Curve::segment(end, end)).next().is_none() {
                let length: f64 = own[..count].iter().map(|&own| hops[own].1.length()).sum();
                path = graph.route(&start, end, &crowd, length + scene.tolerance(), budget)?;
            }
            count -= if path.is_none() { count.div_ceil(4) } else { 0 };
        }
        let path = path.unwrap_or_else(|| Path::straight(hop.from(), hop.to()));
        own[..count].iter().for_each(|&own| taken[own] = true);
        crowd.add(robot, path.to());
        legs.push(Leg { robot, path });
    }
    Ok(legs)
}
