"""One robot's plan as its controller reads it."""

from __future__ import annotations

from typing import NamedTuple

from . import _core


class Gate(NamedTuple):
    """A robot may not go beyond `at` along its own path until `robot` has gone `passes` along its own."""

    at: float
    robot: int
    passes: float


class Setpoint(NamedTuple):
    """What the plan has a robot do at `time`, when it has come `distance` along its path.

    Angles are in radians from +x towards +y. Only a robot that never moves may have no `heading`.
    """

    time: float
    distance: float
    x: float
    y: float
    heading: float | None
    speed: float
    angular_speed: float


class Track:
    """A robot's setpoint at any time and at any distance along its path, from `Plan.tracks`."""

    def __init__(self, native: _core.Track) -> None:
        self._native = native
        self.length: float = native.length()

    def at_time(self, time: float) -> Setpoint:
        """The setpoint at `time`. Where the robot must turn on the spot, it does so as soon as it has stopped."""
        return Setpoint(*self._native.at_time(time))

    def at_distance(self, distance: float) -> Setpoint:
        """The setpoint as the robot leaves the place at `distance`, after any wait there, or as its path ends."""
        return Setpoint(*self._native.at_distance(distance))

    def __repr__(self) -> str:
        return f"<Track: length {self.length:g}>"
