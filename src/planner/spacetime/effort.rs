//! How long the planner goes on: until a time, or for an amount of work.

use std::time::Instant;

/// The most work for a plan when no time is given for it: about four seconds of one core.
pub(super) const USUAL_WORK: u64 = 200_000_000;

/// The work done so far, and where it ends.
///
/// A unit of work is about the time for one spring of the elastic bands, 20 ns on a core of today.
/// Counting work in place of time makes a result the same on every machine.
#[derive(Debug, Clone, Copy)]
pub(super) struct Effort {
    began: Instant,
    done: u64,
    end: End,
}

#[derive(Debug, Clone, Copy)]
enum End {
    Work(u64),
    Time(Instant),
}

impl Effort {
    pub fn of_work(work: u64) -> Self {
        Self::new(End::Work(work))
    }

    pub fn until(time: Instant) -> Self {
        Self::new(End::Time(time))
    }

    fn new(end: End) -> Self {
        Self {
            began: Instant::now(),
            done: 0,
            end,
        }
    }

    pub fn is_timed(&self) -> bool {
        matches!(self.end, End::Time(_))
    }

    pub fn spend(&mut self, work: u64) {
        self.done += work;
    }

    pub fn done(&self) -> u64 {
        self.done
    }

    /// The work that is left. With a time for an end, that is a forecast from the pace so far.
    pub fn left(&self) -> u64 {
        match self.end {
            End::Work(work) => work.saturating_sub(self.done),
            End::Time(time) => {
                // Until there is a pace to go by, that of one core stands in.
                let pace = (self.done as f64 + 1e7) / (self.began.elapsed().as_secs_f64() + 0.2);
                (pace * time.saturating_duration_since(Instant::now()).as_secs_f64()) as u64
            }
        }
    }
}
