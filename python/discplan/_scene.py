"""The problem: a floor plan, a radius, starts and goals."""

from __future__ import annotations

import hashlib
import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from numpy.typing import ArrayLike

from . import _core, _files, _shapes, _values
from ._errors import InvalidInputError
from ._picture import Picture
from ._shapes import Disc, Obstacle, Wall
from ._values import File, Floats, Geometry, Points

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
    """Whether positions are 4r apart and √5·r from the walls, and the largest radius at which they would be."""

    holds: bool
    largest_radius: float
    violations: list[Violation]


@dataclass
class _Robots:
    """What the caller says about the robots, which overrides what a file says."""

    radius: float | None = None
    starts: Any = None
    goals: Any = None
    robots: int | None = None
    seed: int = 0
    labeled: bool | None = None
    speed: float | None = None
    snap: bool = False

    def __post_init__(self) -> None:
        if self.robots is not None and (self.starts is not None or self.goals is not None):
            raise InvalidInputError("cannot go with `starts` and `goals`", "robots")
        self.robots = None if self.robots is None else _values.count(self.robots, "robots")
        self.seed = _values.count(self.seed, "seed")
        self.starts = _positions(self.starts, "starts")
        self.goals = _positions(self.goals, "goals")

    def tables(self) -> list[str]:
        """The files that the positions come from."""
        return [value for value in (self.starts, self.goals) if isinstance(value, str)]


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


def _positions(value: Points | File | None, place: str) -> list[list[float]] | str | None:
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    return None if value is None else _values.points(value, place)


def _selectors(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


class Scene:
    """Equal disc robots in a floor plan, with the places where they begin and must end. It is valid, and immutable.

    `boundary` is a shapely polygon or multipolygon, an (n, 2) array, or None for the whole plane. An obstacle is a
    shapely geometry, of which lines are walls, an (n, 2) array for a polygon, a `Disc` or a `Wall`.

    Give `starts` and `goals` as (n, 2) arrays, shapely points or CSV files; or give the number of `robots` to
    scatter by `seed`. If `labeled`, the robot at start i must reach goal i, or the goal with its name if both files
    have names. `snap` moves positions that are slightly too near a wall, with a warning.
    """

    _sources: _files.Sources = ()

    def __init__(
        self,
        boundary: Geometry | ArrayLike | None = None,
        obstacles: Iterable[Obstacle] | Geometry | Disc | Wall = (),
        *,
        radius: float,
        starts: Points | File | None = None,
        goals: Points | File | None = None,
        robots: int | None = None,
        seed: int = 0,
        labeled: bool = False,
        speed: float = 1.0,
        snap: bool = False,
    ) -> None:
        floor_plan = _core.Map(_shapes.floor(boundary), list(_shapes.obstacles(obstacles)))
        self._place(floor_plan, _Robots(radius, starts, goals, robots, seed, labeled, speed, snap))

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
        scene._place(_core.Map.read(file, reading), _Robots(radius, starts, goals, robots, seed, labeled, speed, snap))
        return scene

    @classmethod
    def from_json(cls, text: str) -> Scene:
        """From the text of a scene file."""
        scene = cls.__new__(cls)
        scene._place(_core.Map.parse(text), _Robots())
        return scene

    def _place(self, floor_plan: _core.Map, robots: _Robots) -> None:
        _warn(floor_plan.warnings())
        self._native, notes = floor_plan.scene(robots)
        _warn(notes)
        self._sources = _files.sources([*floor_plan.files(), *robots.tables()])

    @property
    def radius(self) -> float:
        """The radius of every robot."""
        return self._native.terms()[0]

    @property
    def labeled(self) -> bool:
        """Whether the robot at start i must reach goal i."""
        return self._native.terms()[1]

    @property
    def speed(self) -> float:
        """The robots' top speed."""
        return self._native.terms()[2]

    @property
    def starts(self) -> Floats:
        """A copy of the starts, with shape (robots, 2)."""
        return _values.floats(self._native.starts(), -1, 2)

    @property
    def goals(self) -> Floats:
        """A copy of the goals, with shape (robots, 2)."""
        return _values.floats(self._native.goals(), -1, 2)

    def separation(self) -> Separation:
        """Whether the scene meets the conditions of the near-optimality guarantee, and where it does not."""
        largest_radius, violations = self._native.separation()
        return Separation(not violations, largest_radius, [Violation(*violation) for violation in violations])

    def free_area(self) -> float:
        """The area in which a robot's centre may be."""
        return self._native.free_area()

    def to_json(self) -> str:
        """The text of its file."""
        return self._native.to_json()

    def save(self, file: File) -> None:
        """Writes the scene as JSON, whole or not at all, and never over a file that it was read from."""
        with _files.saving(file, self._sources):
            self._native.save(file)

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
        self._native, _notes = _core.Map.parse(text).scene(_Robots())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scene) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __repr__(self) -> str:
        kind = "labeled" if self.labeled else "unlabeled"
        return f"<Scene: {len(self.starts)} {kind} robots of radius {self.radius:g}>"


def _warn(notes: list[str]) -> None:
    for note in notes:
        # The user's own line is three calls up: a constructor, `_place`, and this.
        warnings.warn(note, stacklevel=4)
