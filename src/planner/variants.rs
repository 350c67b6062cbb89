//! Times a solver's sequence, and asks for others while robots wait long for each other.

use super::options::Options;
use super::schedule::{Scheduler, Sequence};
use crate::error::{Error, Result};
use crate::lower_bound::{AssignedPath, total_length};
use crate::motion::{Statistics, Trajectory};

const MOST_VARIANTS: usize = 8;
/// The robots of all variants together; a scene with half as many gets only the first.
const MOST_ROBOTS: usize = 400;
/// A makespan within this factor of the longest path is not worth another variant.
const GOOD_ENOUGH: f64 = 1.2;
/// A plan this many times its lower bound is long for reasons that another order will not cure.
pub(super) const LONG: f64 = 1.25;
/// What the makespan weighs beside the length, each as a ratio to its ideal.
const MAKESPAN_WEIGHT: f64 = 0.05;

/// The best trajectories of a few variants of `solve`, whose time counts towards `phase`.
pub(super) fn best_timed(
    scheduler: Scheduler,
    assigned: &[AssignedPath],
    options: &Options,
    statistics: &mut Statistics,
    phase: &'static str,
    mut solve: impl FnMut(u64, &mut Statistics) -> Result<Sequence>,
) -> Result<Vec<Trajectory>> {
    let lower_bound = total_length(assigned);
    let longest = assigned
        .iter()
        .map(|own| own.path.length())
        .fold(0.0, f64::max);
    let variants = (MOST_ROBOTS / assigned.len().max(1)).clamp(1, MOST_VARIANTS);
    let mut best = Vec::new();
    let mut best_score = f64::INFINITY;
    for variant in 0..variants as u64 {
        let mut own = Statistics::default();
        let sequence = match statistics.timed(phase, |_| solve(variant, &mut own)) {
            Err(Error::GaveUp(_)) if variant > 0 => break,
            result => result?,
        };
        let robots = statistics.timed("schedule", |_| {
            if options.sequential {
                Ok(scheduler.one_at_a_time(&sequence))
            } else {
                scheduler.together(&sequence, &options.budget)
            }
        })?;
        let makespan = robots.iter().map(Trajectory::arrival).fold(0.0, f64::max);
        let stretch = makespan * scheduler.plain.speed() / longest;
        let score = sequence.length() / lower_bound + MAKESPAN_WEIGHT * stretch;
        if variant == 0 || score < best_score {
            best = robots;
            best_score = score;
            // The counts are those of the variant that is kept, and the times those of all.
            own.phases = std::mem::take(&mut statistics.phases);
            *statistics = own;
        }
        let is_long = sequence.length() > LONG * lower_bound;
        if options.sequential || longest == 0.0 || stretch <= GOOD_ENOUGH || is_long {
            break;
        }
    }
    Ok(best)
}
