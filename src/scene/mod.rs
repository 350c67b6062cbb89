//! The validated problem: a workspace, a radius, starts and goals.

mod flaws;
mod legend;
mod numbers;
mod obstacle;
mod positions;
mod ring;
mod risk;
mod rounding;
mod separation;
mod solids;
mod wall;
mod workspace;

pub(crate) use legend::Legend;
pub use obstacle::{Obstacle, Polygon};
pub use positions::Position;
pub(crate) use ring::Ring;
pub use risk::{Risk, RiskyRegion};
pub use separation::{Separation, Violation};
pub(crate) use wall::Owner;
pub use workspace::Workspace;

use crate::error::{Error, Result};
use crate::geometry::{Bounds, Contact, Point};
use crate::limits;

/// Equal disc robots in a workspace, with the places where they begin and must end.
///
/// A scene is valid by construction: every position is free, and no two starts or two goals
/// overlap.
///
/// ```
/// use discplan::{Polygon, Scene, Workspace};
/// let room = Workspace::new(Some(Polygon::rectangle([0.0, 0.0], [20.0, 10.0])), [])?;
/// let scene = Scene::new(room.clone(), 0.5, [[2.0, 5.0]], [[18.0, 5.0]])?;
/// assert!(scene.separation().holds());
/// assert!(Scene::new(room, 0.5, [[0.2, 5.0]], [[18.0, 5.0]]).is_err());
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Scene {
    workspace: Workspace,
    contact: Contact,
    starts: Vec<Point>,
    goals: Vec<Point>,
    labeled: bool,
    speed: f64,
    risk: Option<Risk>,
}

impl Scene {
    /// An unlabeled scene at speed 1: any robot may take any goal.
    ///
    /// # Errors
    /// [`Error::Invalid`], naming the number or position at fault.
    pub fn new(
        workspace: Workspace,
        radius: f64,
        starts: impl IntoIterator<Item = impl Into<Point>>,
        goals: impl IntoIterator<Item = impl Into<Point>>,
    ) -> Result<Self> {
        let starts: Vec<Point> = starts.into_iter().map(Into::into).collect();
        let goals: Vec<Point> = goals.into_iter().map(Into::into).collect();
        limits::check("starts", starts.len(), limits::ROBOTS, "robots")?;
        if starts.len() != goals.len() {
            let cause = format!(
                "the counts differ: {} starts and {} goals",
                starts.len(),
                goals.len()
            );
            return Err(Error::invalid("goals", cause));
        }
        numbers::check_points("starts", &starts)?;
        numbers::check_points("goals", &goals)?;
        let bounds = workspace
            .bounds()
            .union(Bounds::of(starts.iter().chain(&goals).copied()));
        let contact = Contact::new(radius, bounds.magnitude())?;
        positions::check(&workspace, contact, &starts, Position::Start)?;
        positions::check(&workspace, contact, &goals, Position::Goal)?;
        Ok(Self {
            workspace,
            contact,
            starts,
            goals,
            labeled: false,
            speed: 1.0,
            risk: None,
        })
    }

    /// Chooses whether the robot at start `i` must reach goal `i`.
    #[must_use]
    pub fn with_labeled(mut self, labeled: bool) -> Self {
        self.labeled = labeled;
        self
    }

    /// Sets the robots' top speed, in units of length for each unit of time.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless it is positive and finite.
    pub fn with_speed(mut self, speed: f64) -> Result<Self> {
        let most = limits::MAGNITUDE;
        if !(most.recip()..=most).contains(&speed) {
            return Err(Error::invalid(
                "speed",
                format!("must be a positive number within a factor {most:e} of 1, but is {speed}"),
            ));
        }
        self.speed = speed;
        Ok(self)
    }

    /// Marks regions that are costly to cross without support, for a [team
    /// problem](crate::roadmap::Roadmap::team_problem).
    ///
    /// # Errors
    /// [`Error::Invalid`], naming the cost or the polygon at fault.
    pub fn with_risk(self, risk: Risk) -> Result<Self> {
        risk.check().map(|()| Self {
            risk: Some(risk),
            ..self
        })
    }

    /// The risky regions, if any are marked.
    pub fn risk(&self) -> Option<&Risk> {
        self.risk.as_ref()
    }

    /// The boundary and the obstacles.
    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    /// The radius of every robot.
    pub fn radius(&self) -> f64 {
        self.contact.radius
    }

    /// The tolerance τ of the contact rule: plans keep r − τ from walls and 2(r − τ) between
    /// robots.
    pub fn tolerance(&self) -> f64 {
        self.contact.tolerance
    }

    /// Where the robots begin.
    pub fn starts(&self) -> &[Point] {
        &self.starts
    }

    /// Where the robots must end.
    pub fn goals(&self) -> &[Point] {
        &self.goals
    }

    /// Whether the robot at start `i` must reach goal `i`.
    pub fn is_labeled(&self) -> bool {
        self.labeled
    }

    /// The robots' top speed.
    pub fn speed(&self) -> f64 {
        self.speed
    }

    /// The least box round the workspace and the robots at their starts and goals.
    pub fn bounds(&self) -> Bounds {
        let robots =
            Bounds::of(self.starts.iter().chain(&self.goals).copied()).grown(self.radius());
        self.workspace.bounds().union(robots)
    }

    /// Whether the scene meets the conditions of the near-optimality guarantee, and where it does
    /// not.
    pub fn separation(&self) -> Separation {
        Separation::of(&self.workspace, self.contact, &self.starts, &self.goals)
    }

    /// How much longer than its lower bound a near-optimal plan may be: 4 radii for each robot.
    pub fn length_allowance(&self) -> f64 {
        4.0 * self.radius() * self.starts.len() as f64
    }

    pub(crate) fn contact(&self) -> Contact {
        self.contact
    }
}
