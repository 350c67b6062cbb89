"""Multi-agent path finding on grids and graphs."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _files, _values
from ._errors import InvalidInputError
from ._picture import Picture
from ._values import Effort, File, Floats, Integers, Observer, Points

DEFAULT_TIME_LIMIT = 10.0


class MapfProblem:
    """Agents on a graph. Make one with `on_grid`, `on_graph` or `load`.

    With `labeled=False` any agent may take any goal. With a `radius` the agents are discs that must not overlap.
    """

    _sources: _files.Sources = ()

    def __init__(self, maker: str, arguments: tuple[Any, ...], labeled: bool | None, radius: float | None) -> None:
        radius = _values.number(radius, "radius")
        # The recipe is what a pickle holds.
        self._recipe = (maker, arguments, labeled, radius)
        self._adopt(getattr(_core.GraphProblem, maker)(*arguments).with_terms(labeled, radius), radius)

    def _adopt(self, native: _core.GraphProblem, radius: float | None) -> None:
        self._native = native
        starts, goals, is_labeled, vertices = self._native.terms()
        self.starts: Integers = np.array(starts, dtype=np.int64)
        self.goals: Integers = np.array(goals, dtype=np.int64)
        self.labeled: bool = is_labeled
        self.vertices: int = vertices
        self.radius: float | None = radius

    @classmethod
    def on_grid(
        cls,
        blocked: ArrayLike,
        starts: ArrayLike,
        goals: ArrayLike,
        *,
        labeled: bool = True,
        radius: float | None = None,
    ) -> MapfProblem:
        """On a four-connected grid. `blocked[y, x]` is true for an obstacle; starts and goals are rows of (x, y)."""
        cells = np.asarray(blocked)
        if cells.ndim != 2 or cells.dtype.kind not in "biuf":
            raise InvalidInputError(f"expected a table of booleans, but found {cells.dtype} {cells.shape}", "blocked")
        ends = [_values.indices(starts, "starts", 2).tolist(), _values.indices(goals, "goals", 2).tolist()]
        return cls("on_grid", (cells.shape[1], cells.shape[0], (cells != 0).tobytes(), *ends), labeled, radius)

    @classmethod
    def on_graph(
        cls,
        edges: ArrayLike,
        starts: ArrayLike,
        goals: ArrayLike,
        *,
        positions: Points | None = None,
        lengths: ArrayLike | None = None,
        directed: bool = False,
        labeled: bool = True,
        radius: float | None = None,
    ) -> MapfProblem:
        """On a graph whose `edges` are pairs of vertex numbers. Lengths come from `positions`, or else are 1."""
        pairs = _values.indices(edges, "edges", 2)
        ends = [_values.indices(starts, "starts").tolist(), _values.indices(goals, "goals").tolist()]
        places = None if positions is None else _values.points(positions, "positions")
        vertices = max([int(pairs.max(initial=-1)), *ends[0], *ends[1]]) + 1 if places is None else len(places)
        if lengths is not None:
            weights = _values.numbers(lengths, "lengths")
        elif places and pairs.max(initial=0) < vertices:
            weights = np.linalg.norm(np.diff(np.array(places)[pairs], axis=1)[:, 0], axis=1)
        else:
            weights = np.ones(len(pairs))
        if len(weights) != len(pairs):
            raise InvalidInputError(f"there are {len(weights)} for {len(pairs)} edges", "lengths")
        arcs = [(tail, head, weight) for (tail, head), weight in zip(pairs.tolist(), weights.tolist(), strict=True)]
        if not directed:
            arcs += [(head, tail, weight) for tail, head, weight in arcs]
        return cls("on_graph", (vertices, arcs, places, *ends), labeled, radius)

    @classmethod
    def load(
        cls,
        file: File,
        scenario: File | None = None,
        *,
        agents: int | None = None,
        labeled: bool | None = None,
        radius: float | None = None,
    ) -> MapfProblem:
        """From any map and scenario that `discplan mapf` reads. A MovingAI scenario alone finds its map beside it."""
        graph, *tasks = _core.GraphProblem.read_files(
            _values.path(file), scenario and _values.path(scenario, "scenario")
        )
        first = None if agents is None else _values.count(agents, "agents")
        problem = cls("parse", (graph, tasks[0] if tasks else None, first), labeled, radius)
        problem._sources = _files.sources(name for name, _text in (graph, *tasks))
        return problem

    @cached_property
    def positions(self) -> Floats | None:
        """The (x, y) of each vertex, if the graph has them."""
        data = self._native.positions()
        return None if data is None else _values.floats(data, self.vertices, 2)

    def validate(self, paths: Iterable[ArrayLike], solver: str = "") -> MapfSolution:
        """Checks your own `solver`'s path for each agent: its vertex at each step, or on a grid its cell as (x, y).

        Returns them with their costs and the lower bounds, or raises `InvalidPlanError`.
        """
        vertices = [self._vertices(path, f"paths[{k}]") for k, path in enumerate(_values.items(paths, "paths"))]
        return MapfSolution(self, self._native.assess(vertices, str(solver)))

    def _vertices(self, path: Any, place: str) -> list[int]:
        steps = _values.items(path, place)
        if steps and np.ndim(steps[0]) == 1:
            return self._native.vertices_at(place, _values.indices(steps, place, 2).tolist())
        vertices: list[int] = _values.indices(steps, place).tolist()
        if max(vertices, default=0) >= max(self.vertices, 1):
            raise InvalidInputError(f"there is no vertex {max(vertices)}: the graph has {self.vertices}", place)
        return vertices

    def picture(self, title: str = "Agents") -> Picture:
        """The graph with its starts and goals."""
        return Picture(self._draw, title, self._sources)

    def _draw(self, title: str) -> _core.Picture:
        return self._native.picture(None, self.radius, title)

    def _fingerprint(self) -> str:
        maker, arguments, *terms = self._recipe
        if maker == "parse":
            graph, tasks, agents = arguments
            arguments = (graph[1], tasks and tasks[1], agents)
        return hashlib.sha256(repr((maker, arguments, terms)).encode()).hexdigest()

    def _repr_svg_(self) -> str:
        return self.picture().svg()

    def __reduce__(self) -> tuple[Any, ...]:
        return MapfProblem, self._recipe

    def __repr__(self) -> str:
        return f"<MapfProblem: {len(self.starts)} agents on {self.vertices} vertices>"


class Costs(NamedTuple):
    """The three measures of a solution, or a lower bound on each."""

    sum_of_costs: int
    makespan: int
    distance: float


class MapfSolution:
    """Validated paths. `paths[i]` holds the vertex of agent i at each step, up to its final arrival.

    On a grid, vertices count only the free cells; `cells` has the same paths as columns and rows.
    """

    def __init__(self, problem: MapfProblem, solved: _core.Solved) -> None:
        self._solved = solved
        self.problem: MapfProblem = problem
        self.paths: list[Integers] = [np.array(path, dtype=np.int64) for path in solved["paths"]]
        self.solver: str = solved["solver"]
        self.costs: Costs = Costs(*solved["costs"])
        self.lower_bounds: Costs = Costs(*solved["lower_bounds"])
        self.first_sum_of_costs: int = solved["first_sum_of_costs"]
        self.first_seconds: float = solved["first_seconds"]
        self.seconds: float = solved["seconds"]
        self.iterations: int = solved["iterations"]

    @property
    def cells(self) -> list[Integers]:
        """On a grid, the cell of each agent at each step, as rows of (x, y)."""
        places = self.problem.positions
        if places is None or not self.problem._native.is_grid():
            raise InvalidInputError("the graph is no grid; use `paths`")
        return [places[path].astype(np.int64) for path in self.paths]

    def save(self, file: File) -> None:
        """Writes .json, or for another extension the text that mapf-visualizer reads, as the command does."""
        is_json = _files.format_of(file, None, ["txt", "json"], self.problem._sources) == "json"
        _files.save(file, self.problem._native.solution_text(self._solved, is_json), self.problem._sources)

    def positions(self, time: ArrayLike) -> Floats:
        """The (x, y) of every agent at a time in steps, with shape (agents, 2), or (times, agents, 2) for many."""
        places, times = self.problem.positions, _values.instants(time)
        if places is None:
            raise InvalidInputError("the graph's vertices have no positions; use `paths`")
        result = np.empty((*times.shape, len(self.paths), 2))
        for agent, path in enumerate(self.paths):
            for axis in (0, 1):
                result[..., agent, axis] = np.interp(times, np.arange(len(path)), places[path, axis])
        return result

    def picture(self, title: str = "Agents") -> Picture:
        """The graph with the agents' paths."""
        return Picture(self._draw, title, self.problem._sources)

    def _draw(self, title: str) -> _core.Picture:
        return self.problem._native.picture(self._solved, self.problem.radius, title)

    def _repr_svg_(self) -> str:
        return self.picture().svg()

    def __repr__(self) -> str:
        return f"<MapfSolution: {len(self.paths)} agents, sum of costs {self.costs.sum_of_costs}, by {self.solver}>"


@dataclass(frozen=True)
class Tuning:
    """The options of single solvers, as the flags of `discplan mapf`. A solver ignores those of the others.

    carp: `shuffles`, `promotion`. drrt: `detour`, `neighbors`, `expansion`, `rewiring`, `salvage`. The forms of
    MA-RRT*: `goal_bias`, `spread`.
    """

    shuffles: int | None = None
    promotion: bool = True
    detour: int | None = None
    neighbors: int | None = None
    expansion: bool = True
    rewiring: bool = True
    salvage: bool = True
    goal_bias: float | None = None
    spread: float | None = None

    def __post_init__(self) -> None:
        for name in ("shuffles", "detour", "neighbors"):
            if getattr(self, name) is not None:
                _values.count(getattr(self, name), name)
        for name in ("promotion", "expansion", "rewiring", "salvage"):
            _values.expect(getattr(self, name), bool, name)
        for name in ("goal_bias", "spread"):
            _values.number(getattr(self, name), name)


def mapf(
    problem: MapfProblem,
    solver: str = "lacam",
    *,
    objective: Literal["sum-of-costs", "makespan"] = "sum-of-costs",
    first: bool = False,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    tuning: Tuning | None = None,
    progress: Observer | None = None,
) -> MapfSolution:
    """Finds paths for agents on a grid or a graph.

    An anytime solver improves its solution until `time_limit` (10 s unless that or `iterations` is set), or stops
    at once with `first`. Only "lacam" takes another `objective`. Raises `NoSolutionError` or `GaveUpError`.
    """
    if time_limit is None and iterations is None:
        time_limit = DEFAULT_TIME_LIMIT
    native = _values.expect(problem, MapfProblem, "problem")._native
    names = _values.expect(solver, str, "solver"), _values.expect(objective, str, "objective")
    tuning = Tuning() if tuning is None else _values.expect(tuning, Tuning, "tuning")
    effort = Effort(time_limit, iterations, seed, threads, progress)
    return MapfSolution(problem, native.solve(*names, bool(first), tuning, effort))
