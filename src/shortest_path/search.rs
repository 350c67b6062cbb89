//! One shortest path among walls and standing robots: A* that learns of obstacles by running into them.
//!
//! The search begins with the straight line. A tangent is tested only when it is the most promising one.
//! If a robot blocks it, that robot's circle joins the graph; if a wall does, the map's rims join. The
//! path found is clear, and shortest among a subset of the obstacles, so it is the shortest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::flood::Arrival;
use super::track::Track;
use super::{Crowd, Link, TangentGraph, Terminal};
use crate::free_space::Rim;
use crate::geometry::{Contact, Curve, Orbit, Point, Tangent, Turn};
use crate::motion::Path;
use crate::{Budget, Error, Result};

impl TangentGraph {
    /// The shortest path that keeps clear of `crowd`, if there is one no longer than `limit`.
    pub(crate) fn route(
        &self,
        from: &Terminal,
        to: Point,
        crowd: &Crowd,
        limit: f64,
        budget: &Budget,
    ) -> Result<Option<Path>> {
        let straight = Curve::segment(from.point, to);
        if crowd.blockers(&straight).next().is_none() && self.space.clears_walls(&straight) {
            return Ok((straight.length() <= limit).then(|| Path::straight(from.point, to)));
        }
        Search::new(self, from, to, crowd, limit).run(budget)
    }
}

/// The track of the start, a circle with no radius, and the step that stands on it.
const START: u32 = 0;

/// Where a tangent leads.
#[derive(Debug, Clone, Copy)]
enum Target {
    Goal,
    /// A rim of the map, by its index there.
    Rim(u32),
    /// A robot, by its track.
    Robot(u32),
}

/// A way on from a step: along its track, then along a tangent.
#[derive(Debug, Clone, Copy)]
struct Hop {
    parent: u32,
    sweep: f64,
    tangent: Tangent,
    target: Target,
    arrival: Arrival,
    clears_walls: bool,
}

/// A hop that has proved clear, and the track that it ends on.
#[derive(Debug, Clone, Copy)]
struct Step {
    hop: Hop,
    track: u32,
}

struct Search<'a> {
    graph: &'a TangentGraph,
    contact: Contact,
    start: &'a Terminal,
    goal: Point,
    crowd: &'a Crowd,
    limit: f64,
    tracks: Vec<Track>,
    track_of_rim: FxHashMap<u32, u32>,
    /// The robots that have been in the way, with their tracks.
    robots: Vec<(usize, u32)>,
    has_met_wall: bool,
    steps: Vec<Step>,
    hops: Vec<Hop>,
    /// Estimated lengths, as bits, of untested hops.
    open: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<'a> Search<'a> {
    fn new(
        graph: &'a TangentGraph,
        start: &'a Terminal,
        goal: Point,
        crowd: &'a Crowd,
        limit: f64,
    ) -> Self {
        let tangent = Tangent {
            heading: Point::new(1.0, 0.0),
            length: 0.0,
        };
        let arrival = Arrival {
            length: 0.0,
            place: 0.0,
            turn: Turn::Left,
        };
        let hop = Hop {
            parent: START,
            sweep: 0.0,
            tangent,
            target: Target::Goal,
            arrival,
            clears_walls: true,
        };
        Self {
            graph,
            contact: graph.space.contact(),
            start,
            goal,
            crowd,
            limit,
            tracks: vec![Track::new(Rim::circle(start.point, 0.0), None)],
            track_of_rim: FxHashMap::default(),
            robots: Vec::new(),
            has_met_wall: false,
            steps: vec![Step { hop, track: START }],
            hops: Vec::new(),
            open: BinaryHeap::new(),
        }
    }

    fn run(mut self, budget: &Budget) -> Result<Option<Path>> {
        self.aim(START, Target::Goal, Turn::Left);
        let mut tested = 0u32;
        while let Some(Reverse((_, index))) = self.open.pop() {
            tested += 1;
            if tested.is_multiple_of(32) {
                budget.check()?;
                if 2 * self.hops.len() * size_of::<Hop>() > budget.memory_limit() {
                    return Err(Error::GaveUp(
                        "the search for a path reached the memory limit".into(),
                    ));
                }
            }
            let hop = self.hops[index as usize];
            if !self.is_beaten(hop.target, &hop.arrival) && self.is_clear(&hop) {
                match hop.target {
                    Target::Goal => return Ok(Some(self.path_to(hop))),
                    Target::Robot(track) => self.step_onto(track, hop),
                    Target::Rim(rim) => {
                        let track = *self.track_of_rim.entry(rim).or_insert_with(|| {
                            self.tracks.push(Track::new(
                                self.graph.rims[rim as usize],
                                Some(rim as usize),
                            ));
                            self.tracks.len() as u32 - 1
                        });
                        self.step_onto(track, hop);
                    }
                }
            }
        }
        Ok(None)
    }

    /// Tests the tangent of `hop`, and learns of whatever blocks it.
    fn is_clear(&mut self, hop: &Hop) -> bool {
        let segment = self.segment(hop);
        if !hop.clears_walls && !self.graph.space.clears_walls(&segment) {
            self.meet_walls();
            return false;
        }
        let blocker = self.crowd.blockers(&segment).next();
        blocker
            .inspect(|&(id, point)| self.meet_robot(id, point))
            .is_none()
    }

    fn step_onto(&mut self, track: u32, hop: Hop) {
        if self.tracks[track as usize].blocked.is_none() {
            let (robots, meets_wall) =
                self.tracks[track as usize].survey(&self.graph.space, self.crowd);
            robots
                .into_iter()
                .for_each(|(id, point)| self.meet_robot(id, point));
            if meets_wall {
                self.meet_walls();
            }
        }
        self.tracks[track as usize].arrivals.push(hop.arrival);
        let step = self.steps.len() as u32;
        self.steps.push(Step { hop, track });
        self.aim(step, Target::Goal, Turn::Left);
        for index in 0..self.robots.len() {
            Turn::BOTH
                .into_iter()
                .for_each(|turn| self.aim(step, Target::Robot(self.robots[index].1), turn));
        }
        if self.has_met_wall {
            self.aim_at_rims(step);
        }
    }

    fn meet_robot(&mut self, id: usize, point: Point) {
        if self.robots.iter().all(|robot| robot.0 != id) {
            let track = self.tracks.len() as u32;
            self.tracks.push(Track::new(
                Rim::circle(point, 2.0 * self.contact.radius),
                None,
            ));
            self.robots.push((id, track));
            for step in 0..self.steps.len() as u32 {
                Turn::BOTH
                    .into_iter()
                    .for_each(|turn| self.aim(step, Target::Robot(track), turn));
            }
        }
    }

    fn meet_walls(&mut self) {
        if !std::mem::replace(&mut self.has_met_wall, true) {
            (0..self.steps.len() as u32).for_each(|step| self.aim_at_rims(step));
        }
    }

    /// Queues the tangent from `step` to the goal or a robot.
    fn aim(&mut self, step: u32, target: Target, turn: Turn) {
        let (rim, arrival) = self.standing(step);
        let Some(tangent) = rim
            .orbit(arrival.turn)
            .tangent_to(self.orbit(target, turn), 2.0 * self.contact.tolerance)
        else {
            return;
        };
        let is_beyond_limit =
            arrival.length + tangent.length + self.estimate(target, turn, tangent) > self.limit;
        if is_beyond_limit {
            return;
        }
        let departure = if step == START {
            Some(0.0)
        } else {
            rim.place_of(tangent.heading, arrival.turn)
        };
        let place = match target {
            Target::Robot(track) => self.tracks[track as usize]
                .rim
                .place_of(tangent.heading, turn),
            _ => Some(0.0),
        };
        if let (Some(departure), Some(arrival)) = (departure, place) {
            self.queue(
                step,
                &Link {
                    tangent,
                    departure,
                    rim: 0,
                    turn,
                    arrival,
                },
                target,
                false,
            );
        }
    }

    fn aim_at_rims(&mut self, step: u32) {
        let (graph, track, turn) = (
            self.graph,
            self.steps[step as usize].track as usize,
            self.standing(step).1.turn,
        );
        let mut swept = None;
        let (links, clears_walls) = match self.tracks[track].index {
            Some(rim) => (graph.links(rim, turn), true),
            None if step == START => (self.start.candidates(graph), false),
            None => {
                let Track {
                    rim, candidates, ..
                } = &mut self.tracks[track];
                let links = candidates[turn as usize]
                    .take()
                    .unwrap_or_else(|| graph.sightlines.candidates(&graph.rims, rim, turn));
                (swept.insert(links).as_slice(), false)
            }
        };
        links
            .iter()
            .for_each(|link| self.queue(step, link, Target::Rim(link.rim), clears_walls));
        self.tracks[track].candidates[turn as usize] = swept;
    }

    #[inline]
    fn queue(&mut self, parent: u32, link: &Link, target: Target, clears_walls: bool) {
        let Step {
            hop: Hop { arrival: from, .. },
            track,
        } = self.steps[parent as usize];
        let track = &self.tracks[track as usize];
        let Some(sweep) = track.rim.sweep(
            from.place,
            link.departure,
            from.turn,
            self.contact.angle_slack(),
        ) else {
            return;
        };
        let length = from.length + track.rim.radius * sweep.abs() + link.tangent.length;
        let arrival = Arrival {
            length,
            place: link.arrival,
            turn: link.turn,
        };
        let estimate = length + self.estimate(target, link.turn, link.tangent);
        if estimate <= self.limit
            && track.is_open(from.place, sweep)
            && !self.is_beaten(target, &arrival)
        {
            self.open
                .push(Reverse((estimate.to_bits(), self.hops.len() as u32)));
            self.hops.push(Hop {
                parent,
                sweep,
                tangent: link.tangent,
                target,
                arrival,
                clears_walls,
            });
        }
    }

    /// The straight distance to the goal from where `tangent` meets its target.
    #[inline]
    fn estimate(&self, target: Target, turn: Turn, tangent: Tangent) -> f64 {
        self.orbit(target, turn)
            .place(tangent.heading)
            .distance(self.goal)
    }

    #[inline]
    fn is_beaten(&self, target: Target, arrival: &Arrival) -> bool {
        let track = match target {
            Target::Goal => None,
            Target::Rim(rim) => self.track_of_rim.get(&rim).copied(),
            Target::Robot(track) => Some(track),
        };
        track.is_some_and(|track| {
            self.tracks[track as usize].has_beaten(arrival, self.contact.tolerance)
        })
    }

    #[inline]
    fn standing(&self, step: u32) -> (Rim, Arrival) {
        let Step { hop, track } = &self.steps[step as usize];
        (self.tracks[*track as usize].rim, hop.arrival)
    }

    #[inline]
    fn orbit(&self, target: Target, turn: Turn) -> Orbit {
        match target {
            Target::Goal => Orbit::point(self.goal),
            Target::Rim(rim) => self.graph.rims[rim as usize].orbit(turn),
            Target::Robot(track) => self.tracks[track as usize].rim.orbit(turn),
        }
    }

    fn segment(&self, hop: &Hop) -> Curve {
        let (rim, arrival) = self.standing(hop.parent);
        hop.tangent.segment(
            rim.orbit(arrival.turn),
            self.orbit(hop.target, hop.arrival.turn),
        )
    }

    fn path_to(&self, last: Hop) -> Path {
        let earlier =
            |hop: &Hop| (hop.parent != START).then(|| self.steps[hop.parent as usize].hop);
        let hops: Vec<Hop> = std::iter::successors(Some(last), earlier).collect();
        let mut curves = Vec::new();
        for hop in hops.iter().rev() {
            let (segment, center) = (self.segment(hop), self.standing(hop.parent).0.center);
            let from = curves.last().map_or(self.start.point, Curve::to);
            curves.extend([
                Curve::Arc {
                    from,
                    to: segment.from(),
                    center,
                    sweep: hop.sweep,
                },
                segment,
            ]);
        }
        Path::through(self.start.point, curves, self.goal, self.contact.tolerance)
    }
}
