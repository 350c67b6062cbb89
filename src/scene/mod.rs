//! The validated problem: a workspace, and groups of robots with their starts and goals.

mod docks;
mod flaws;
mod group;
mod legend;
mod model;
mod numbers;
mod obstacle;
mod positions;
mod ring;
mod risk;
mod rounding;
mod separation;
mod sizes;
mod solids;
mod wall;
mod workspace;

use std::ops::Range;

pub(crate) use docks::{DOCK_RADII, is_tight_to_walls, tight_to_each_other};
pub use group::{Group, Pose};
pub(crate) use legend::Legend;
pub use model::RobotModel;
pub use obstacle::{Obstacle, Polygon};
pub use positions::Position;
pub(crate) use ring::Ring;
pub use risk::{Risk, RiskyRegion};
pub use separation::{Separation, Violation};
pub(crate) use sizes::Sizes;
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
    groups: Vec<Group>,
    /// For each group and one more, the indices of its first start and its first goal.
    firsts: Vec<[usize; 2]>,
    margin: f64,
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
        let group = Group::new(RobotModel::new(radius), starts, goals);
        Self::of_groups(workspace, [group])
    }

    /// A scene of several `groups`. Its starts and goals count through the groups in order.
    ///
    /// # Errors
    /// [`Error::Invalid`], naming the group and the number or position at fault.
    pub fn of_groups(
        workspace: Workspace,
        groups: impl IntoIterator<Item = Group>,
    ) -> Result<Self> {
        let groups: Vec<Group> = groups.into_iter().collect();
        let mut starts = Vec::new();
        let mut goals = Vec::new();
        let mut firsts = vec![[0, 0]];
        for group in &groups {
            starts.extend(group.starts.iter().map(|pose| pose.point));
            goals.extend(group.goals.iter().map(|pose| pose.point));
            firsts.push([starts.len(), goals.len()]);
        }
        let radii = groups.iter().map(|group| group.model.radius);
        let bounds = workspace
            .bounds()
            .union(Bounds::of(starts.iter().chain(&goals).copied()));
        let smallest = radii.clone().fold(f64::INFINITY, f64::min);
        let contact = Contact {
            radius: radii.fold(0.0, f64::max),
            ..Contact::new(smallest, bounds.magnitude())?
        };
        Ok(Self {
            workspace,
            contact,
            starts,
            goals,
            groups,
            firsts,
            margin: 0.0,
            risk: None,
        })
    }

    /// Sets how far a robot may stray from its path. It is added to every radius, except near a
    /// robot's own start or goal where that is too tight for it.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless it is finite and not negative.
    pub fn with_margin(self, margin: f64) -> Result<Self> {
        Ok(Self { margin, ..self })
    }

    /// How far a robot may stray from its path.
    pub fn margin(&self) -> f64 {
        self.margin
    }

    /// The groups of robots. A scene of equal robots has one.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The index of the group of the robot at `start`.
    pub fn group_of(&self, start: usize) -> usize {
        self.firsts[1..].partition_point(|first| first[0] <= start)
    }

    /// The size and the limits of the robot at `start`.
    pub fn model_of(&self, start: usize) -> RobotModel {
        self.groups[self.group_of(start)].model
    }

    /// The name of the robot at `start`, if it has one.
    pub fn name_of(&self, start: usize) -> Option<&str> {
        let group = self.group_of(start);
        let names = &self.groups[group].robot_names;
        names.get(start - self.firsts[group][0]).map(String::as_str)
    }

    /// The start with this index, with its heading.
    pub fn start_pose(&self, start: usize) -> Pose {
        let group = self.group_of(start);
        self.groups[group].starts[start - self.firsts[group][0]]
    }

    /// The goal with this index, with its heading.
    pub fn goal_pose(&self, goal: usize) -> Pose {
        let group = self.firsts[1..].partition_point(|first| first[1] <= goal);
        self.groups[group].goals[goal - self.firsts[group][1]]
    }

    /// The indices of the starts of `group`.
    pub(crate) fn starts_of(&self, group: usize) -> Range<usize> {
        self.firsts[group][0]..self.firsts[group + 1][0]
    }

    /// The indices of the goals of `group`.
    pub(crate) fn goals_of(&self, group: usize) -> Range<usize> {
        self.firsts[group][1]..self.firsts[group + 1][1]
    }

    /// Whether it is one group of agile robots with a goal for each, and has no margin.
    pub(crate) fn is_plain(&self) -> bool {
        matches!(&self.groups[..], [group] if group.model.is_agile())
            && self.starts.len() == self.goals.len()
            && self.margin == 0.0
    }

    /// Chooses whether the robot at start `i` must reach goal `i`.
    #[must_use]
    pub fn with_labeled(mut self, labeled: bool) -> Self {
        for group in &mut self.groups {
            group.labeled = labeled;
        }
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
        for group in &mut self.groups {
            group.model.speed = speed;
        }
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

    /// The robots' radius; the largest if they differ.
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
        self.groups.iter().all(|group| group.labeled)
    }

    /// The robots' top speed.
    pub fn speed(&self) -> f64 {
        let speeds = self.groups.iter().map(|group| group.model.speed);
        speeds.fold(0.0, f64::max)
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
