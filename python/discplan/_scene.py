"""The problem: a floor plan, and robots with their starts and goals."""

from __future__ import annotations

import hashlib
import json
import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _files, _geometry, _plot, _risk, _shapes, _values
from ._picture import Picture
from ._risk import Risk
from ._robots import Group, Robots
from ._shapes import Disc, Obstacle, Wall
from ._values import File, Floats, Geometry, Points

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SPECK_PIXELS = 4
"""The largest obstacle that `despeckle=True` removes, as `--despeckle` does."""


class Violation(NamedTuple):
    """A position such as `starts[3]` that is `distance` from the `other`, or from a wall if that is None."""

    position: str
    other: str | None
    distance: float
    needed: float


@dataclass(frozen=True)
class Separation:
    """Whether positions are 4r apart and √5·r from the walls, and the largest r at which they would be.

    Here r includes the margin. It never `holds` for several groups, or with spare robots or goals.
    """

    holds: bool
    largest_radius: float
    violations: list[Violation]


@dataclass
class _Reading:
    """How to read a map."""

    units: str | None
    walkable: list[str]
    obstacles: list[str]
    ignore: list[str]
    level: str | None
    unknown: str | None
    keepout: list[File]
    despeckle: int


def _selectors(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


class Scene:
    """Disc robots in a floor plan, with the places where they begin and must end. It is valid, and immutable.

    `boundary` is a shapely polygon or multipolygon, an (n, 2) array, or None for the whole plane. An obstacle is a
    shapely geometry, of which lines are walls, an (n, 2) array for a polygon, a `Disc` or a `Wall`.

    Give `starts` and `goals` as (n, 2) arrays, shapely points or CSV files; or give the number of `robots` to
    scatter by `seed`. If `labeled`, the robot at start i must reach goal i, or the goal with its name if both files
    have names. `snap` moves positions that are slightly too near a wall, with a warning.

    `acceleration` and `turn_rate` limit how the robots drive, and with the latter a position may have a heading as
    its third number. `margin` is added to every radius, except at a start or goal that is too tight for it. Robots
    that differ come as `groups`, in place of `starts` and `goals`. `risk` marks regions for `Roadmap.team_problem`.
    """

    _sources: _files.Sources = ()

    def __init__(
        self,
        boundary: Geometry | ArrayLike | None = None,
        obstacles: Iterable[Obstacle] | Geometry | Disc | Wall = (),
        *,
        radius: float | None = None,
        starts: Points | File | None = None,
        goals: Points | File | None = None,
        robots: int | None = None,
        seed: int = 0,
        labeled: bool = False,
        speed: float = 1.0,
        snap: bool = False,
        acceleration: float | None = None,
        turn_rate: float | None = None,
        margin: float | None = None,
        names: Iterable[str] | None = None,
        groups: Iterable[Group] | None = None,
        risk: Risk | None = None,
    ) -> None:
        floor_plan = _core.Map(_shapes.floor(boundary), list(_shapes.obstacles(obstacles)))
        given = Robots(
            radius, starts, goals, robots, seed, labeled, speed, snap, acceleration, turn_rate, margin, names, groups
        )
        self._place(floor_plan, given, risk)

    @classmethod
    def load(
        cls,
        file: File,
        *,
        radius: float | None = None,
        starts: Points | File | None = None,
        goals: Points | File | None = None,
        robots: int | None = None,
        seed: int = 0,
        labeled: bool | None = None,
        speed: float | None = None,
        units: Literal["planar", "degrees"] | None = None,
        walkable: str | Iterable[str] = (),
        obstacles: str | Iterable[str] = (),
        ignore: str | Iterable[str] = (),
        level: float | str | None = None,
        unknown: Literal["blocked", "free"] | None = None,
        keepout: File | Iterable[File] = (),
        despeckle: bool | int = False,
        snap: bool = False,
        acceleration: float | None = None,
        turn_rate: float | None = None,
        margin: float | None = None,
        names: Iterable[str] | None = None,
        groups: Iterable[Group] | None = None,
        risk: Risk | None = None,
    ) -> Scene:
        """From a scene or any map that the command reads. The keywords are the command's flags.

        A map in degrees takes `starts` and `goals` in degrees, and becomes a scene in metres.
        """
        reading = _Reading(
            units=units,
            walkable=_selectors(walkable),
            obstacles=_selectors(obstacles),
            ignore=_selectors(ignore),
            level=None if level is None else str(level),
            unknown=unknown,
            keepout=[keepout] if isinstance(keepout, str | os.PathLike) else list(keepout),
            despeckle=_SPECK_PIXELS if despeckle is True else _values.count(despeckle, "despeckle"),
        )
        scene = cls.__new__(cls)
        given = Robots(
            radius, starts, goals, robots, seed, labeled, speed, snap, acceleration, turn_rate, margin, names, groups
        )
        scene._place(_core.Map.read(_values.path(file), reading), given, risk)
        return scene

    @classmethod
    def from_json(cls, text: str) -> Scene:
        """From the text of a scene file."""
        scene = cls.__new__(cls)
        scene._place(_core.Map.parse(_values.expect(text, str, "text")), Robots())
        return scene

    def _place(self, floor_plan: _core.Map, robots: Robots, risk: Risk | None = None) -> None:
        _warn(floor_plan.warnings())
        self._native, notes = floor_plan.scene(robots, _risk.plain(risk))
        _warn(notes)
        self._sources = _files.sources([*floor_plan.files(), *robots.tables()])

    @property
    def radius(self) -> float:
        """The robots' radius without the margin; the largest if they differ."""
        return self._native.terms()[0]

    @property
    def labeled(self) -> bool:
        """Whether the robot at start i must reach goal i."""
        return self._native.terms()[1]

    @property
    def speed(self) -> float:
        """The robots' top speed; the greatest if they differ."""
        return self._native.terms()[2]

    @property
    def margin(self) -> float:
        """How far a robot may stray from its path."""
        return self._native.terms()[3]

    @property
    def groups(self) -> list[Group]:
        """The groups with all their values, of which a scene of equal robots has one. Starts and goals count through them."""
        return [Group._of(plain) for plain in self._native.groups()]

    @property
    def radii(self) -> Floats:
        """The radius of the robot at each start."""
        groups = self._native.groups()
        return np.repeat([group["radius"] for group in groups], [len(group["starts"]) for group in groups])

    @property
    def names(self) -> list[str | None]:
        """The name of the robot at each start, or None where it has none."""
        return [name for group in self._native.groups() for name in group["names"] or [None] * len(group["starts"])]

    @property
    def boundary(self) -> Any:
        """The boundary as a shapely polygon, or None for the whole plane."""
        boundary = json.loads(self.to_json()).get("boundary")
        return None if boundary is None else _geometry.shape(boundary)

    @property
    def obstacles(self) -> list[Any]:
        """The obstacles as shapely geometries: walls as lines, and discs as polygons within 1e-4 of their radius."""
        return [_geometry.shape(obstacle) for obstacle in json.loads(self.to_json())["obstacles"]]

    @property
    def starts(self) -> Floats:
        """A copy of the starts, with shape (robots, 2)."""
        return _values.floats(self._native.starts(), -1, 2)

    @property
    def goals(self) -> Floats:
        """A copy of the goals, with shape (goals, 2)."""
        return _values.floats(self._native.goals(), -1, 2)

    def separation(self) -> Separation:
        """Whether the scene meets the conditions of the near-optimality guarantee, and where it does not."""
        holds, largest_radius, violations = self._native.separation()
        return Separation(holds, largest_radius, [Violation(*violation) for violation in violations])

    def free_area(self, group: int | None = None) -> float:
        """The area in which a robot's centre may be, with the margin. Robots that differ need the index of a `group`."""
        return self._native.free_area(None if group is None else _values.count(group, "group"))

    def free_space(self, group: int | None = None) -> Any:
        """That area as a shapely multipolygon, with arcs as chords. In the open plane it ends 4 radii beyond the obstacles."""
        return _geometry.areas(self._native.free_space(None if group is None else _values.count(group, "group")))

    def to_json(self) -> str:
        """The text of its file."""
        return self._native.to_json()

    def save(self, file: File, *, format: Literal["json", "geojson"] | None = None) -> None:
        """Writes .json or .geojson, whole or not at all, and never over a file that it was read from."""
        is_json = _files.format_of(file, format, ["json", "geojson"], self._sources) == "json"
        _files.save(file, self.to_json() if is_json else self._native.to_geojson(), self._sources)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the floor plan, the starts as discs and the goals as rings on matplotlib's `ax`, and returns that."""
        ax = _plot.axes(ax)
        _plot.floor(ax, self.to_json())
        for group, color in zip(self.groups, self._group_colors(), strict=True):
            _plot.discs(ax, np.asarray(group.starts), group.radius or 0, color, "_starts", filled=True)
            _plot.discs(ax, np.asarray(group.goals), group.radius or 0, color, "_goals", filled=False)
        return ax

    def _group_colors(self) -> list[str]:
        """From matplotlib's cycle. Labeled groups that are alike have one, since a table may make many of them."""
        keys = ("name", "radius", "speed", "acceleration", "turn_rate")
        kinds: dict[object, int] = {}
        return [
            f"C{kinds.setdefault(tuple(map(group.get, keys)) if group['labeled'] else index, len(kinds))}"
            for index, group in enumerate(self._native.groups())
        ]

    def picture(self, title: str = "Scene", *, roles: bool = False) -> Picture:
        """The obstacles, free space, starts and goals.

        With `roles`, its SVG and PNG also show a map's open doors in green, and what else was skipped in orange.
        """
        return Picture(self._draw_roles if roles else self._draw, title, self._sources)

    def _draw(self, title: str) -> _core.Picture:
        return self._native.picture(title)

    def _draw_roles(self, title: str) -> _core.Picture:
        return self._native.picture(title, True)

    def _fingerprint(self) -> str:
        return hashlib.sha256(self.to_json().encode()).hexdigest()

    def _repr_svg_(self) -> str:
        return self.picture().svg()

    def __getstate__(self) -> str:
        return self.to_json()

    def __setstate__(self, text: str) -> None:
        self._native, _notes = _core.Map.parse(text).scene(Robots())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scene) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __repr__(self) -> str:
        kind = "labeled" if self.labeled else "unlabeled"
        if (groups := len(self._native.groups())) > 1:
            return f"<Scene: {len(self.starts)} robots in {groups} groups, with {len(self.goals)} goals>"
        return f"<Scene: {len(self.starts)} {kind} robots of radius {self.radius:g}>"


def _warn(notes: list[str]) -> None:
    for note in notes:
        # The user's own line is three calls up: a constructor, `_place`, and this.
        warnings.warn(note, stacklevel=4)
