//! Plans as JSON. Numbers are written in full, so a plan that is read back is the same plan.
//!
//! Unknown keys are skipped, so that other planners and later releases can add their own.

use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::file::read_text;
use super::json;
use crate::error::{Error, Result};
use crate::geometry::{Curve, Point};
use crate::motion::{Guarantee, Move, Plan, Trajectory};

const SOLVED: &str = "solved";

#[derive(Deserialize)]
#[serde(expecting = "a plan")]
struct PlanFile {
    version: Option<u32>,
    status: Option<String>,
    #[serde(default)]
    solver: String,
    guarantee: Option<String>,
    total_length: Option<f64>,
    lower_bound: Option<f64>,
    flowtime: Option<f64>,
    flowtime_bound: Option<f64>,
    makespan: Option<f64>,
    makespan_bound: Option<f64>,
    robots: Vec<RobotEntry<Box<[CheckedMove]>>>,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a robot with `start`, `goal` and `moves`")]
struct RobotEntry<Moves> {
    start: usize,
    goal: usize,
    moves: Moves,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a move with `t0`, `t1`, `from` and `to`")]
struct MoveEntry {
    t0: f64,
    t1: f64,
    from: Point,
    to: Point,
    #[serde(skip_serializing_if = "Option::is_none")]
    center: Option<Point>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sweep: Option<f64>,
    /// Keys that change the motion, so that skipping them would misread it.
    #[serde(rename = "centre", alias = "v0", alias = "v1")]
    #[serde(default, skip_serializing, deserialize_with = "refuse_key")]
    _refused: (),
}

fn refuse_key<'de, D: Deserializer<'de>>(_value: D) -> Result<(), D::Error> {
    Err(de::Error::custom(
        "a move has a constant speed, and is given by `t0`, `t1`, `from`, `to`, `center` and `sweep`",
    ))
}

impl From<&Move> for MoveEntry {
    fn from(step: &Move) -> Self {
        let (center, sweep) = match step.curve {
            Curve::Segment { .. } => (None, None),
            Curve::Arc { center, sweep, .. } => (Some(center), Some(sweep)),
        };
        Self {
            t0: step.t0,
            t1: step.t1,
            from: step.curve.from(),
            to: step.curve.to(),
            center,
            sweep,
            _refused: (),
        }
    }
}

/// A move that is converted while it is parsed, so that an error names its line.
#[derive(Deserialize)]
#[serde(try_from = "MoveEntry")]
struct CheckedMove(Move);

impl TryFrom<MoveEntry> for CheckedMove {
    type Error = &'static str;

    fn try_from(entry: MoveEntry) -> Result<Self, Self::Error> {
        let MoveEntry { from, to, .. } = entry;
        let curve = match (entry.center, entry.sweep) {
            (None, None) => Curve::Segment { from, to },
            (Some(center), Some(sweep)) => Curve::Arc {
                from,
                to,
                center,
                sweep,
            },
            _ => return Err("an arc needs both `center` and `sweep`"),
        };
        Ok(Self(Move::new(entry.t0, entry.t1, curve)))
    }
}

/// Moves that are written without being copied first.
struct MoveList<'a>(&'a [Move]);

impl Serialize for MoveList<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(MoveEntry::from))
    }
}

/// Reads a plan, from this crate or any other planner. It is not yet verified.
///
/// ```
/// let plan = discplan::formats::read_plan("tests/samples/plan-v1.json")?;
/// assert_eq!(plan.robots[0].moves.len(), 2);
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// If the file cannot be read or is not in the plan format.
pub fn read_plan(file: impl AsRef<Path>) -> Result<Plan> {
    parse_plan(&read_text(file.as_ref())?).map_err(|error| error.in_file(file))
}

/// Parses a plan. It is not yet verified, and figures that the text states are kept as stated.
///
/// ```
/// let text = r#"{"robots": [{"start": 0, "goal": 0, "moves": [
///     {"t0": 1, "t1": 6, "from": [0, 0], "to": [3, 4]}
/// ]}]}"#;
/// let plan = discplan::formats::parse_plan(text)?;
/// assert_eq!((plan.total_length, plan.makespan), (5.0, 6.0));
/// # Ok::<(), discplan::Error>(())
/// ```
///
/// # Errors
/// If the text is not in the plan format.
pub fn parse_plan(text: &str) -> Result<Plan> {
    let file: PlanFile = json::parse(text)?;
    json::ensure_version(file.version)?;
    if let Some(status) = file.status.filter(|status| status != SOLVED) {
        let cause = format!("expected \"{SOLVED}\", but found {status:?}");
        return Err(Error::invalid("status", cause));
    }
    let robots = file.robots.into_iter().map(|robot| {
        let moves = robot.moves.into_iter().map(|CheckedMove(step)| step);
        Trajectory::new(robot.start, robot.goal, moves.collect())
    });
    let mut plan = Plan::new(file.solver, robots.collect());
    if let Some(name) = file.guarantee {
        plan.guarantee = parse_guarantee(&name)?;
    }
    plan.total_length = file.total_length.unwrap_or(plan.total_length);
    plan.lower_bound = file.lower_bound.unwrap_or(plan.lower_bound);
    plan.flowtime = file.flowtime.unwrap_or(plan.flowtime);
    plan.flowtime_bound = file.flowtime_bound.unwrap_or(plan.flowtime_bound);
    plan.makespan = file.makespan.unwrap_or(plan.makespan);
    plan.makespan_bound = file.makespan_bound.unwrap_or(plan.makespan_bound);
    Ok(plan)
}

fn parse_guarantee(name: &str) -> Result<Guarantee> {
    [Guarantee::NearOptimal, Guarantee::None]
        .into_iter()
        .find(|known| known.to_string() == name)
        .ok_or_else(|| {
            let cause = format!("expected \"near-optimal\" or \"none\", but found {name:?}");
            Error::invalid("guarantee", cause)
        })
}

/// Writes a plan, one robot to a line.
///
/// ```
/// use discplan::formats::{parse_plan, read_plan, write_plan};
/// let plan = read_plan("tests/samples/plan-v1.json")?;
/// let mut text = Vec::new();
/// write_plan(&mut text, &plan)?;
/// assert_eq!(parse_plan(str::from_utf8(&text)?)?.robots, plan.robots);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    json::write_field(out, "flowtime", plan.flowtime)?;
    json::write_field(out, "flowtime_bound", plan.flowtime_bound)?;
    json::write_field(out, "makespan", plan.makespan)?;
    json::write_field(out, "makespan_bound", plan.makespan_bound)?;
    let entries = plan.robots.iter().map(|robot| RobotEntry {
        start: robot.start,
        goal: robot.goal,
        moves: MoveList(&robot.moves),
    });
    json::write_lines(out, "robots", entries)?;
    json::write_closing(out)
}
