//! What a robot is like: its size, and the limits on its motion.

use super::numbers::check_limit;
use crate::error::{Error, Result};
use crate::geometry::{Contact, Point};

/// The size of a robot, and the limits on its motion.
///
/// ```
/// use discplan::RobotModel;
/// let cart = RobotModel::new(0.3).with_speed(2.0).with_acceleration(1.0);
/// // It takes 2 s and 2 m to reach full speed, and as much to stop.
/// assert_eq!(cart.least_time(10.0), 2.0 + 3.0 + 2.0);
/// assert_eq!(cart.least_time(1.0), 2.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RobotModel {
    /// The radius of its disc, without the scene's margin.
    pub radius: f64,
    /// Its top speed.
    pub speed: f64,
    /// The limit on its whole acceleration vector, so also on v²/R on an arc. With one, its
    /// velocity never jumps.
    pub acceleration: Option<f64>,
    /// The limit on how fast its heading turns, in radians for each unit of time. With one, it
    /// drives only forwards along its heading.
    pub turn_rate: Option<f64>,
}

impl RobotModel {
    /// A robot of speed 1 that can change its velocity at once.
    pub fn new(radius: f64) -> Self {
        Self {
            radius,
            speed: 1.0,
            acceleration: None,
            turn_rate: None,
        }
    }

    /// Sets the top speed.
    #[must_use]
    pub fn with_speed(self, speed: f64) -> Self {
        Self { speed, ..self }
    }

    /// Limits the acceleration.
    #[must_use]
    pub fn with_acceleration(self, acceleration: f64) -> Self {
        Self {
            acceleration: Some(acceleration),
            ..self
        }
    }

    /// Limits the turn rate.
    #[must_use]
    pub fn with_turn_rate(self, turn_rate: f64) -> Self {
        Self {
            turn_rate: Some(turn_rate),
            ..self
        }
    }

    /// The least time in which it drives a straight `length`, from rest to rest.
    pub fn least_time(&self, length: f64) -> f64 {
        match self.acceleration {
            None => length / self.speed,
            Some(acceleration) if length * acceleration >= self.speed * self.speed => {
                length / self.speed + self.speed / acceleration
            }
            // It must brake before it has reached its top speed.
            Some(acceleration) => 2.0 * (length / acceleration).sqrt(),
        }
    }

    /// Refuses an impossible value, at the `place` of its key.
    pub(crate) fn check(&self, place: impl Fn(&str) -> String) -> Result<()> {
        self.contact(0.0, &place)?;
        let limits = [
            ("speed", Some(self.speed)),
            ("acceleration", self.acceleration),
            ("turn_rate", self.turn_rate),
        ];
        for (key, limit) in limits {
            limit.map_or(Ok(()), |limit| check_limit(|| place(key), limit))?;
        }
        Ok(())
    }

    /// The contact rule among coordinates no larger than `magnitude`.
    pub(super) fn contact(
        &self,
        magnitude: f64,
        place: impl Fn(&str) -> String,
    ) -> Result<Contact> {
        Contact::new(self.radius, magnitude).map_err(|error| match error {
            Error::Invalid(input) => Error::invalid(place("radius"), input.cause),
            error => error,
        })
    }

    /// Whether it can change its velocity at once, so that any path can be run at full speed.
    pub(crate) fn is_agile(&self) -> bool {
        self.acceleration.is_none() && self.turn_rate.is_none()
    }

    /// The time to turn on the spot between two directions; 0 if either is free.
    pub(crate) fn turning_time(&self, from: Option<Point>, to: Option<Point>) -> f64 {
        match (self.turn_rate, from, to) {
            (Some(rate), Some(from), Some(to)) => from.angle_to(to).abs() / rate,
            _ => 0.0,
        }
    }
}
