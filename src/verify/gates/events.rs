//! The partial order that gates put on events along the robots' paths.

use std::ops::Range;

use crate::motion::Plan;
use crate::scene::Scene;
use crate::verify::fault::{Fault, FaultKind, legible};
use crate::verify::rounding::RELATIVE;

/// One pass over the events serves this many robots, whose entries fill a cache line.
pub(super) const LANES: usize = 16;

/// What a robot does at an event. At one distance, they happen in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Start,
    /// It comes to the `passes` of the gate with this number.
    Open(usize),
    /// It goes beyond the `at` of the gate with this number.
    Enter(usize),
    Finish,
}

/// The events of all robots. They are numbered robot by robot, and along each path.
pub(super) struct Events {
    kinds: Vec<Kind>,
    distances: Vec<f64>,
    /// The number of each robot's first event, and the count of all.
    firsts: Vec<usize>,
    /// For each gate, the event that opens it and the one that enters it.
    gates: Vec<[usize; 2]>,
    /// All events, each after those that it must wait for.
    order: Vec<usize>,
}

impl Events {
    /// The events of `plan`, unless a gate is malformed or robots would wait for ever.
    pub fn new(scene: &Scene, plan: &Plan) -> Result<Self, Fault> {
        let mut events = Self {
            kinds: Vec::new(),
            distances: Vec::new(),
            firsts: vec![0],
            gates: Vec::new(),
            order: Vec::new(),
        };
        let (paths, gate_count) = events_along_paths(scene, plan)?;
        events.gates.resize(gate_count, [0; 2]);
        for mut path in paths {
            path.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            for (distance, kind) in path {
                match kind {
                    Kind::Open(gate) => events.gates[gate][0] = events.kinds.len(),
                    Kind::Enter(gate) => events.gates[gate][1] = events.kinds.len(),
                    Kind::Start | Kind::Finish => {}
                }
                events.kinds.push(kind);
                events.distances.push(distance);
            }
            events.firsts.push(events.kinds.len());
        }
        events.order = events.topological_order()?;
        Ok(events)
    }

    /// Kahn's algorithm: each robot goes on until a closed gate, and resumes when that opens.
    fn topological_order(&self) -> Result<Vec<usize>, Fault> {
        let mut order = Vec::with_capacity(self.kinds.len());
        let mut has_happened = vec![false; self.kinds.len()];
        let mut is_awaited = vec![false; self.gates.len()];
        let mut ready = self.firsts[..self.firsts.len() - 1].to_vec();
        while let Some(event) = ready.pop() {
            match self.kinds[event] {
                Kind::Enter(gate) if !has_happened[self.gates[gate][0]] => {
                    is_awaited[gate] = true;
                    continue;
                }
                Kind::Open(gate) if is_awaited[gate] => ready.push(self.gates[gate][1]),
                _ => {}
            }
            has_happened[event] = true;
            order.push(event);
            if self.kinds[event] != Kind::Finish {
                ready.push(event + 1);
            }
        }
        match has_happened.iter().position(|&happened| !happened) {
            None => Ok(order),
            Some(event) => Err(self.deadlock(self.robot_of(event), &has_happened)),
        }
    }

    /// Names the cycle of robots behind which `robot` is stuck.
    fn deadlock(&self, mut robot: usize, has_happened: &[bool]) -> Fault {
        let stuck_at = |robot: usize| {
            let own = &has_happened[self.firsts[robot]..self.firsts[robot + 1]];
            self.firsts[robot] + own.partition_point(|&happened| happened)
        };
        let mut chain = Vec::new();
        let mut places = vec![None; self.firsts.len()];
        while places[robot].is_none() {
            places[robot] = Some(chain.len());
            chain.push(robot);
            if let Kind::Enter(gate) = self.kinds[stuck_at(robot)] {
                robot = self.robot_of(self.gates[gate][0]);
            }
        }
        let cycle = &chain[places[robot].unwrap_or(0)..];
        let distance = self.distances[stuck_at(robot)];
        let text = format!(
            "the gates deadlock: robot {robot}, at {} along its path, is one of {} that wait for \
             each other",
            legible(distance, distance),
            cycle.len()
        );
        Fault::new(FaultKind::Gates, cycle, text)
    }

    fn robot_of(&self, event: usize) -> usize {
        self.firsts.partition_point(|&first| first <= event) - 1
    }

    /// The part of its path on which a robot is between `event` and its next.
    pub fn interval_after(&self, event: usize) -> [f64; 2] {
        [self.distances[event], self.distances[event + 1]]
    }

    /// The events of `robot` whose intervals meet the one from `begin` to `end`.
    pub fn around(&self, robot: usize, begin: f64, end: f64) -> Range<usize> {
        let first = self.firsts[robot];
        let inner = &self.distances[first + 1..self.firsts[robot + 1] - 1];
        let before = inner.partition_point(|&distance| distance < begin);
        first + before..first + 1 + inner.partition_point(|&distance| distance <= end)
    }
}

/// A robot's events with their distances, in no order.
type Path = Vec<(f64, Kind)>;

/// The events of each robot, and the number of gates.
fn events_along_paths(scene: &Scene, plan: &Plan) -> Result<(Vec<Path>, usize), Fault> {
    let lengths: Vec<f64> = plan.robots.iter().map(|robot| robot.length()).collect();
    let ends = |&length: &f64| vec![(0.0, Kind::Start), (length, Kind::Finish)];
    let mut paths: Vec<Path> = lengths.iter().map(ends).collect();
    let mut index_of_start = vec![0; plan.robots.len()];
    for (index, robot) in plan.robots.iter().enumerate() {
        index_of_start[robot.start] = index;
    }
    let mut count = 0;
    for (index, robot) in plan.robots.iter().enumerate() {
        for (number, gate) in robot.gates.iter().flatten().enumerate() {
            let fault = |cause: &str| {
                let text = format!("gate {number} of robot {index} {cause}");
                Err(Fault::new(FaultKind::Gates, &[index], text))
            };
            let other = match index_of_start.get(gate.robot) {
                None => return fault("waits for a robot that does not exist"),
                Some(&other) if other == index => return fault("waits for its own robot"),
                Some(&other) => other,
            };
            if ![gate.at, gate.passes]
                .iter()
                .all(|d| (0.0..f64::INFINITY).contains(d))
            {
                return fault("has a distance that is negative or not finite");
            }
            if gate.passes > lengths[other] * (1.0 + RELATIVE) + scene.tolerance() {
                return fault(&format!("never opens: robot {other} does not go so far"));
            }
            // `abs` turns -0, which would sort before the start, into 0.
            paths[index].push((gate.at.abs().min(lengths[index]), Kind::Enter(count)));
            paths[other].push((gate.passes.abs().min(lengths[other]), Kind::Open(count)));
            count += 1;
        }
    }
    Ok((paths, count))
}

/// For a batch of robots and every event, where each of those robots can be at that event.
#[derive(Default)]
pub(super) struct Windows {
    /// The robot's last event that must have happened. Signed numbers compare in vector registers.
    done: Vec<[i32; LANES]>,
    /// The robot's first event that cannot have happened before.
    pending: Vec<[i32; LANES]>,
}

impl Windows {
    /// Finds the windows of `robots`, which begin at a multiple of [`LANES`].
    pub fn fill(&mut self, events: &Events, robots: Range<usize>) {
        let mut starts = [0; LANES];
        let mut finishes = [0; LANES];
        for (lane, robot) in robots.clone().enumerate() {
            starts[lane] = events.firsts[robot] as i32;
            finishes[lane] = events.firsts[robot + 1] as i32 - 1;
        }
        let own_events = events.firsts[robots.start]..events.firsts[robots.end];
        let with_itself = |mut row: [i32; LANES], event: usize| {
            if own_events.contains(&event) {
                row[events.robot_of(event) % LANES] = event as i32;
            }
            row
        };

        self.done.resize(events.kinds.len(), starts);
        for &event in &events.order {
            let done = &self.done;
            let row = match events.kinds[event] {
                Kind::Start => starts,
                Kind::Enter(gate) => merged(done[event - 1], done[events.gates[gate][0]], i32::max),
                Kind::Open(_) | Kind::Finish => done[event - 1],
            };
            self.done[event] = with_itself(row, event);
        }
        self.pending.resize(events.kinds.len(), finishes);
        for &event in events.order.iter().rev() {
            let pending = &self.pending;
            let row = match events.kinds[event] {
                Kind::Finish => finishes,
                Kind::Open(gate) => {
                    merged(pending[event + 1], pending[events.gates[gate][1]], i32::min)
                }
                Kind::Enter(_) | Kind::Start => pending[event + 1],
            };
            self.pending[event] = with_itself(row, event);
        }
    }

    /// The part of its path on which `robot` can be while another is between `event` and its next.
    pub fn of(&self, events: &Events, robot: usize, event: usize) -> [f64; 2] {
        let ends = [&self.done[event], &self.pending[event + 1]];
        ends.map(|row| events.distances[row[robot % LANES] as usize])
    }
}

fn merged(a: [i32; LANES], b: [i32; LANES], pick: impl Fn(i32, i32) -> i32) -> [i32; LANES] {
    std::array::from_fn(|lane| pick(a[lane], b[lane]))
}
