"""Team coordination on graphs with risky edges."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _values
from ._errors import InvalidInputError
from ._values import Effort, File, Integers, Observer, Points


class TeamProblem:
    """A graph with risky edges, and a start and a goal for each robot.

    An edge is a mapping as in the file format, `(from, to, cost)`, or `(from, to, cost, supported_cost, support)`
    with `support` the nodes from which a teammate makes it cheaper.
    """

    def __init__(
        self,
        nodes: int,
        edges: Iterable[Mapping[str, Any] | tuple[Any, ...]],
        starts: ArrayLike,
        goals: ArrayLike,
        *,
        support_cost: float = 0.0,
        positions: Points | None = None,
    ) -> None:
        document = {
            "nodes": nodes,
            "edges": [_edge(edge, f"edges[{index}]") for index, edge in enumerate(_values.items(edges, "edges"))],
            "starts": _values.indices(starts, "starts"),
            "goals": _values.indices(goals, "goals"),
            "support_cost": support_cost,
            "positions": None if positions is None else _values.points(positions, "positions"),
        }
        self.__setstate__(json.dumps(document, default=_plain))

    @classmethod
    def load(cls, file: File) -> TeamProblem:
        """From a JSON file that `discplan team` reads."""
        problem = cls.__new__(cls)
        problem._native = _core.TeamProblem.read(_values.path(file))
        return problem

    @classmethod
    def _from_json(cls, text: str) -> TeamProblem:
        problem = cls.__new__(cls)
        problem.__setstate__(text)
        return problem

    def validate(self, positions: ArrayLike, supports: Iterable[ArrayLike] | None = None) -> TeamPlan:
        """Checks your own planner's steps, given as a `TeamPlan` has them. Raises `InvalidPlanError`."""
        nodes = _values.indices(positions, "positions", len(json.loads(self.to_json())["starts"]))
        listed = [()] * len(nodes) if supports is None else _values.items(supports, "supports")
        if len(listed) != len(nodes):
            raise InvalidInputError(f"there are {len(listed)} lists for {len(nodes)} steps", "supports")
        pairs = [
            [(a, b) for a, b in _values.indices(own, f"supports[{k}]", 2).tolist()] for k, own in enumerate(listed)
        ]
        cost = self._native.check(list(zip(nodes.tolist(), pairs, strict=True)))
        return TeamPlan(self, cost, False, None, nodes, pairs)

    def to_json(self) -> str:
        """The text of its file."""
        return self._native.to_json()

    def _fingerprint(self) -> str:
        return hashlib.sha256(self.to_json().encode()).hexdigest()

    def __getstate__(self) -> str:
        return self.to_json()

    def __setstate__(self, text: str) -> None:
        self._native = _core.TeamProblem.parse(text)

    def __repr__(self) -> str:
        document = json.loads(self.to_json())
        return f"<TeamProblem: {len(document['starts'])} robots on {document['nodes']} nodes>"


def _edge(edge: Mapping[str, Any] | tuple[Any, ...], place: str) -> dict[str, Any]:
    if isinstance(edge, Mapping):
        return dict(edge)
    if not hasattr(edge, "__len__") or len(edge) not in (3, 5):
        raise InvalidInputError("expected (from, to, cost) or (from, to, cost, supported_cost, support)", place)
    return dict(zip(("from", "to", "cost", "supported_cost", "support"), edge, strict=False))


def _plain(value: Any) -> Any:
    """What JSON lacks: numpy's arrays and numbers, sets and ranges."""
    return value.tolist() if hasattr(value, "tolist") else list(value)


@dataclass(frozen=True, eq=False)
class TeamPlan:
    """A checked plan. `positions[k]` holds the robots' nodes after step k, and `supports[k]` that step's pairs of
    (receiver, supporter)."""

    problem: TeamProblem
    cost: float
    optimal: bool
    lower_bound: float | None
    positions: Integers = field(repr=False)
    supports: list[list[tuple[int, int]]] = field(repr=False)

    def svg(self) -> str:
        """A picture of the graph with each robot's route, and who supports whom."""
        return self.problem._native.svg(list(zip(self.positions.tolist(), self.supports, strict=True)))

    def _repr_svg_(self) -> str:
        return self.svg()


def team(
    problem: TeamProblem,
    solver: str = "auto",
    *,
    horizon: int = 4,
    uses: int = 1,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Observer | None = None,
) -> TeamPlan:
    """Plans how a team crosses risky edges at the least cost.

    Unless limited otherwise, `auto` answers within 10 s and the other solvers give up after 60 s. `horizon` is for
    `rhoc` and `uses` for `ces`. Raises `NoSolutionError` or `GaveUpError`.
    """
    if time_limit is None and iterations is None:
        time_limit = 10.0 if solver == "auto" else 60.0
    _values.expect(problem, TeamProblem, "problem")
    _values.expect(solver, str, "solver")
    effort = Effort(time_limit, iterations, seed, threads, progress)
    text = problem._native.solve(solver, _values.count(horizon, "horizon"), _values.count(uses, "uses"), effort)
    plan = json.loads(text)
    positions = np.array([step["positions"] for step in plan["steps"]], dtype=np.int64)
    supports = [[(receiver, supporter) for receiver, supporter in step["supports"]] for step in plan["steps"]]
    return TeamPlan(problem, plan["cost"], plan["optimal"], plan.get("lower_bound"), positions, supports)
