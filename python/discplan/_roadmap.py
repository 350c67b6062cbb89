"""The free space as a graph."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _files, _plot, _values
from ._mapf import MapfProblem, MapfSolution
from ._picture import Picture
from ._plan import Plan
from ._scene import Scene
from ._team import TeamProblem
from ._values import Effort, File, Floats, Integers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Layout: TypeAlias = Literal["square", "triangular", "medial-axis"]


class Roadmap:
    """A graph that discs can drive, connected wherever the free space is. Make one with `roadmap`.

    `positions` has a row for each vertex, and `edges` one for each two-way edge. `starts` and `goals` are the
    vertices at those of the scene.
    """

    def __init__(self, scene: Scene, layout: Layout, spacing: float | None, effort: Effort) -> None:
        # A pickle holds only this, since building it again gives the same graph.
        self._recipe = (scene, layout, spacing)
        self._native = _core.Roadmap(
            _values.expect(scene, Scene, "scene")._native,
            _values.expect(layout, str, "layout"),
            _values.number(spacing, "spacing"),
            effort,
        )
        chosen_spacing, starts, goals = self._native.terms()
        edges = _values.floats(self._native.edges(), -1, 3)
        self.scene: Scene = scene
        self.spacing: float = chosen_spacing
        self.positions: Floats = _values.floats(self._native.positions(), -1, 2)
        self.edges: Integers = edges[:, :2].astype(np.int64)
        self.lengths: Floats = edges[:, 2]
        self.starts: Integers = np.array(starts, dtype=np.int64)
        self.goals: Integers = np.array(goals, dtype=np.int64)

    def problem(self) -> MapfProblem:
        """The scene's task on this graph, with the conflicts of its discs, for `mapf`."""
        return _RoadmapProblem(self)

    def team_problem(self) -> TeamProblem:
        """The scene's robots as a team on this graph, whose edges in the scene's `risk` are risky, for `team`."""
        return TeamProblem._from_json(self._native.team_problem())

    def plan(self, solution: MapfSolution | Iterable[ArrayLike], solver: str = "") -> Plan:
        """The verified motion that a solution of `problem()` stands for, or your own `solver`'s vertices at each step."""
        if isinstance(solution, MapfSolution):
            solver, solution = solver or solution.solver, solution.paths
        paths = enumerate(_values.items(solution, "solution"))
        vertices = [_values.indices(path, f"paths[{index}]").tolist() for index, path in paths]
        return Plan(self.scene, self._native.plan(vertices, str(solver)))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the scene with this graph on matplotlib's `ax`, and returns that."""
        ax = self.scene.plot(ax)
        _plot.edges(ax, self.positions[self.edges])
        return ax

    def save(self, file: File) -> None:
        """Writes .json, .graphml, or .geojson for a Nav2 route graph."""
        with _files.saving(file, self.scene._sources):
            self._native.save(file)

    def picture(self, title: str = "Roadmap", *, plan: Plan | None = None) -> Picture:
        """The scene with this graph, and the paths of `plan`."""
        sources = self.scene._sources + (() if plan is None else _values.expect(plan, Plan, "plan")._sources)
        return Picture(partial(self._draw, plan), title, sources)

    def _draw(self, plan: Plan | None, title: str) -> _core.Picture:
        return self._native.picture(None if plan is None else plan._native, title)

    def _repr_svg_(self) -> str:
        return self.picture().svg()

    def __reduce__(self) -> tuple[Any, ...]:
        return Roadmap, (*self._recipe, Effort())

    def __repr__(self) -> str:
        return f"<Roadmap: {len(self.positions)} vertices, {len(self.edges)} edges, spacing {self.spacing:g}>"


class _RoadmapProblem(MapfProblem):
    def __init__(self, roadmap: Roadmap) -> None:
        self._roadmap = roadmap
        self._sources = roadmap.scene._sources
        self._adopt(roadmap._native.problem(), roadmap.scene.radius)

    def _fingerprint(self) -> str:
        scene, *options = self._roadmap._recipe
        return repr((scene._fingerprint(), options))

    def __reduce__(self) -> tuple[Any, ...]:
        return _RoadmapProblem, (self._roadmap,)


def roadmap(
    scene: Scene, layout: Layout = "square", *, spacing: float | None = None, time_limit: float | None = None
) -> Roadmap:
    """The roadmap of `scene`. `spacing` is the distance between neighbours; by default it suits the layout."""
    return Roadmap(scene, layout, spacing, Effort(time_limit))
