//! VDA 5050 orders, read as a robot would read them.

use std::fs;

use discplan::formats::{Orders, Vda5050, read_scene};
use discplan::{
    Curve, Gatekeeper, Group, Move, Options, Plan, Point, RobotModel, Scene, Track, Trajectory,
    Workspace, plan,
};
use serde_json::Value;

use super::{gated, gates_of};
use crate::command::discplan;

fn orders_of(scene: &Scene, plan: &Plan, version: Vda5050) -> Vec<Value> {
    let mut text = Vec::new();
    let orders = Orders::new(scene, plan, version).unwrap();
    orders.write_json(&mut text).unwrap();
    serde_json::from_slice(&text).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn point(value: &Value) -> Point {
    Point::new(number(&value["x"]), number(&value["y"]))
}

/// The B-spline basis function, by the recursion of Cox and de Boor.
fn basis(knots: &[f64], degree: usize, u: f64) -> f64 {
    if degree == 0 {
        return f64::from(knots[0] <= u && u < knots[1]);
    }
    let ramp = |from: f64, to: f64| {
        if from == to {
            0.0
        } else {
            (u - from) / (to - from)
        }
    };
    ramp(knots[0], knots[degree]) * basis(knots, degree - 1, u)
        + ramp(knots[degree + 1], knots[1]) * basis(&knots[1..], degree - 1, u)
}

/// Points along a NURBS, from its beginning to its end.
fn points_on(nurbs: &Value, count: usize) -> Vec<Point> {
    let knots: Vec<f64> = list(&nurbs["knotVector"]).iter().map(number).collect();
    let controls = list(&nurbs["controlPoints"]);
    let degree = number(&nurbs["degree"]) as usize;
    assert_eq!(knots.len(), controls.len() + degree + 1);
    let point_at = |u: f64| {
        let mut sum = Point::default();
        let mut total = 0.0;
        for (index, control) in controls.iter().enumerate() {
            let weight = number(&control["weight"]) * basis(&knots[index..], degree, u);
            sum = sum + point(control) * weight;
            total += weight;
        }
        sum / total
    };
    let parameters = (0..=count).map(|index| (index as f64 / count as f64).min(1f64.next_down()));
    parameters.map(point_at).collect()
}

/// Holds the curves of `order` to the path of `robot`, and returns the distance of each node.
fn assert_follows(order: &Value, scene: &Scene, robot: &Trajectory) -> Vec<f64> {
    let track = Track::new(scene, robot).unwrap();
    let (nodes, edges) = (list(&order["nodes"]), list(&order["edges"]));
    assert_eq!(nodes.len(), edges.len() + 1);
    let mut distances = vec![0.0];
    for (index, edge) in edges.iter().enumerate() {
        let points = points_on(&edge["trajectory"], 40);
        assert!(points[0].distance(point(&nodes[index]["nodePosition"])) < 1e-9);
        assert!(points[40].distance(point(&nodes[index + 1]["nodePosition"])) < 1e-9);
        // Each point is on the path, at the distance to which the earlier ones have led.
        let mut along = distances[index];
        for pair in points.windows(2) {
            let chord = pair[0].distance(pair[1]);
            let place = |distance: f64| track.at_distance(distance).pose.point;
            along += chord;
            for _ in 0..4 {
                along += chord - place(along).distance(pair[0]);
            }
            assert!(place(along).distance(pair[1]) < 1e-6);
        }
        distances.push(distances[index] + number(&edge["length"]));
        assert!((along - distances[index + 1]).abs() < 1e-6);
        assert_eq!(edge["sequenceId"], 2 * index + 1);
        assert_eq!(nodes[index + 1]["sequenceId"], 2 * index + 2);
        assert_eq!(edge["released"], nodes[index + 1]["released"]);
    }
    assert!((distances[edges.len()] - track.length()).abs() < 1e-6);
    distances
}

#[test]
fn orders_follow_the_plan_and_can_be_released_node_by_node() {
    let scene = read_scene("data/grid.json").unwrap();
    let plan = plan(&scene, &Options::new().with_gates(true)).unwrap();
    let mut keeper = Gatekeeper::new(&scene, &plan).unwrap();
    let mut all_distances = Vec::new();
    for (order, robot) in orders_of(&scene, &plan, Vda5050::V2)
        .iter()
        .zip(&plan.robots)
    {
        let distances = assert_follows(order, &scene, robot);
        let gates = gates_of(&plan, robot.start);
        for gate in gates {
            assert!(
                distances
                    .iter()
                    .any(|node| (-1e-9..1e-6).contains(&(gate.at - node)))
            );
        }
        let first = gates.first().map_or(f64::MAX, |gate| gate.at);
        for (node, distance) in list(&order["nodes"]).iter().zip(&distances) {
            assert_eq!(node["released"], *distance <= first + 1e-12);
        }
        all_distances.push(distances);
    }

    // Robots that tell only their last node still all get through.
    let mut last_nodes = vec![0; all_distances.len()];
    loop {
        let before = last_nodes.clone();
        for (robot, distances) in all_distances.iter().enumerate() {
            let limit = keeper.limit(robot) + 1e-9;
            last_nodes[robot] = distances.partition_point(|&node| node <= limit) - 1;
            keeper.report(robot, distances[last_nodes[robot]]);
        }
        if last_nodes == before {
            break;
        }
    }
    assert_eq!(
        last_nodes,
        Vec::from_iter(all_distances.iter().map(|all| all.len() - 1))
    );
}

#[test]
fn an_order_has_its_robots_name_limits_and_headings() {
    // Most of a turn clockwise on a circle of radius 2, from (2, 0) heading south.
    let arc = Curve::arc(Point::new(2.0, 0.0), Point::default(), -5.0);
    let model = RobotModel::new(0.5).with_turn_rate(0.25);
    let goal = [arc.to().x, arc.to().y, 7.0];
    let tugs = Group::new(model, [[2.0, 0.0, -90f64.to_radians()]], [goal]);
    let tugs = tugs.with_name("Acme").with_robot_names(["T-1"]);
    let scene = Scene::of_groups(Workspace::new(None, []).unwrap(), [tugs]).unwrap();
    let robot = Trajectory::new(0, 0, vec![Move::new(0.0, 40.0, arc)]);
    let plan = Plan::for_scene(&scene, "test", vec![robot]);
    assert!(Orders::new(&scene, &plan, Vda5050::V2).is_err());
    let plan = gated(&scene, plan);
    for (version, speed_key) in [(Vda5050::V2, "maxSpeed"), (Vda5050::V3, "maximumSpeed")] {
        let order = &orders_of(&scene, &plan, version)[0];
        assert_follows(order, &scene, &plan.robots[0]);
        assert_eq!(
            [&order["manufacturer"], &order["serialNumber"]],
            ["Acme", "T-1"]
        );
        assert_eq!(order["edges"][0][speed_key], 0.5);
        let theta = number(&order["nodes"][1]["nodePosition"]["theta"]);
        assert!((theta - (7.0 - std::f64::consts::TAU)).abs() < 1e-12);
    }
}

#[test]
fn the_command_adds_the_gates_that_orders_need() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy("data/cross.json", folder.path().join("scene.json")).unwrap();
    let run = |arguments| discplan(folder.path(), arguments);
    assert_eq!(run("plan scene.json --sequential -o plan.json").0, 0);
    for arguments in [
        "plan scene.json --format vda5050-3 -o -",
        "convert scene.json plan.json --format vda5050",
    ] {
        let (code, text) = run(arguments);
        assert!(code == 0 && text.contains(r#""released":false"#), "{text}");
        assert_eq!(run(arguments).1, text);
    }
    assert_eq!(
        run("convert scene.json plan.json --gates -o gated.json").0,
        0
    );
    assert!(run("verify scene.json gated.json").1.contains("\ngates "));
    assert_eq!(run("convert scene.json --format vda5050").0, 2);
}
