//! The drawing of a polygonal scene and its plan.

use std::ops::Add;

use super::caption::{Cost, Tone, Verdict, excess, figure, population};
use super::drawing::{Drawing, MARGIN, Robot};
use super::robots::Cast;
use super::svg::{Frame, PathData};
use crate::error::Result;
use crate::free_space::FreeSpace;
use crate::geometry::{Bounds, Point};
use crate::motion::{Guarantee, Plan, Trajectory};
use crate::scene::{Obstacle, Polygon, Scene};

pub(super) fn draw(scene: &Scene, plan: Option<&Plan>, y_down: bool) -> Result<Drawing> {
    // A plan from a file may lack its final turns.
    let completed = plan.map(|plan| plan.clone().in_scene(scene));
    let plan = completed.as_ref();
    let cast = Cast::of(scene, plan)?;
    let frame = Frame::new(bounds(scene, &cast.robots), MARGIN);
    let radii = scene.groups().iter().map(|group| group.model.radius);
    let smallest = radii.fold(f64::INFINITY, f64::min);
    let mut drawing = Drawing::new(
        if y_down { frame.with_y_down() } else { frame },
        smallest,
        cast.robots,
    );
    drawing.margin = scene.margin();
    drawing.spare_goals = cast.spare_goals;
    drawing.legend = cast.legend;
    drawing.is_paired = plan.is_some() || scene.is_labeled();
    drawing.shows_speed =
        (drawing.robots.iter()).any(|robot| robot.moves.iter().any(|step| step.speeds.is_some()));
    add_workspace(&mut drawing, scene);
    // That of the smallest robot holds every path.
    add_free_space(
        &mut drawing,
        &FreeSpace::for_radius(scene, smallest + scene.margin()),
    );
    let caption = &mut drawing.caption;
    caption.figures = figures(scene, smallest);
    if let Some(plan) = plan {
        if !plan.solver.is_empty() {
            caption.figures.push(("Solver", plan.solver.clone()));
        }
        caption.costs = costs(plan);
        caption.verdict = Some(verdict_if_valid(scene, plan));
    }
    Ok(drawing)
}

fn figures(scene: &Scene, smallest: f64) -> Vec<(&'static str, String)> {
    let count = scene.starts().len();
    let is_mixed = !scene.is_labeled() && scene.groups().iter().any(|group| group.labeled);
    let robots = if is_mixed {
        format!("{count}, some labeled")
    } else {
        population(count, scene.is_labeled())
    };
    let mut figures = vec![("Robots", robots)];
    if scene.goals().len() != count {
        figures.push(("Goals", scene.goals().len().to_string()));
    }
    figures.push(if smallest == scene.radius() {
        ("Radius", figure(smallest))
    } else {
        (
            "Radii",
            format!("{} to {}", figure(smallest), figure(scene.radius())),
        )
    });
    if scene.margin() > 0.0 {
        figures.push(("Margin", figure(scene.margin())));
    }
    figures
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
        .grown(2.0 * (scene.radius() + scene.margin()))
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
        Guarantee::None if !scene.is_plain() => {
            "Each robot keeps to its limits, and none ever overlaps another or a wall.".into()
        }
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
