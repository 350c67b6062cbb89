//! How a robot with limits gets from one edge of a network to the next.
//!
//! The edges are the tangents of its path. It either stops at the vertex between them and turns on
//! the spot, or cuts the corner on an arc. So it must choose before it reaches the vertex: a moving
//! robot's *state* lies on an edge, some way short of its end.

use smallvec::SmallVec;

use crate::geometry::{Curve, Point};
use crate::motion::{Driver, Move, Pace};
use crate::planner::spacetime::fillet::Bend;

/// An arc that does not fit is tried again with this share of its radius.
const TIGHTENING: f64 = 0.6;

/// A robot on its way to a vertex, or at rest on it.
#[derive(Debug, Clone, Copy)]
pub(super) struct State {
    pub point: Point,
    /// `None` before the first move of a robot that may face any way.
    pub heading: Option<Point>,
    pub speed: f64,
    /// The distance to the vertex.
    pub room: f64,
}

impl State {
    #[inline]
    pub fn is_at_rest(&self) -> bool {
        self.speed == 0.0
    }
}

/// Where a maneuver ends, on the edge that it leads to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Ending {
    /// At rest on its far vertex.
    Rest,
    /// Short of that vertex, slowly enough to stop on it.
    Ready,
    /// At the same place, as fast as is of use.
    Fast,
}

/// The free choices of a maneuver.
#[derive(Debug, Clone, Copy)]
pub(super) struct Style {
    pub ending: Ending,
    /// The speed that the robot slows down to, to let another by.
    pub cruise: f64,
    /// How many times the widest arc has been tightened.
    pub tightenings: u8,
}

/// The way from a state past the vertex `corner` towards the vertex `next`. If the two are one, the
/// robot stops there.
#[derive(Debug, Clone, Copy)]
pub(super) struct Turn {
    pub from: State,
    pub corner: Point,
    pub next: Point,
    /// The distance from `next` to the goal.
    pub remaining: f64,
}

/// The moves of a turn, and the state that they lead to.
pub(super) struct Maneuver {
    pub moves: SmallVec<[Move; 8]>,
    /// The arc, if there is one. All else lies on the edges.
    pub arc: Option<Curve>,
    pub to: State,
    pub end: f64,
}

impl Turn {
    /// The highest speed at which the corner could be taken; `None` if the robot cannot take it.
    #[inline]
    pub fn corner_speed(&self, driver: &Driver) -> Option<f64> {
        let onward = self.next - self.corner;
        let length = onward.norm();
        let bend = Bend::between(self.from.heading?, onward / length)?;
        if bend.is_straight() {
            return Some(driver.model.speed);
        }
        let speed = driver.speed_on_arc(self.from.room.min(length / 2.0) / bend.slope);
        // A tighter arc leaves more room to brake, which gains only in a sharp turn.
        let braking = driver.stoppable_speed(self.from.room);
        (self.from.room > 0.0 && self.from.speed <= speed.hypot(braking)).then_some(speed)
    }

    /// The maneuver that begins at the time `since`; `None` if the robot is too fast for it.
    #[inline]
    pub fn maneuver(&self, driver: &Driver, style: Style, since: f64) -> Option<Maneuver> {
        let length = self.corner.distance(self.next);
        let onward = (length > 0.0).then(|| (self.next - self.corner) / length);
        let room = match style.ending {
            Ending::Rest => 0.0,
            _ => room_on(length, driver),
        };
        let end = self.next - onward.unwrap_or_default() * room;
        let arc = match onward {
            Some(onward) if !self.from.is_at_rest() => self.arc(driver, onward, style)?,
            _ => None,
        };
        let mut curves = SmallVec::<[Curve; 3]>::new();
        match arc {
            Some(arc) => curves.extend([
                Curve::segment(self.from.point, arc.from()),
                arc,
                Curve::segment(arc.to(), end),
            ]),
            // The two edges stay two moves, since only one of them may lie in a dock.
            None => curves.extend([
                Curve::segment(self.from.point, self.corner),
                Curve::segment(self.corner, end),
            ]),
        }
        curves.retain(|curve| curve.from() != curve.to());
        let ahead = match style.ending {
            Ending::Rest | Ending::Ready => 0.0,
            // It must be able to stop at the goal, and at the end of another edge like this one.
            Ending::Fast => self.remaining.min(length),
        };
        let pace = Pace {
            entry: self.from.speed,
            lowest_exit: 0.0,
            exit: match style.ending {
                Ending::Rest => 0.0,
                _ => driver.stoppable_speed(room + ahead),
            },
            cruise: style.cruise,
        };
        let mut moves = SmallVec::new();
        let speed = driver.run(&curves, since, pace, |step| moves.push(step))?;
        Some(Maneuver {
            end: moves.last().map_or(since, |last: &Move| last.t1),
            moves,
            arc,
            to: State {
                point: end,
                heading: onward.or(self.from.heading),
                speed,
                room,
            },
        })
    }

    /// The arc that is tangent to both edges: `Some(None)` if they are in line.
    #[inline]
    fn arc(&self, driver: &Driver, onward: Point, style: Style) -> Option<Option<Curve>> {
        let heading = self.from.heading?;
        let bend = Bend::between(heading, onward)?;
        if bend.is_straight() {
            return Some(None);
        }
        // The arc begins and ends this far from the corner, and leaves no sliver of a straight.
        let half = self.corner.distance(self.next) / 2.0;
        let most = self.from.room.min(half);
        let sliver = 4.0 * driver.shortest;
        let wanted = (driver.turning_radius() * bend.slope).min(most)
            * TIGHTENING.powi(style.tightenings.into());
        let mut setback = wanted.max(sliver);
        let is_sliver = |rest: f64| rest != 0.0 && rest < sliver;
        while is_sliver(self.from.room - setback) || is_sliver(half - setback) {
            setback -= sliver;
        }
        if setback < driver.shortest {
            return None;
        }
        let from = if setback == self.from.room {
            self.from.point
        } else {
            self.corner - heading * setback
        };
        let to = if setback == half {
            self.next - onward * half
        } else {
            self.corner + onward * setback
        };
        Some(Some(bend.arc(from, to, setback)))
    }
}

/// How far short of its end a state lies on an edge of `length`: at most half of it, and else
/// enough to stop, or for a right angle at full speed.
#[inline]
fn room_on(length: f64, driver: &Driver) -> f64 {
    let enough = driver.turning_radius().max(driver.model.radius);
    // The margin leaves no sliver between the state and an arc that takes half of the edge.
    if length / 2.0 < 1.1 * enough {
        length / 2.0
    } else {
        enough
    }
}
