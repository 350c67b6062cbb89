"""Users' arguments as plain values for the native module, and its bytes as arrays."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InvalidInputError, WrongTypeError

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
File: TypeAlias = str | os.PathLike[str]


class Geometry(Protocol):
    """A shapely geometry, or anything else that describes itself as GeoJSON."""

    @property
    def __geo_interface__(self) -> Any: ...


Points: TypeAlias = ArrayLike | Geometry | list[Geometry]


T = TypeVar("T")


class Progress(NamedTuple):
    """`done` of `total` steps of a `phase`, where 0 is an unknown total, and the best result's `ratio` to its bound."""

    phase: str
    done: int
    total: int
    ratio: float | None


Observer: TypeAlias = Callable[[Progress], object]


@dataclass(frozen=True)
class Effort:
    """The keywords that bound a search."""

    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None
    progress: Observer | None = None

    def __post_init__(self) -> None:
        number(self.time_limit, "time_limit")
        count(self.seed, "seed")
        for name in ("iterations", "threads"):
            if getattr(self, name) is not None:
                count(getattr(self, name), name)
        if self.progress is not None and not callable(self.progress):
            raise _wrong_type("a function", self.progress, "progress")

    @property
    def observer(self) -> Callable[..., object] | None:
        """What the native module calls with the fields of a report."""
        progress = self.progress
        return None if progress is None else lambda *fields: progress(Progress(*fields))


def _wrong_type(expected: str, value: object, place: str) -> WrongTypeError:
    found = "None" if value is None else type(value).__name__
    return WrongTypeError(f"expected {expected}, but found {found}", place)


def expect(value: object, kind: type[T], place: str) -> T:
    """`value`, which must be of this `kind`."""
    if not isinstance(value, kind):
        raise _wrong_type("text" if kind is str else f"a {kind.__name__}", value, place)
    return value


def items(value: Iterable[T], place: str) -> list[T]:
    """A list, but not the letters of a text."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise _wrong_type("a list", value, place)
    return list(value)


def path(file: File, place: str = "file") -> File:
    if not isinstance(file, str | os.PathLike):
        raise _wrong_type("the name of a file", file, place)
    return file


@overload
def number(value: float, place: str) -> float: ...
@overload
def number(value: None, place: str) -> None: ...
def number(value: Any, place: str) -> float | None:
    if value is not None and (isinstance(value, str) or not hasattr(value, "__float__") or np.ndim(value)):
        raise _wrong_type("a number", value, place)
    return None if value is None else float(value)


def count(value: int, place: str) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        raise _wrong_type("a whole number", value, place) from None
    if not 0 <= whole < 2**64:
        raise InvalidInputError(f"must be a whole number from 0 to 2**64 - 1, but is {value}", place)
    return whole


def numbers(value: Any, place: str, columns: int | None = None) -> Floats:
    """A list of numbers, or a table with so many columns."""
    try:
        array = np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InvalidInputError(f"expected an array of numbers ({error})", place) from None
    row = () if columns is None else (columns,)
    if array.shape == (0,):
        return array.reshape(0, *row)
    if array.ndim == 0 or array.shape[1:] != row:
        raise InvalidInputError(f"expected the shape (n, {columns or ''}), but found {array.shape}", place)
    return array


def indices(value: Any, place: str, columns: int | None = None) -> Integers:
    array = numbers(value, place, columns)
    wrong = np.argwhere(~((array >= 0) & (array < 2**32) & (array == np.floor(array))))
    if len(wrong):
        cause = f"expected a whole number from 0 to 2**32 - 1, but found {array[tuple(wrong[0])]:g}"
        raise InvalidInputError(cause, f"{place}[{wrong[0][0]}]")
    return array.astype(np.int64)


def points(value: Any, place: str) -> list[list[float]]:
    """The rows of an (n, 2) array, the points of a geometry, or a sequence of point geometries."""
    if hasattr(value, "__geo_interface__") and not hasattr(value, "__len__"):
        value = _coordinates(value, place)
    elif getattr(value, "dtype", object) == np.dtype(object) or hasattr(value, "__geo_interface__"):
        items = list(value) if hasattr(value, "__iter__") else []
        if items and all(hasattr(item, "__geo_interface__") for item in items):
            value = [point for item in items for point in _coordinates(item, place)]
    rows: list[list[float]] = numbers(value, place, 2).tolist()
    return rows


def _coordinates(geometry: Geometry, place: str) -> list[Any]:
    shape = geometry.__geo_interface__
    if shape["type"] not in ("Point", "MultiPoint", "LineString"):
        raise InvalidInputError(f"expected points, but found a {shape['type']}", place)
    return [point[:2] for point in ([shape["coordinates"]] if shape["type"] == "Point" else shape["coordinates"])]


def floats(data: bytes, *shape: int) -> Floats:
    return np.frombuffer(data, dtype=np.float64).reshape(shape).copy()


def instants(time: ArrayLike) -> Floats:
    try:
        times = np.asarray(time, dtype=np.float64)
    except (TypeError, ValueError):
        raise _wrong_type("a number or an array of them", time, "time") from None
    if np.isnan(times).any():
        raise InvalidInputError("must be a number, but is NaN", "time")
    return times
