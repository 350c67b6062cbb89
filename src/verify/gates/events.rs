//! The partial order that gates put on events along the robots' paths.

use std::ops::Range;

use crate::motion::Plan;
use crate::scene::Scene;
use crate::verify::fault::{Fault, FaultKind, legible};
use crate::verify::rounding::RELATIVE;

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
}

impl Events {
    /// The events of `plan`, unless a gate is malformed or robots would wait for ever.
    pub fn new(scene: &Scene, plan: &Plan) -> Result<Self, Fault> {
        let mut events = Self {
            kinds: Vec::new(),
            distances: Vec::new(),
            firsts: vec![0],
            gates: Vec::new(),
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
        events.check_for_deadlock()?;
        Ok(events)
    }

    /// Kahn's algorithm: each robot goes on until a closed gate, and resumes when that opens.
    fn check_for_deadlock(&self) -> Result<(), Fault> {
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
            if self.kinds[event] != Kind::Finish {
                ready.push(event + 1);
            }
        }
        match has_happened.iter().position(|&happened| !happened) {
            None => Ok(()),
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

/// Where one robot can be at each event.
///
/// Finding that takes time in proportion to the events that wait for the robot or that it waits
/// for, however indirectly. Entries of other events are left from earlier robots, and are known by
/// being none of this robot's events.
pub(super) struct Windows<'a> {
    events: &'a Events,
    own: Range<usize>,
    /// The robot's last event that must have happened by each event.
    done: Vec<usize>,
    /// The robot's first event that cannot happen before each event.
    pending: Vec<usize>,
}

impl<'a> Windows<'a> {
    pub fn new(events: &'a Events) -> Self {
        Self {
            events,
            own: 0..0,
            done: vec![usize::MAX; events.kinds.len()],
            pending: vec![usize::MAX; events.kinds.len()],
        }
    }

    /// Turns to `robot`, which it must not have had before.
    pub fn turn_to(&mut self, robot: usize) {
        let Events { kinds, gates, .. } = self.events;
        self.own = self.events.firsts[robot]..self.events.firsts[robot + 1];
        mark_from_each(
            self.own.clone().rev(),
            &self.own,
            &mut self.done,
            |event| match kinds[event] {
                Kind::Finish => [None, None],
                Kind::Open(gate) => [Some(event + 1), Some(gates[gate][1])],
                Kind::Start | Kind::Enter(_) => [Some(event + 1), None],
            },
        );
        mark_from_each(
            self.own.clone(),
            &self.own,
            &mut self.pending,
            |event| match kinds[event] {
                Kind::Start => [None, None],
                Kind::Enter(gate) => [Some(event - 1), Some(gates[gate][0])],
                Kind::Open(_) | Kind::Finish => [Some(event - 1), None],
            },
        );
    }

    /// The part of its path on which the robot can be while another is between `event` and its
    /// next.
    pub fn after(&self, event: usize) -> [f64; 2] {
        let distance = |mark: usize, unmarked: usize| {
            self.events.distances[if self.own.contains(&mark) {
                mark
            } else {
                unmarked
            }]
        };
        [
            distance(self.done[event], self.own.start),
            distance(self.pending[event + 1], self.own.end - 1),
        ]
    }
}

/// Marks each event with the first of `sources` that reaches it. `next` gives an event's neighbours
/// along its own path and through a gate. Only marks within `valid` count as set.
fn mark_from_each(
    sources: impl Iterator<Item = usize>,
    valid: &Range<usize>,
    marks: &mut [usize],
    next: impl Fn(usize) -> [Option<usize>; 2],
) {
    let mut branches = Vec::new();
    for source in sources {
        let mut current = Some(source);
        while let Some(event) = current.or_else(|| branches.pop()) {
            current = None;
            if !valid.contains(&marks[event]) {
                marks[event] = source;
                let [along, through_gate] = next(event);
                current = along;
                if let Some(branch) = through_gate {
                    branches.push(branch);
                }
            }
        }
    }
}
