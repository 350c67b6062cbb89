//! What robots drive by: gates, setpoints, CSV and VDA 5050 orders.

mod gates;
mod lateness;
mod orders;
mod setpoints;

use discplan::{Budget, Curve, Gate, Move, Plan, Point, Scene, Trajectory, Workspace, add_gates};

/// A robot that leaves at `t0` and runs through `corners` at speed 1.
fn run(robot: usize, t0: f64, corners: &[[f64; 2]]) -> Trajectory {
    let mut now = t0;
    let step = |ends: &[[f64; 2]]| {
        let line = Curve::segment(ends[0].into(), ends[1].into());
        now += line.length();
        Move::new(now - line.length(), now, line)
    };
    Trajectory::new(robot, robot, corners.windows(2).map(step).collect())
}

/// The open scene in which `robots` of radius 0.5 are a plan, and that plan.
fn in_the_open(robots: Vec<Trajectory>) -> (Scene, Plan) {
    let starts = robots.iter().map(|robot| robot.moves[0].curve.from());
    let goals = robots
        .iter()
        .filter_map(|robot| robot.position_at(f64::MAX));
    let goals: Vec<Point> = goals.collect();
    let scene = Scene::new(Workspace::new(None, []).unwrap(), 0.5, starts, goals).unwrap();
    (scene, Plan::new("test", robots))
}

fn gated(scene: &Scene, plan: Plan) -> Plan {
    add_gates(scene, plan, &Budget::new()).unwrap()
}

fn gates_of(plan: &Plan, robot: usize) -> &[Gate] {
    plan.robots[robot].gates.as_ref().unwrap()
}
