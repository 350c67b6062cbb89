//! The motions that have been timed so far.

use crate::scene::Scene;
use crate::traffic::{Interval, Reservation, ReservationTable, Sweep};

/// A cell is a sixteenth of the mean leg, so that a leg is filed under few cells however long it
/// is, and at least a few robots wide.
const CELLS_PER_LEG: f64 = 16.0;
const LEAST_CELL_RADII: f64 = 8.0;
/// No stride is wider than this many radii, with the error of its chord.
const WIDEST_STRIDE: f64 = 1.05;

/// The reservations of the legs that are timed. A robot that stands until further notice has none
/// there: the order of the legs keeps every later leg clear of it anyway.
pub(super) struct Timetable {
    table: ReservationTable,
    arrivals: Vec<f64>,
    /// For each robot and each of its reservations, the last query that reported it.
    reported: Vec<Vec<u32>>,
    queries: u32,
    work: usize,
}

impl Timetable {
    /// `radius` is that of the largest robot.
    pub fn new(scene: &Scene, radius: f64, mean_leg_length: f64) -> Self {
        let robots = scene.starts().len();
        let cell_size = (mean_leg_length / CELLS_PER_LEG).max(LEAST_CELL_RADII * radius);
        let widest = WIDEST_STRIDE * radius;
        Self {
            table: ReservationTable::new(robots, scene.bounds(), cell_size, widest),
            arrivals: vec![0.0; robots],
            reported: vec![Vec::new(); robots],
            queries: 0,
            work: 0,
        }
    }

    /// When each robot's last motion ends.
    pub fn arrivals(&self) -> &[f64] {
        &self.arrivals
    }

    /// A measure of the effort so far, which is the same on every machine.
    pub fn work(&self) -> usize {
        self.work
    }

    /// Reserves a motion of `robot`, and its wait as a disc of `radius` since the last one.
    pub fn add(&mut self, robot: usize, radius: f64, motion: Reservation) {
        let wait = Interval::new(self.arrivals[robot], motion.begin);
        if wait.begin < wait.end {
            let waiting = Reservation::standing(motion.sweep.from, wait, radius);
            self.table.add(robot, waiting);
        }
        self.table.add(robot, motion);
        self.arrivals[robot] = motion.end();
        self.reported[robot].resize(self.table.of(robot).len(), 0);
    }

    /// Visits, once each, the other robots' reservations that may come near `sweep` from `time` on.
    #[inline]
    pub fn for_each_near(
        &mut self,
        robot: usize,
        sweep: &Sweep,
        time: f64,
        mut visit: impl FnMut(&Reservation),
    ) {
        self.queries += 1;
        // Finding the cells costs about as much as four reservations do.
        self.work += 4;
        self.table
            .for_each_near(sweep, Interval::since(time), |other, index, reservation| {
                let reported = &mut self.reported[other][index];
                if other != robot && *reported != self.queries {
                    *reported = self.queries;
                    self.work += 1;
                    visit(reservation);
                }
            });
    }
}
