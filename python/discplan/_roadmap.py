"""The free space as a graph."""

from __future__ import annotations

from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _core, _files, _values
from ._mapf import MapfProblem, MapfSolution
from ._picture import Picture
from ._plan import Plan
from ._scene import Scene
from ._values import Effort, File, Floats, Integers

Layout: TypeAlias = Literal["square", "triangular", "medial-axis"]


class Roadmap:
    """A graph that discs can drive, connected wherever the free space is. Make one with `roadmap`.

    `positions` has a row for each vertex, and `edges` one for each two-way edge. `starts` and `goals` are the
    vertices at those of the scene.
    """

    def __init__(self, scene: Scene, layout: Layout, spacing: float | None, effort: Effort) -> None:
        # A pickle holds only this, since building it again gives the same graph.
        self._recipe = (scene, layout, spacing)
        self._native = _core.Roadmap(scene._native, layout, spacing, effort)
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

    def plan(self, solution: MapfSolution) -> Plan:
        """The verified motion that a solution of `problem()` stands for."""
        return Plan(self.scene, self._native.plan([path.tolist() for path in solution.paths], solution.solver))

    def save(self, file: File) -> None:
        """Writes .json, .graphml, or .geojson for a Nav2 route graph."""
        with _files.saving(file, self.scene._sources):
            self._native.save(file)

    def picture(self, title: str = "Roadmap", *, plan: Plan | None = None) -> Picture:
        """The scene with this graph, and the paths of `plan`."""
        sources = self.scene._sources + (() if plan is None else plan._sources)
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
