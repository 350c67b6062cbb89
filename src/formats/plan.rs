//! Plans as JSON. Numbers are written in full, so a plan that is read back is the same plan.

use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize, Serializer};

use super::{json, read_text};
use crate::{Curve, Error, Guarantee, Move, Plan, Point, Result, Trajectory};

const SOLVED: &str = "solved";

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a plan")]
struct PlanFile {
    version: Option<u32>,
    status: Option<String>,
    #[serde(default)]
    solver: String,
    guarantee: Option<String>,
    total_length: Option<f64>,
    lower_bound: Option<f64>,
    makespan: Option<f64>,
    robots: Vec<RobotEntry<Box<[CheckedMove]>>>,
}

#[derive(Serialize, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a robot with `start`, `goal` and `moves`"
)]
struct RobotEntry<Moves> {
    start: usize,
    goal: usize,
    moves: Moves,
}

#[derive(Serialize, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a move with `t0`, `t1`, `from` and `to`"
)]
struct MoveEntry {
    t0: f64,
    t1: f64,
    from: Point,
    to: Point,
    #[serde(skip_serializing_if = "Option::is_none")]
    center: Option<Point>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sweep: Option<f64>,
}

#[derive(Deserialize)]
#[serde(try_from = "MoveEntry")]
struct CheckedMove(Move);

impl TryFrom<MoveEntry> for CheckedMove {
    type Error = &'static str;

    fn try_from(
        MoveEntry {
            t0,
            t1,
            from,
            to,
            center,
            sweep,
        }: MoveEntry,
    ) -> Result<Self, Self::Error> {
        let curve = match (center, sweep) {
            (None, None) => Curve::Segment { from, to },
            (Some(center), Some(sweep)) => Curve::Arc {
                from,
                to,
                center,
                sweep,
            },
            _ => return Err("an arc needs both `center` and `sweep`"),
        };
        Ok(Self(Move::new(t0, t1, curve)))
    }
}

struct MoveList<'a>(&'a [Move]);

impl Serialize for MoveList<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|&Move { t0, t1, curve }| {
            let arc = match curve {
                Curve::Segment { .. } => None,
                Curve::Arc { center, sweep, .. } => Some((center, sweep)),
            };
            let (center, sweep) = arc.unzip();
            MoveEntry {
                t0,
                t1,
                from: curve.from(),
                to: curve.to(),
                center,
                sweep,
            }
        }))
    }
}

/// Reads a plan, from this crate or any other planner. It is not yet verified.
///
/// # Errors
/// If the file cannot be read or is not in the plan format.
pub fn read_plan(file: impl AsRef<Path>) -> Result<Plan> {
    parse_plan(&read_text(file.as_ref())?).map_err(|error| error.in_file(file))
}

/// Parses a plan. It is not yet verified, and totals that the text states are kept as stated.
///
/// # Errors
/// If the text is not in the plan format.
pub fn parse_plan(text: &str) -> Result<Plan> {
    let file: PlanFile = json::parse(text)?;
    json::ensure_version(file.version)?;
    if let Some(status) = file.status.filter(|status| status != SOLVED) {
        return Err(Error::invalid(
            "status",
            format!("expected \"{SOLVED}\", but found {status:?}"),
        ));
    }
    let trajectory = |RobotEntry { start, goal, moves }: RobotEntry<Box<[CheckedMove]>>| {
        Trajectory::new(
            start,
            goal,
            moves.into_iter().map(|CheckedMove(step)| step).collect(),
        )
    };
    let mut plan = Plan::new(
        file.solver,
        file.robots.into_iter().map(trajectory).collect(),
    );
    if let Some(name) = file.guarantee {
        let known = [Guarantee::NearOptimal, Guarantee::None]
            .into_iter()
            .find(|known| known.to_string() == name);
        plan.guarantee = known.ok_or_else(|| {
            Error::invalid(
                "guarantee",
                format!("expected \"near-optimal\" or \"none\", but found {name:?}"),
            )
        })?;
    }
    plan.total_length = file.total_length.unwrap_or(plan.total_length);
    plan.lower_bound = file.lower_bound.unwrap_or(plan.lower_bound);
    plan.makespan = file.makespan.unwrap_or(plan.makespan);
    Ok(plan)
}

/// Writes a plan, one robot to a line.
///
/// # Errors
/// If `out` fails.
pub fn write_plan(out: &mut dyn Write, plan: &Plan) -> io::Result<()> {
    json::write_opening(out)?;
    json::write_field(out, "status", SOLVED)?;
    json::write_field(out, "solver", &plan.solver)?;
    json::write_field(out, "guarantee", plan.guarantee.to_string())?;
    json::write_field(out, "total_length", plan.total_length)?;
    json::write_field(out, "lower_bound", plan.lower_bound)?;
    json::write_field(out, "makespan", plan.makespan)?;
    let robots = plan.robots.iter();
    let entries = robots.map(|robot| RobotEntry {
        start: robot.start,
        goal: robot.goal,
        moves: MoveList(&robot.moves),
    });
    json::write_lines(out, "robots", entries)?;
    json::write_closing(out)
}
