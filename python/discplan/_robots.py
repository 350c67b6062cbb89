"""What a caller says about the robots of a scene."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from . import _values
from ._errors import InvalidInputError
from ._values import Points

Pose: TypeAlias = tuple[float, float, float | None]


@dataclass(frozen=True, eq=False)
class Group:
    """Robots that are alike, and the goals that only they may take. A value that is left out is the scene's.

    A row of `starts` or `goals` is (x, y), or (x, y, heading) with NaN for any heading. Unless the group is
    `labeled` their counts may differ. A limit of `math.inf` frees the group from the scene's. `names` has one
    for each start.
    """

    starts: Points
    goals: Points
    radius: float | None = None
    speed: float | None = None
    acceleration: float | None = None
    turn_rate: float | None = None
    labeled: bool | None = None
    name: str | None = None
    names: Sequence[str] | None = None

    def _plain(self, place: str) -> dict[str, Any]:
        keys = ("radius", "speed", "acceleration", "turn_rate")
        return {key: _values.number(getattr(self, key), f"{place}.{key}") for key in keys} | {
            "starts": poses(self.starts, f"{place}.starts"),
            "goals": poses(self.goals, f"{place}.goals"),
            "labeled": None if self.labeled is None else bool(self.labeled),
            "name": None if self.name is None else str(self.name),
            "names": _names(self.names, f"{place}.names"),
        }

    @classmethod
    def _of(cls, plain: dict[str, Any]) -> Group:
        """With arrays that have a third column if there is any heading."""
        ends: dict[str, Any] = {}
        for key in ("starts", "goals"):
            rows = np.array(plain[key], dtype=np.float64).reshape(-1, 3)
            ends[key] = rows[:, :2] if np.isnan(rows[:, 2]).all() else rows
        return cls(**(plain | ends))


@dataclass
class Robots:
    """The keywords of a scene that override what a file says."""

    radius: float | None = None
    starts: Any = None
    goals: Any = None
    robots: int | None = None
    seed: int = 0
    labeled: bool | None = None
    speed: float | None = None
    snap: bool = False
    acceleration: float | None = None
    turn_rate: float | None = None
    margin: float | None = None
    names: Any = None
    groups: Any = None

    def __post_init__(self) -> None:
        has_lists = self.starts is not None or self.goals is not None
        if self.robots is not None and has_lists:
            raise InvalidInputError("cannot go with `starts` and `goals`", "robots")
        if self.groups is not None and (has_lists or self.robots is not None):
            raise InvalidInputError("cannot go with `starts`, `goals` or `robots`", "groups")
        for key in ("radius", "speed", "acceleration", "turn_rate", "margin"):
            setattr(self, key, _values.number(getattr(self, key), key))
        self.robots = None if self.robots is None else _values.count(self.robots, "robots")
        self.seed = _values.count(self.seed, "seed")
        self.labeled = None if self.labeled is None else bool(self.labeled)
        self.snap = bool(self.snap)
        self.starts = _positions(self.starts, "starts")
        self.goals = _positions(self.goals, "goals")
        self.names = _names(self.names, "names")
        if self.groups is not None:
            groups = [self.groups] if isinstance(self.groups, Group) else _values.items(self.groups, "groups")
            places = (f"groups[{index}]" for index in range(len(groups)))
            self.groups = [_values.expect(g, Group, at)._plain(at) for g, at in zip(groups, places, strict=True)]

    def tables(self) -> list[str]:
        """The files that the positions come from."""
        return [value for value in (self.starts, self.goals) if isinstance(value, str)]


def poses(value: Any, place: str) -> list[Pose]:
    """As `_values.points`, where a row of numbers may have a heading as its third."""
    if hasattr(value, "to_numpy") and not hasattr(value, "__geo_interface__"):
        value = value.to_numpy()
    is_table = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 2
    if is_table and all(np.ndim(row) == 1 for row in value) and any(len(row) == 3 for row in value):
        rows = _values.numbers([[*row, math.nan] if len(row) == 2 else row for row in value], place, 3).tolist()
        return [(x, y, None if math.isnan(heading) else heading) for x, y, heading in rows]
    return [(x, y, None) for x, y in _values.points(value, place)]


def _positions(value: Any, place: str) -> list[Pose] | str | None:
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    return None if value is None else poses(value, place)


def _names(names: Iterable[object] | None, place: str) -> list[str] | None:
    return None if names is None else [str(name) for name in _values.items(names, place)]
