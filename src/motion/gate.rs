//! A place on a path at which a robot waits for another.

/// A robot may not go beyond `at` along its own path until another has gone `passes` along its own.
///
/// Robots that obey their gates never collide and never deadlock, however late any of them is.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Gate {
    /// The distance along the waiting robot's path.
    pub at: f64,
    /// The robot that it waits for, by the index of its start.
    pub robot: usize,
    /// The distance along that robot's path.
    pub passes: f64,
}

impl Gate {
    /// The gate `at` a distance, which opens when `robot` `passes` a distance of its own.
    pub fn new(at: f64, robot: usize, passes: f64) -> Self {
        Self { at, robot, passes }
    }
}
