"""One run of a sweep, and the row that it becomes."""

from __future__ import annotations

import pickle
import time
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from .._errors import GaveUpError, InvalidInputError, InvalidPlanError, NoSolutionError
from .._mapf import MapfProblem, MapfSolution, mapf
from .._plan import Plan, plan, verify
from .._scene import Scene
from .._team import TeamPlan, TeamProblem, team
from . import contenders
from .contenders import Solver

Problem: TypeAlias = Scene | MapfProblem | TeamProblem
Status: TypeAlias = Literal["solved", "no-solution", "gave-up", "invalid", "crashed"]


@dataclass(frozen=True)
class Run:
    """One row of a sweep.

    `cost` is a plan's total length, the agents' sum of costs, or a team's cost. `first_seconds` is when the first
    solution was known. `setup` is a digest of the problem and the limits, by which a resumed sweep knows its own rows.
    """

    problem: str
    solver: str
    seed: int
    setup: str
    status: Status = "crashed"
    seconds: float | None = None
    first_seconds: float | None = None
    cost: float | None = None
    lower_bound: float | None = None
    makespan: float | None = None
    reason: str = ""

    @property
    def key(self) -> tuple[str, str, int, str]:
        """What tells this run from every other."""
        return self.problem, self.solver, self.seed, self.setup


@dataclass(frozen=True)
class Limits:
    time_limit: float | None
    iterations: int | None
    first: bool


def perform(run: Run, solver: Solver, pickled_problem: bytes, limits: Limits) -> Run:
    """Solves on one thread, so that runs side by side do not slow each other."""
    problem = pickle.loads(pickled_problem)
    began = time.perf_counter()
    try:
        try:
            answer = _solve(solver, problem, run.seed, limits)
        finally:
            # The time of a user's planner is its own, without our checks.
            run = replace(run, seconds=time.perf_counter() - began)
        run = replace(run, status="solved", first_seconds=run.seconds)
        if isinstance(solver, str) and isinstance(answer, MapfSolution):
            run = replace(run, first_seconds=answer.first_seconds)
        return _with_figures(run, answer if isinstance(solver, str) else _checked(problem, answer))
    except Exception as error:  # noqa: BLE001 - whatever ends a run becomes its row
        return failed(replace(run, first_seconds=None), error)


def _solve(solver: Solver, problem: Problem, seed: int, limits: Limits) -> Any:
    effort: dict[str, Any] = {"time_limit": limits.time_limit, "iterations": limits.iterations}
    effort |= {"seed": seed, "threads": 1}
    if not isinstance(solver, str):
        return contenders.call(solver, problem, **effort)
    if isinstance(problem, Scene):
        return plan(problem, solver, **effort)
    if isinstance(problem, TeamProblem):
        return team(problem, solver, **effort)
    return mapf(problem, solver, first=limits.first, **effort)


def _checked(problem: Problem, answer: Any) -> Plan | MapfSolution | TeamPlan:
    """What a user's planner has returned, once it has passed the check that ours do."""
    if answer is None:
        raise GaveUpError("the solver returned None")
    if isinstance(problem, Scene):
        motion = answer if isinstance(answer, Plan) else Plan.from_paths(problem, answer)
        verify(problem, motion)
        return motion
    if isinstance(problem, MapfProblem):
        return problem.validate(answer.paths if isinstance(answer, MapfSolution) else answer)
    return problem.validate(*((answer.positions, answer.supports) if isinstance(answer, TeamPlan) else answer))


def _with_figures(run: Run, answer: Plan | MapfSolution | TeamPlan) -> Run:
    if isinstance(answer, Plan):
        # A plan that states no bound has 0 for it.
        bound = answer.lower_bound if answer.lower_bound or not answer.total_length else None
        return replace(run, cost=answer.total_length, lower_bound=bound, makespan=answer.makespan)
    if isinstance(answer, TeamPlan):
        return replace(run, cost=answer.cost, lower_bound=answer.lower_bound, makespan=len(answer.positions))
    costs = answer.costs
    return replace(run, cost=costs.sum_of_costs, lower_bound=answer.lower_bounds.sum_of_costs, makespan=costs.makespan)


def failed(run: Run, error: BaseException) -> Run:
    reason = " ".join(str(error).split())
    if isinstance(error, NoSolutionError):
        return replace(run, status="no-solution", reason=reason)
    if isinstance(error, GaveUpError):
        return replace(run, status="gave-up", reason=reason)
    if isinstance(error, InvalidPlanError):
        return replace(run, status="invalid", reason=f"not a valid solution: {reason}")
    if isinstance(error, InvalidInputError | OSError):
        return replace(run, status="invalid", reason=reason)
    return replace(run, status="crashed", reason=f"{type(error).__name__}: {reason}")
