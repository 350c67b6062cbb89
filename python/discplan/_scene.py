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

    def __post_init__(self) -> None:
        if self.robots is not None and (self.starts is not None or self.goals is not None):
            raise InvalidInputError("cannot go with `starts` and `goals`", "robots")
        self.robots = None if self.robots is None else _values.count(self.robots, "robots")
        self.seed = _values.count(self.seed, "seed")
        self.starts, self.goals = _positions(self.starts, "starts"), _positions(self.goals, "goals")


def _positions(value: Points | File | None, place: str) -> list[list[float]] | None:
    if isinstance(value, str | os.PathLike):
        return _core.Map.read_positions(value)
    return None if value is None else _values.points(value, place)


def _tables(*values: Points | File | None) -> list[File]:
    return [value for value in values if isinstance(value, str | os.PathLike)]


class Scene:
    """Equal disc robots in a floor plan, with the places where they begin and must end. It is valid, and immutable.

    `boundary` is a shapely polygon or multipolygon, an (n, 2) array, or None for the whole plane. An obstacle is a
    shapely geometry, of which lines are walls, an (n, 2) array for a polygon, a `Disc` or a `Wall`.

    Give `starts` and `goals` as (n, 2) arrays, shapely points or CSV files; or give the number of `robots` to
    scatter by `seed`. If `labeled`, the robot at start i must reach goal i.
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
    ) -> None:
        floor_plan = _warned(_core.Map(_shapes.floor(boundary), list(_shapes.obstacles(obstacles))))
        self._native = floor_plan.scene(_Robots(radius, starts, goals, robots, seed, labeled, speed))
        self._sources = _files.sources(_tables(starts, goals))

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
    ) -> Scene:
        """From a scene or any map that the command reads. The keywords are the command's flags.

        A map in degrees takes `starts` and `goals` in degrees, and becomes a scene in metres.
        """
        selectors = [[names] if isinstance(names, str) else list(names) for names in (walkable, obstacles, ignore)]
        floor_plan = _warned(_core.Map.read(file, units, selectors))
        scene = cls.__new__(cls)
        scene._native = floor_plan.scene(_Robots(radius, starts, goals, robots, seed, labeled, speed))
        scene._sources = _files.sources([*floor_plan.files(), *_tables(starts, goals)])
        return scene

    @classmethod
    def from_json(cls, text: str) -> Scene:
        """From the text of a scene file."""
        scene = cls.__new__(cls)
        scene._native = _warned(_core.Map.parse(text)).scene(_Robots())
        return scene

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

    def picture(self, title: str = "Scene") -> Picture:
        """The obstacles, free space, starts and goals."""
        return Picture(self._draw, title, self._sources)

    def _draw(self, title: str) -> _core.Picture:
        return self._native.picture(title)

    def _fingerprint(self) -> str:
        return hashlib.sha256(self.to_json().encode()).hexdigest()

    def _repr_svg_(self) -> str:
        return self.picture().svg()

    def __getstate__(self) -> str:
        return self.to_json()

    def __setstate__(self, text: str) -> None:
        self._native = _core.Map.parse(text).scene(_Robots())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scene) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __repr__(self) -> str:
        kind = "labeled" if self.labeled else "unlabeled"
        return f"<Scene: {len(self.starts)} {kind} robots of radius {self.radius:g}>"


def _warned(floor_plan: _core.Map) -> _core.Map:
    for warning in floor_plan.warnings():
        warnings.warn(warning, stacklevel=3)
    return floor_plan
