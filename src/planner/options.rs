//! What a caller can choose about a plan.

use std::time::Duration;

use crate::budget::Budget;
use crate::mapf;
use crate::wording::impl_name_traits;

/// A way to plan a scene.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Solver {
    /// The solver that suits the scene and the objective, and then others if that one gives up.
    #[default]
    Auto,
    /// The standalone-goal planner alone: complete and near-optimal on separated, unlabeled scenes.
    Standalone,
    /// Shortest paths with detours, takeovers and steps aside, for any scene. It may give up.
    Geometric,
    /// A graph planner on roadmaps of the free space, finer on failure. Its paths are then pulled
    /// tight. It may give up.
    Graph(mapf::Solver),
    /// Quick plans, in which robots pass and follow each other, for any scene. It may give up.
    SpaceTime,
}

impl Solver {
    /// Every solver.
    pub const ALL: &'static [Self] = &[
        Self::Auto,
        Self::Standalone,
        Self::Geometric,
        Self::Graph(mapf::Solver::Lacam),
        Self::Graph(mapf::Solver::Carp),
        Self::Graph(mapf::Solver::Drrt),
        Self::Graph(mapf::Solver::MrDrrt),
        Self::Graph(mapf::Solver::MaRrtStar),
        Self::Graph(mapf::Solver::IsMaRrtStar),
        Self::Graph(mapf::Solver::MaRrtStarPf),
        Self::Graph(mapf::Solver::IsMaRrtStarPf),
        Self::SpaceTime,
    ];

    /// Its name on the command line and in plans.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Standalone => "standalone",
            Self::Geometric => "geometric",
            Self::SpaceTime => "spacetime",
            Self::Graph(solver) => solver.name(),
        }
    }
}

impl_name_traits!(Solver, "solver");

/// What a plan keeps low.
///
/// ```
/// use discplan::Objective;
/// assert_eq!("makespan".parse::<Objective>()?, Objective::Makespan);
/// # Ok::<(), discplan::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The distance that all robots travel together.
    Length,
    /// The sum of the robots' arrival times.
    Flowtime,
    /// The latest arrival time.
    Makespan,
}

impl Objective {
    /// Every objective.
    pub const ALL: &'static [Self] = &[Self::Length, Self::Flowtime, Self::Makespan];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Length => "length",
            Self::Flowtime => "flowtime",
            Self::Makespan => "makespan",
        }
    }
}

impl_name_traits!(Objective, "objective");

/// How to plan.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The solver.
    pub solver: Solver,
    /// What to keep low. Without one, that is the length in a separated, unlabeled scene, where it
    /// has a guarantee, and the flowtime in any other.
    pub objective: Option<Objective>,
    /// Until when to improve the plan, from the start of planning. Without it, effort is counted
    /// in work and not in time, so that the result repeats.
    pub improvement: Option<Duration>,
    /// Whether robots move one at a time, as in the paper, and not together.
    pub sequential: bool,
    /// Whether the plan gets [gates](crate::Gate), which keep it safe however late a robot runs.
    pub gates: bool,
    /// How long each call may take. The budget's deadline, which is fixed, holds as well.
    pub time_limit: Option<Duration>,
    /// The deadline, seed and progress observer.
    pub budget: Budget,
}

impl Options {
    /// The automatic solver, robots that move together, and no deadline.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the solver.
    #[must_use]
    pub fn with_solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// Chooses what to keep low.
    #[must_use]
    pub fn with_objective(self, objective: Objective) -> Self {
        Self {
            objective: Some(objective),
            ..self
        }
    }

    /// Goes on improving the plan until `time` after the start of planning. The budget's deadline
    /// still caps the whole.
    #[must_use]
    pub fn with_improvement(self, time: Duration) -> Self {
        Self {
            improvement: Some(time),
            ..self
        }
    }

    /// Chooses whether robots move one at a time.
    #[must_use]
    pub fn with_sequential(self, sequential: bool) -> Self {
        Self { sequential, ..self }
    }

    /// Chooses whether the plan gets gates.
    #[must_use]
    pub fn with_gates(self, gates: bool) -> Self {
        Self { gates, ..self }
    }

    /// Ends each call `limit` after it began, so that the options can be kept and used again.
    ///
    /// ```
    /// use std::time::Duration;
    /// use discplan::{GiveUpReason, Options, Scene, Workspace, plan};
    /// let scene = Scene::new(Workspace::new(None, [])?, 0.5, [[0.0, 0.0]], [[3.0, 4.0]])?;
    /// let error = plan(&scene, &Options::new().with_time_limit(Duration::ZERO)).unwrap_err();
    /// assert_eq!(error.give_up_reason(), Some(GiveUpReason::TimeLimit));
    /// # Ok::<(), discplan::Error>(())
    /// ```
    #[must_use]
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self {
            time_limit: Some(limit),
            ..self
        }
    }

    /// The options of a call that begins now: the time limit has become the budget's deadline.
    pub(super) fn started(&self) -> Self {
        let mut options = self.clone();
        if let Some(limit) = options.time_limit.take() {
            options.budget = options.budget.with_time_limit(limit);
        }
        options
    }

    /// Sets the deadline, seed and progress observer.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }
}
