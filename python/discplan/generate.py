"""Seeded benchmark problems: the families of `discplan generate`, with its flags as keywords."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

from . import _core
from ._mapf import MapfProblem
from ._scene import Scene
from ._team import TeamProblem
from ._values import count, expect, number

__all__ = ["agents", "obstacle_grid", "scene", "spanning_grid", "swap_tree", "team"]


class _Recipe(NamedTuple):
    family: str
    robots: int
    radius: float
    seed: int
    labeled: bool
    spacing: float | None
    triangles: int | None
    opening: float | None
    jitter: float
    turn: float | None


def scene(
    family: Literal["open", "clutter", "transfer", "antipodal", "door", "counterflow", "shuffle", "formations"],
    robots: int = 100,
    *,
    radius: float = 0.5,
    seed: int = 0,
    labeled: bool = False,
    spacing: float | None = None,
    triangles: int | None = None,
    opening: float | None = None,
    jitter: float = 0.0,
    turn: float | None = None,
) -> Scene:
    """A scene. `spacing` and `opening` are in radii, and `turn` is in degrees. Some families are always labeled."""
    recipe = _Recipe(
        family=expect(family, str, "family"),
        robots=count(robots, "robots"),
        radius=number(radius, "radius"),
        seed=count(seed, "seed"),
        labeled=bool(labeled),
        spacing=number(spacing, "spacing"),
        triangles=None if triangles is None else count(triangles, "triangles"),
        opening=number(opening, "opening"),
        jitter=number(jitter, "jitter"),
        turn=number(turn, "turn"),
    )
    made = Scene.__new__(Scene)
    made._native = _core.generate_scene(recipe)
    return made


def spanning_grid(agents: int, step: int, *, side: int = 20, seed: int = 0) -> MapfProblem:
    """Agents on a grid's spanning tree, with more of the other edges at each `step` from 0 to 9."""
    arguments = (count(side, "side"), count(step, "step"), count(agents, "agents"), count(seed, "seed"))
    return MapfProblem("spanning_grid", arguments, None, None)


def swap_tree(agents: int, *, seed: int = 0) -> MapfProblem:
    """Pairs of agents that swap the arms of a tree, which no priority order solves."""
    return MapfProblem("swap_tree", (count(agents, "agents"), count(seed, "seed")), None, None)


def obstacle_grid(agents: int, *, side: int = 30, blocked: float = 0.25, seed: int = 0) -> MapfProblem:
    """Agents on a grid on which a share of the cells is `blocked` at random."""
    arguments = (count(side, "side"), number(blocked, "blocked"), count(agents, "agents"), count(seed, "seed"))
    return MapfProblem("obstacle_grid", arguments, None, None)


def agents(problem: MapfProblem, agents: int, *, seed: int = 0) -> MapfProblem:
    """Random agents on the graph of `problem`, of the same kind as its own."""
    return _RandomAgents(expect(problem, MapfProblem, "problem"), count(agents, "agents"), count(seed, "seed"))


class _RandomAgents(MapfProblem):
    def __init__(self, problem: MapfProblem, agents: int, seed: int) -> None:
        self._draw_from = (problem, agents, seed)
        self._sources = problem._sources
        self._adopt(
            problem._native.random_agents(agents, seed).with_terms(problem.labeled, problem.radius), problem.radius
        )

    def _fingerprint(self) -> str:
        problem, *numbers = self._draw_from
        return repr((problem._fingerprint(), numbers))

    def __reduce__(self) -> tuple[Any, ...]:
        return _RandomAgents, self._draw_from


def team(
    nodes: int = 20,
    robots: int = 4,
    *,
    density: Literal["sparse", "moderate", "dense"] = "sparse",
    risky_edges: int | None = None,
    support_nodes: int = 2,
    seed: int = 0,
) -> TeamProblem:
    """A random graph with risky edges: a third of all, unless their number is given."""
    text = _core.generate_team(
        count(nodes, "nodes"),
        count(robots, "robots"),
        expect(density, str, "density"),
        None if risky_edges is None else count(risky_edges, "risky_edges"),
        count(support_nodes, "support_nodes"),
        count(seed, "seed"),
    )
    return TeamProblem._from_json(text)
