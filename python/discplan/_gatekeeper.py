"""Turns the robots' progress into how far each may go."""

from __future__ import annotations

from . import _core
from ._plan import Plan
from ._track import Gate


class Gatekeeper:
    """Follows the robots of a plan with gates, and tells each how far it may go.

    Robots are numbered as the scene's starts are, and all distances are along a robot's own path. Robots that keep
    within their limits never collide and never deadlock, however late any of them is. A plan that was loaded should
    first pass `verify`.
    """

    def __init__(self, plan: Plan) -> None:
        self._native = _core.Gatekeeper(plan.scene._native, plan._native)

    def report(self, robot: int, distance: float) -> None:
        """Notes that `robot` has come `distance`. Only its greatest report counts, so they may come out of order."""
        self._native.report(robot, distance)

    def limit(self, robot: int) -> float:
        """How far `robot` may go: to its first closed gate, or else to the end of its path. A limit never falls."""
        return self._native.limit(robot)

    def closed_gate(self, robot: int) -> Gate | None:
        """The first closed gate of `robot`, which says whom it will wait for."""
        gate = self._native.closed_gate(robot)
        return None if gate is None else Gate(*gate)
