//! One robot's plan as its controller reads it: by time, or by distance along the path.

use super::trajectory::{Move, Trajectory};
use crate::error::{Error, Result};
use crate::geometry::{Curve, Point};
use crate::scene::{Pose, Scene};

/// What the plan has a robot do at one moment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Setpoint {
    /// The time in the plan.
    pub time: f64,
    /// How far the robot has come along its path, which is what [gates](crate::Gate) measure.
    pub distance: f64,
    /// Its place, and its heading from −π to π. Only a robot that never moves may have none.
    pub pose: Pose,
    /// Its speed along the path.
    pub speed: f64,
    /// How fast its heading turns, on an arc or on the spot; positive from +x towards +y.
    pub angular_speed: f64,
}

/// A robot's [`Setpoint`] at any time and at any distance along its path.
///
/// Where a robot with a turn rate must turn on the spot, it does so as soon as it has stopped.
///
/// ```
/// use discplan::{Curve, Move, Scene, Track, Trajectory, Workspace};
/// let scene = Scene::new(Workspace::new(None, [])?, 0.5, [[0.0, 0.0]], [[0.0, 4.0]])?;
/// let north = Curve::segment(scene.starts()[0], scene.goals()[0]);
/// let robot = Trajectory::new(0, 0, vec![Move::new(0.0, 4.0, north).with_speeds(0.0, 2.0)]);
/// let track = Track::new(&scene, &robot)?;
/// assert_eq!(track.at_time(2.0), track.at_distance(1.0));
/// assert_eq!(track.at_time(2.0).speed, 1.0);
/// assert_eq!(track.at_time(2.0).pose.heading, Some(90f64.to_radians()));
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Track {
    legs: Vec<Leg>,
    /// Where the robot stands before its first move, and after each.
    stops: Vec<Stop>,
    turn_rate: Option<f64>,
}

#[derive(Debug, Clone)]
struct Leg {
    motion: Move,
    /// Whether it is long enough to turn the robot.
    has_heading: bool,
}

#[derive(Debug, Clone)]
struct Stop {
    since: f64,
    distance: f64,
    point: Point,
    /// The directions in which the robot arrives and leaves.
    arriving: Option<Point>,
    leaving: Option<Point>,
}

impl Track {
    /// The track of `robot`, which is one of a plan for `scene`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the scene has no such start or goal.
    pub fn new(scene: &Scene, robot: &Trajectory) -> Result<Self> {
        let goal = robot.taken_goal();
        if robot.start >= scene.starts().len() || goal >= Some(scene.goals().len()) {
            return Err(Error::invalid(
                "plan",
                "has a start or goal that the scene lacks",
            ));
        }
        let start = scene.start_pose(robot.start);
        let turn_rate = scene.model_of(robot.start).turn_rate;
        let mut legs = Vec::new();
        let mut stops = vec![Stop {
            since: 0.0,
            distance: 0.0,
            point: start.point,
            arriving: start.direction(),
            leaving: None,
        }];
        for &motion in &robot.moves {
            let length = motion.curve.length();
            let has_heading = length > scene.resolution();
            let last = &stops[stops.len() - 1];
            stops.push(Stop {
                since: motion.t1,
                distance: last.distance + length,
                point: motion.curve.to(),
                arriving: (has_heading.then(|| motion.curve.heading_at(1.0))).or(last.arriving),
                leaving: None,
            });
            legs.push(Leg {
                motion,
                has_heading,
            });
        }
        // A goal's heading binds only a robot with a turn rate.
        let mut leaving = turn_rate
            .and(goal)
            .and_then(|goal| scene.goal_pose(goal).direction());
        for (index, stop) in stops.iter_mut().enumerate().rev() {
            if let Some(leg) = legs.get(index).filter(|leg| leg.has_heading) {
                leaving = Some(leg.motion.curve.heading_at(0.0));
            }
            stop.leaving = leaving;
        }
        Ok(Self {
            legs,
            stops,
            turn_rate,
        })
    }

    /// The length of the path.
    pub fn length(&self) -> f64 {
        self.stops[self.legs.len()].distance
    }

    /// The setpoint at `time`. The robot stands at its start before the plan, and at its end after.
    pub fn at_time(&self, time: f64) -> Setpoint {
        let done = self.legs.partition_point(|leg| leg.motion.t1 <= time);
        match self.legs.get(done) {
            Some(leg) if leg.motion.t0 <= time => {
                self.on_leg(done, time, leg.motion.fraction_at(time))
            }
            _ => self.at_stop(done, time),
        }
    }

    /// The setpoint as the robot leaves the place at `distance`, after any wait there, or as it
    /// comes to the end of its path.
    pub fn at_distance(&self, distance: f64) -> Setpoint {
        let done = self.stops[1..].partition_point(|stop| stop.distance <= distance);
        let stop = &self.stops[done];
        let Some(Leg { motion, .. }) = self.legs.get(done) else {
            return self.at_stop(done, stop.since);
        };
        let fraction = ((distance - stop.distance) / motion.curve.length()).max(0.0);
        self.on_leg(done, motion.time_at(fraction), fraction)
    }

    fn on_leg(&self, index: usize, time: f64, fraction: f64) -> Setpoint {
        let Leg {
            motion,
            has_heading,
        } = self.legs[index];
        let curve = motion.curve;
        let speed = motion.speed_at(time);
        let mut setpoint = self.at_stop(index, time);
        setpoint.distance += fraction * curve.length();
        setpoint.pose.point = curve.point_at(fraction);
        setpoint.speed = speed;
        if has_heading {
            setpoint.pose.heading = Some(curve.heading_at(fraction).angle());
            setpoint.angular_speed = match curve {
                Curve::Segment { .. } => 0.0,
                Curve::Arc { sweep, .. } => speed * sweep / curve.length(),
            };
        }
        setpoint
    }

    fn at_stop(&self, index: usize, time: f64) -> Setpoint {
        let stop = &self.stops[index];
        let mut direction = stop.arriving.or(stop.leaving);
        let mut angular_speed = 0.0;
        if let (Some(rate), Some(from), Some(to)) = (self.turn_rate, stop.arriving, stop.leaving) {
            // A turn goes on through moves that are too short to have a heading.
            let began = self.legs[..index].iter().rfind(|leg| leg.has_heading);
            let turned = rate * (time - began.map_or(0.0, |leg| leg.motion.t1));
            let angle = from.angle_to(to);
            if turned >= angle.abs() {
                direction = Some(to);
            } else if turned >= 0.0 {
                direction = Some(from.rotated(turned.copysign(angle)));
                angular_speed = rate.copysign(angle);
            }
        }
        Setpoint {
            time,
            distance: stop.distance,
            pose: Pose::new(stop.point, direction.map(Point::angle)),
            speed: 0.0,
            angular_speed,
        }
    }
}
