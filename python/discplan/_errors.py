"""The ways a call can end without a result."""

from __future__ import annotations

from collections.abc import Sequence


class DiscplanError(Exception):
    """The base of this package's exceptions. A file that cannot be opened raises `OSError` instead."""


class InvalidInputError(DiscplanError, ValueError):
    """The input is wrong: `cause` says how, `place` where, and `file` in which file, if any."""

    def __init__(self, cause: str, place: str = "", file: str | None = None) -> None:
        super().__init__(cause, place, file)
        self.cause = cause
        self.place = place
        self.file = file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


class WrongTypeError(InvalidInputError, TypeError):
    """An argument is of the wrong kind. Callers catch it as either of its bases."""


class _NoResultError(DiscplanError):
    def __init__(
        self, message: str = "", robots: Sequence[int] = (), positions: Sequence[tuple[float, float]] = ()
    ) -> None:
        super().__init__(message)
        self.robots = tuple(robots)
        self.positions = tuple(positions)


class NoSolutionError(_NoResultError):
    """The problem is proved to have no solution. From `plan`, `robots` and `positions` say who is cut off, and where."""


class GaveUpError(_NoResultError):
    """Time ran out, or an incomplete solver failed. A solution may exist.

    From `plan`, `robots` and `positions` say who was stuck and where, as far as that is known.
    """


class InvalidPlanError(DiscplanError):
    """A plan breaks a rule: `robots` says who, and `time` and `position` when and where, if the fault has them."""

    def __init__(
        self,
        message: str,
        robots: Sequence[int] = (),
        time: float | None = None,
        position: tuple[float, float] | None = None,
    ) -> None:
        super().__init__(message)
        self.robots = tuple(robots)
        self.time = time
        self.position = position
