//! Plans as orders of VDA 5050, the interface between a fleet's controller and its mobile robots.

mod edges;
mod nurbs;

use std::io::{self, Write};

use serde_json::{Value, json};

use self::edges::{Edge, edges_of};
use self::nurbs::Nurbs;
use crate::error::Result;
use crate::geometry::{Curve, Point};
use crate::motion::{Plan, Trajectory};
use crate::scene::{Pose, RobotModel, Scene};

/// A plan knows no clock, and the same plan gives the same bytes.
const TIMESTAMP: &str = "1970-01-01T00:00:00.000Z";
/// What ROS calls the frame of its map.
const MAP_ID: &str = "map";

/// A version of VDA 5050.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vda5050 {
    /// Version 2.1.0.
    V2,
    /// Version 3.0.0.
    V3,
}

/// A plan with gates as one VDA 5050 order for each robot, in the order of the starts.
///
/// An order has a node at every joint of the path and at every gate, and its edges are the plan's
/// curves as exact NURBS. Only the part before the first gate is released. `docs/robots.md` tells
/// how a controller releases the rest.
///
/// ```
/// use discplan::formats::{Orders, Vda5050};
/// use discplan::{Options, Scene, Workspace, plan};
/// let scene = Scene::new(Workspace::new(None, [])?, 0.5, [[0.0, 0.0]], [[3.0, 4.0]])?;
/// let plan = plan(&scene, &Options::new().with_gates(true))?;
/// let mut text = Vec::new();
/// Orders::new(&scene, &plan, Vda5050::V3)?.write_json(&mut text)?;
/// let orders: serde_json::Value = serde_json::from_slice(&text)?;
/// assert_eq!(orders[0]["edges"][0]["length"], 5.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Orders<'a> {
    scene: &'a Scene,
    robots: Vec<&'a Trajectory>,
    version: Vda5050,
}

impl<'a> Orders<'a> {
    /// The orders of `plan`, which should have passed [`verify`](fn@crate::verify).
    ///
    /// # Errors
    /// [`Error::Invalid`](crate::Error::Invalid) if its robots are not those of the scene, or if
    /// it has no gates: an order has no times, so nothing else would keep the robots apart.
    pub fn new(scene: &'a Scene, plan: &'a Plan, version: Vda5050) -> Result<Self> {
        Ok(Self {
            scene,
            robots: plan.gated_robots_in_order(scene)?,
            version,
        })
    }

    /// Writes a JSON list, one order to a line.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"[")?;
        for (index, robot) in self.robots.iter().enumerate() {
            out.write_all(if index == 0 { b"\n  " } else { b",\n  " })?;
            out.write_all(&serde_json::to_vec(&self.order(robot))?)?;
        }
        out.write_all(b"\n]\n")
    }

    fn order(&self, robot: &Trajectory) -> Value {
        let scene = self.scene;
        let start = scene.start_pose(robot.start);
        let model = scene.model_of(robot.start);
        let edges = edges_of(robot, start.point, scene.resolution());
        let gates = robot.gates.iter().flatten();
        let first_gate = gates.map(|gate| gate.at).fold(f64::INFINITY, f64::min);
        let order_id = format!("{}-{:016x}", robot.start, fingerprint(robot));
        let node_id = |index: usize| format!("{order_id}-n{index}");

        let mut stops = vec![(start, 0.0)];
        stops.extend(edges.iter().map(|edge| (edge.curve.to().into(), edge.end)));
        if let Some(goal) = robot.taken_goal() {
            let last = &mut stops[edges.len()].0;
            last.heading = scene.goal_pose(goal).heading.or(last.heading);
        }
        let nodes = stops.iter().enumerate().map(|(index, &(pose, distance))| {
            json!({
                "nodeId": node_id(index),
                "sequenceId": 2 * index,
                "released": distance <= first_gate,
                "nodePosition": position(pose, model),
                "actions": [],
            })
        });
        let edges = edges.iter().enumerate().map(|(index, edge)| {
            let mut entry = json!({
                "edgeId": format!("{order_id}-e{index}"),
                "sequenceId": 2 * index + 1,
                "released": edge.end <= first_gate,
            });
            if self.version == Vda5050::V2 {
                entry["startNodeId"] = node_id(index).into();
                entry["endNodeId"] = node_id(index + 1).into();
            }
            self.describe_motion(&mut entry, edge, model);
            entry["actions"] = json!([]);
            entry
        });
        let group = &scene.groups()[scene.group_of(robot.start)];
        let name = scene.name_of(robot.start);
        json!({
            "headerId": 0,
            "timestamp": TIMESTAMP,
            "version": match self.version {
                Vda5050::V2 => "2.1.0",
                Vda5050::V3 => "3.0.0",
            },
            "manufacturer": group.name.as_deref().unwrap_or("discplan"),
            "serialNumber": name.map_or_else(|| robot.start.to_string(), String::from),
            "orderId": order_id,
            "orderUpdateId": 0,
            "nodes": nodes.collect::<Value>(),
            "edges": edges.collect::<Value>(),
        })
    }

    /// Adds to the `entry` of an edge its curve, and how the robot may drive it.
    fn describe_motion(&self, entry: &mut Value, edge: &Edge, model: RobotModel) {
        let speed_key = match self.version {
            Vda5050::V2 => "maxSpeed",
            Vda5050::V3 => "maximumSpeed",
        };
        entry[speed_key] = speed_limit(&edge.curve, model).into();
        if let Some(rate) = model.turn_rate {
            // It drives forwards, and at a corner turns on the node.
            entry["orientation"] = 0.0.into();
            entry["orientationType"] = "TANGENTIAL".into();
            match self.version {
                Vda5050::V2 => entry["rotationAllowed"] = false.into(),
                Vda5050::V3 => entry["reachOrientationBeforeEntering"] = true.into(),
            }
            entry["maxRotationSpeed"] = rate.into();
        }
        entry["length"] = (edge.end - edge.begin).into();
        entry["trajectory"] = json!(Nurbs::from(&edge.curve));
    }
}

fn position(pose: Pose, model: RobotModel) -> Value {
    let Point { x, y } = pose.point;
    let mut position = json!({"x": x, "y": y, "mapId": MAP_ID});
    // A heading binds only a robot with a turn rate.
    if let Some(direction) = model.turn_rate.and(pose.direction()) {
        position["theta"] = direction.angle().into();
    }
    position
}

/// The greatest speed at which a robot can keep to `curve`. The gates make the plan's own speeds
/// needless, and a late robot may catch up.
fn speed_limit(curve: &Curve, model: RobotModel) -> f64 {
    let Curve::Arc { from, center, .. } = *curve else {
        return model.speed;
    };
    let radius = from.distance(center);
    let by_acceleration = model.acceleration.map(|limit| (limit * radius).sqrt());
    let by_turn_rate = model.turn_rate.map(|rate| rate * radius);
    (by_acceleration.into_iter().chain(by_turn_rate)).fold(model.speed, f64::min)
}

/// The FNV-1a hash of a robot's path and gates. A robot drops an order whose id it has seen, so
/// another plan must give another id.
fn fingerprint(robot: &Trajectory) -> u64 {
    let moves = robot.moves.iter().flat_map(|step| {
        let [from, to] = [step.curve.from(), step.curve.to()];
        [step.t0, from.x, from.y, to.x, to.y, step.curve.length()]
    });
    let gates = robot.gates.iter().flatten().map(|gate| gate.at);
    let bytes = moves.chain(gates).flat_map(f64::to_le_bytes);
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}
