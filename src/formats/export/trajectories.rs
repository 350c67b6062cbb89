//! Positions, headings and speeds at regular times, as CSV.

use std::io::{self, Write};

use crate::error::{Error, Result};
use crate::formats::Projection;
use crate::limits;
use crate::motion::{Plan, Track};
use crate::scene::Scene;
use crate::wording::spreadsheet_text;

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
    all_columns: bool,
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
            all_columns: scene.format_version() > 1,
        })
    }

    /// Adds the columns `name,heading,speed`, which a scene of version 2 has in any case.
    ///
    /// ```
    /// use discplan::{Options, Scene, Workspace, formats::Samples};
    /// let scene = Scene::new(Workspace::new(None, [])?, 0.5, [[0.0, 0.0]], [[3.0, 0.0]])?;
    /// let plan = discplan::plan(&scene, &Options::new())?;
    /// let mut text = Vec::new();
    /// Samples::new(&scene, &plan, 2.0)?.with_all_columns().write_csv(&mut text, None)?;
    /// assert_eq!(str::from_utf8(&text)?.lines().nth(2), Some("2.0,0,2.0,0.0,,0.0,1.0"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_all_columns(self) -> Self {
        Self {
            all_columns: true,
            ..self
        }
    }

    /// Writes the columns `time,robot,x,y`, and `longitude,latitude` too if there is a projection.
    /// A robot's number is the index of its start. Any [further columns](Self::with_all_columns)
    /// come last; the heading is that of a [`Track`].
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(
        &self,
        out: &mut dyn Write,
        projection: Option<&Projection>,
    ) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(out);
        let mut headings = vec!["time", "robot", "x", "y"];
        if projection.is_some() {
            headings.extend(["longitude", "latitude"]);
        }
        let mut tracks = Vec::new();
        if self.all_columns {
            headings.extend(["name", "heading", "speed"]);
            tracks = self.named_tracks();
        }
        table.write_record(headings)?;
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
                let degrees = projection.map(|projection| projection.to_degrees(place));
                let details = tracks.get(robot).map(|(name, track)| {
                    let setpoint = track.as_ref().map(|track| track.at_time(moment));
                    let heading = setpoint.and_then(|setpoint| setpoint.pose.heading);
                    (
                        name,
                        heading,
                        setpoint.map_or(0.0, |setpoint| setpoint.speed),
                    )
                });
                // An empty slice takes no column, where `None` would take one.
                table.serialize((time, robot, place, degrees.as_slice(), details.as_slice()))?;
            }
        }
        table.flush()
    }

    /// The name of the robot at each start, and its track unless the plan leaves it out.
    fn named_tracks(&self) -> Vec<(String, Option<Track>)> {
        let name = |start| spreadsheet_text(self.scene.name_of(start).unwrap_or("").into());
        let starts = 0..self.scene.starts().len();
        let mut tracks: Vec<_> = starts.map(|start| (name(start), None)).collect();
        for robot in &self.plan.robots {
            if let Ok(track) = Track::new(self.scene, robot) {
                tracks[robot.start].1 = Some(track);
            }
        }
        tracks
    }
}
