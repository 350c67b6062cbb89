"""A robot's motion as moves, and the user's own paths as a plan's file."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _values
from ._errors import InvalidInputError
from ._scene import Scene


class Move(NamedTuple):
    """A segment from `start` to `end`, or an arc that turns by `sweep` radians about `center`, run from `t0` to `t1`.

    Its speed is constant, or changes evenly from `v0` to `v1`.
    """

    t0: float
    t1: float
    start: tuple[float, float]
    end: tuple[float, float]
    center: tuple[float, float] | None = None
    sweep: float | None = None
    v0: float | None = None
    v1: float | None = None


Paths: TypeAlias = Iterable[Sequence[Move] | ArrayLike]
"""For each start, its robot's moves, or rows of (time, x, y) between which it drives straight."""

_KEYS = ("t0", "t1", "from", "to", "center", "sweep", "v0", "v1")
"""What a plan's file calls the fields of a move."""


def of_plan(plan_json: str) -> list[list[Move]]:
    def move(entry: dict[str, Any]) -> Move:
        return Move._make(tuple(value) if isinstance(value, list) else value for value in map(entry.get, _KEYS))

    return [[move(entry) for entry in robot["moves"]] for robot in json.loads(plan_json)["robots"]]


def plan_json(scene: Scene, paths: Paths, solver: str) -> str:
    """The plan in which each robot takes the goal at which its path ends."""
    routes = [_moves(path, f"paths[{index}]") for index, path in enumerate(_values.items(paths, "paths"))]
    starts = scene.starts
    if len(routes) != len(starts):
        raise InvalidInputError(f"there are {len(routes)} for {len(starts)} robots", "paths")
    ends = np.reshape([moves[-1].end if moves else at for moves, at in zip(routes, starts, strict=True)], (-1, 2))
    robots = [
        {"start": start, "goal": goal, "moves": [_entry(move) for move in routes[start]]}
        for start, goal in enumerate(_goals(scene, ends))
    ]
    try:
        return json.dumps({"solver": str(solver), "robots": robots}, allow_nan=False, default=lambda x: x.tolist())
    except (ValueError, AttributeError):
        raise InvalidInputError("a time or a place is not a finite number", "paths") from None


def _moves(path: Any, place: str) -> list[Move]:
    if isinstance(path, list | tuple) and all(isinstance(move, Move) for move in path):
        return list(path)
    rows = _values.numbers(path, place, 3).tolist()
    # A robot stands still between moves, so a wait is none.
    return [Move(a[0], b[0], (a[1], a[2]), (b[1], b[2])) for a, b in pairwise(rows) if a[1:] != b[1:]]


def _entry(move: Move) -> dict[str, Any]:
    return {key: value for key, value in zip(_KEYS, move, strict=True) if value is not None}


def _goals(scene: Scene, ends: _values.Floats) -> list[int | None]:
    """The goal of each robot: its own if it is labeled, or else the nearest, which the verifier then judges."""
    taken: list[int | None] = []
    first = 0
    for group in scene.groups:
        count, goals = len(np.asarray(group.starts)), np.asarray(group.goals)[:, :2]
        for own, end in enumerate(ends[len(taken) : len(taken) + count]):
            if group.labeled or not len(goals):
                taken.append(first + own if group.labeled else None)
                continue
            distances = np.hypot(*(goals - end).T)
            # A spare robot may stop anywhere, but not in the body of the one that holds a goal.
            is_spare = count > len(goals) and distances.min() >= float(group.radius or 0)
            taken.append(None if is_spare else first + int(distances.argmin()))
        first += len(goals)
    return taken
