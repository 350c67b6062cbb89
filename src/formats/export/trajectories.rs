//! Positions at regular times, as CSV.

use std::io::{self, Write};

use crate::error::{Error, Result};
use crate::formats::Projection;
use crate::limits;
use crate::motion::Plan;
use crate::scene::Scene;

/// A plan's positions at every multiple of a time step, up to the first at which all have arrived.
///
/// ```
/// use discplan::{Options, Scene, Workspace, formats::Samples};
/// let scene = Scene::new(Workspace::new(None, [])?, 0.5, [[0.0, 0.0]], [[3.0, 0.0]])?;
/// let plan = discplan::plan(&scene, &Options::new())?;
/// let mut text = Vec::new();
/// Samples::new(&scene, &plan, 2.0)?.write_csv(&mut text, None)?;
/// assert!(text.starts_with(b"time,robot,x,y\n") && text.ends_with(b"4.0,0,3.0,0.0\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Samples<'a> {
    scene: &'a Scene,
    plan: &'a Plan,
    time_step: f64,
    steps: usize,
}

impl<'a> Samples<'a> {
    /// Samples `plan` every `time_step`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the step is not positive, or gives too many rows.
    pub fn new(scene: &'a Scene, plan: &'a Plan, time_step: f64) -> Result<Self> {
        if !(time_step > 0.0 && time_step.is_finite()) {
            return Err(Error::invalid(
                "time step",
                format!("must be a positive, finite number, but is {time_step}"),
            ));
        }
        let steps = (plan.makespan / time_step).ceil() as usize;
        let rows = steps
            .saturating_add(1)
            .saturating_mul(scene.starts().len().max(1));
        limits::check("time step", rows, limits::SAMPLES, "rows")?;
        Ok(Self {
            scene,
            plan,
            time_step,
            steps,
        })
    }

    /// Writes the columns `time,robot,x,y`, and `longitude,latitude` too if there is a projection.
    /// A robot's number is the index of its start.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(
        &self,
        out: &mut dyn Write,
        projection: Option<&Projection>,
    ) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(out);
        let headings = ["time", "robot", "x", "y", "longitude", "latitude"];
        table.write_record(&headings[..if projection.is_some() { 6 } else { 4 }])?;
        for step in 0..=self.steps {
            // Fifteen digits turn 3 × 0.1 into the 0.3 that was meant.
            let exact = step as f64 * self.time_step;
            let time = format!("{exact:.14e}").parse().unwrap_or(exact);
            // The last row shows the goals, even if rounding puts it a hair before the last
            // arrival.
            let moment = if step == self.steps {
                f64::INFINITY
            } else {
                time
            };
            let places = self.plan.positions_at(self.scene.starts(), moment);
            for (robot, place) in places.into_iter().enumerate() {
                match projection {
                    Some(projection) => {
                        table.serialize((time, robot, place, projection.to_degrees(place)))?
                    }
                    None => table.serialize((time, robot, place))?,
                }
            }
        }
        table.flush()
    }
}
