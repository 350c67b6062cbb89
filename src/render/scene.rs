//! The drawing of a polygonal scene and its plan.

use std::ops::Add;

use super::caption::{Cost, Tone, Verdict, excess, figure, population};
use super::drawing::{Drawing, MARGIN, Robot};
use super::svg::{Frame, PathData};
use crate::error::{Error, Result};
use crate::free_space::FreeSpace;
use crate::geometry::{Bounds, Point};
use crate::motion::{Guarantee, Plan, Trajectory};
use crate::scene::{Obstacle, Polygon, Scene};

pub(super) fn draw(scene: &Scene, plan: Option<&Plan>, y_down: bool) -> Result<Drawing> {
    let robots = plan.map_or_else(|| Ok(waiting(scene)), |plan| moving(scene, plan))?;
    let frame = Frame::new(bounds(scene, &robots), MARGIN);
    let mut drawing = Drawing::new(
        if y_down { frame.with_y_down() } else { frame },
        scene.radius(),
        robots,
    );
    drawing.is_paired = plan.is_some() || scene.is_labeled();
    add_workspace(&mut drawing, scene);
    add_free_space(&mut drawing, &FreeSpace::of(scene));
    let caption = &mut drawing.caption;
    caption.figures = vec![
        (
            "Robots",
            population(scene.starts().len(), scene.is_labeled()),
        ),
        ("Radius", figure(scene.radius())),
    ];
    if let Some(plan) = plan {
        if !plan.solver.is_empty() {
            caption.figures.push(("Solver", plan.solver.clone()));
        }
        caption.costs = costs(plan);
        caption.verdict = Some(verdict_if_valid(scene, plan));
    }
    Ok(drawing)
}

fn waiting(scene: &Scene) -> Vec<Robot> {
    let robot = |(index, (&start, &goal))| Robot {
        name: format!("Robot {index}"),
        start,
        goal,
        moves: Vec::new(),
    };
    scene
        .starts()
        .iter()
        .zip(scene.goals())
        .enumerate()
        .map(robot)
        .collect()
}

fn moving(scene: &Scene, plan: &Plan) -> Result<Vec<Robot>> {
    let count = scene.starts().len();
    if plan.robots.len() != count {
        return Err(Error::invalid(
            "robots",
            format!(
                "the plan has {}, but the scene has {count}",
                plan.robots.len()
            ),
        ));
    }
    let robots = plan.robots.iter().enumerate().map(|(index, robot)| {
        let find = |key: &str, positions: &[Point], wanted: usize| {
            let cause = || format!("there is no {key} {wanted}: the scene has {count}");
            positions
                .get(wanted)
                .copied()
                .ok_or_else(|| Error::invalid(format!("robots[{index}].{key}"), cause()))
        };
        Ok(Robot {
            name: format!("Robot {} → goal {}", robot.start, robot.goal),
            start: find("start", scene.starts(), robot.start)?,
            goal: find("goal", scene.goals(), robot.goal)?,
            moves: robot.moves.clone(),
        })
    });
    robots.collect()
}

/// The boundary, beyond which nothing matters, or else everything that there is.
fn bounds(scene: &Scene, robots: &[Robot]) -> Bounds {
    if let Some(boundary) = scene.workspace().boundary() {
        return Bounds::of(boundary.outer.iter().copied());
    }
    let ends = robots
        .iter()
        .flat_map(|robot| &robot.moves)
        .map(|step| step.curve.to());
    scene
        .bounds()
        .union(Bounds::of(ends))
        .grown(2.0 * scene.radius())
}

fn add_workspace(drawing: &mut Drawing, scene: &Scene) {
    if let Some(boundary) = scene.workspace().boundary() {
        drawing.floor = Some(rings(drawing.path(), &boundary.outer, &boundary.holes));
        // Most holes of a floor plan are pillars and walls, and should look like them.
        drawing.solids = boundary
            .holes
            .iter()
            .map(|hole| rings(drawing.path(), hole, &[]))
            .collect();
    }
    for obstacle in scene.workspace().obstacles() {
        match obstacle {
            Obstacle::Polygon(Polygon { outer, holes }) => {
                drawing.solids.push(rings(drawing.path(), outer, holes))
            }
            &Obstacle::Disc { center, radius } => {
                let mut disc = drawing.path();
                disc.circle(center, radius);
                drawing.solids.push(disc);
            }
            Obstacle::Wall(points) => {
                drawing.walls.polyline(points.iter().copied());
            }
        }
    }
}

fn rings(mut path: PathData, outer: &[Point], holes: &[Vec<Point>]) -> PathData {
    for ring in [outer].into_iter().chain(holes.iter().map(Vec::as_slice)) {
        path.polyline(ring.iter().copied()).close();
    }
    path
}

fn add_free_space(drawing: &mut Drawing, free_space: &FreeSpace) {
    let mut path = drawing.path();
    for component in free_space.components() {
        drawing.is_unbounded |= component.is_unbounded();
        for ring in component.loops() {
            path.move_to(ring.from());
            for curve in ring.curves() {
                path.curve(curve);
            }
            path.close();
        }
    }
    drawing.free_space = Some(path);
}

/// The costs are measured from the moves, so that they are true of a faulty plan too.
fn costs(plan: &Plan) -> Vec<Cost> {
    let length = plan
        .robots
        .iter()
        .map(Trajectory::length)
        .fold(0.0, f64::add);
    let arrivals = plan.robots.iter().map(Trajectory::arrival);
    let flowtime = arrivals.clone().fold(0.0, f64::add);
    let makespan = arrivals.fold(0.0, f64::max);
    vec![
        Cost::new("Length", length, plan.lower_bound),
        Cost::new("Flowtime", flowtime, plan.flowtime_bound),
        Cost::new("Makespan", makespan, plan.makespan_bound),
    ]
}

fn verdict_if_valid(scene: &Scene, plan: &Plan) -> Verdict {
    let detail = match plan.guarantee {
        Guarantee::NearOptimal => format!(
            "Near-optimal, with a length of at most {}: the bound plus 4 radii for each robot. {}",
            figure(plan.lower_bound + scene.length_allowance()),
            excess("length", plan.total_length, plan.lower_bound),
        ),
        Guarantee::None => {
            "Every robot reaches a goal, and none ever overlaps another or a wall.".into()
        }
    };
    Verdict {
        tone: Tone::Proved,
        headline: "Collision-free",
        detail,
    }
}
