//! The drawing of a polygonal scene and its plan.

use super::drawing::{Claim, Drawing, MARGIN, Robot, Tone, excess, figure};
use super::svg::{Frame, PathData};
use crate::free_space::FreeSpace;
use crate::geometry::Bounds;
use crate::{Error, Guarantee, Obstacle, Plan, Point, Polygon, Result, Scene};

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
    let kind = if scene.is_labeled() {
        "labeled"
    } else {
        "unlabeled"
    };
    drawing.figures = vec![
        ("Robots", format!("{}, {kind}", scene.starts().len())),
        ("Radius", figure(scene.radius())),
    ];
    if let Some(plan) = plan {
        drawing.figures.extend([
            ("Total length", figure(plan.total_length)),
            ("Lower bound", figure(plan.lower_bound)),
            ("Makespan", figure(plan.makespan)),
            ("Solver", plan.solver.clone()),
        ]);
        drawing.guarantee = Some(claim(scene, plan));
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
            ring.curves()
                .iter()
                .fold(path.move_to(ring.from()), PathData::curve)
                .close();
        }
    }
    drawing.free_space = Some(path);
}

fn claim(scene: &Scene, plan: &Plan) -> Claim {
    let excess = excess("total length", plan.total_length, plan.lower_bound);
    match plan.guarantee {
        Guarantee::NearOptimal => {
            let most = figure(plan.lower_bound + scene.length_allowance());
            let detail = format!(
                "{excess} The guarantee is at most {most}: the bound plus 4 radii for each robot."
            );
            Claim {
                tone: Tone::Proved,
                headline: "Near-optimal",
                detail,
            }
        }
        Guarantee::None => Claim {
            tone: Tone::Plain,
            headline: "No guarantee of length",
            detail: excess,
        },
    }
}
