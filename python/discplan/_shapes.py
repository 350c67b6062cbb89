"""Floors and obstacles, from shapely geometries and arrays."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from . import _values
from ._errors import InvalidInputError
from ._values import Geometry, Points


@dataclass(frozen=True)
class Disc:
    """A round obstacle, which unlike a buffered point stays a true circle."""

    center: ArrayLike | Geometry
    radius: float


@dataclass(frozen=True)
class Wall:
    """A polyline with no thickness."""

    points: Points


Obstacle: TypeAlias = Geometry | Disc | Wall | ArrayLike


def floor(boundary: Geometry | ArrayLike | None, place: str = "boundary") -> list[list[list[float]]] | str | None:
    """The rings of one polygon, or the GeoJSON of several."""
    if boundary is None:
        return None
    if not hasattr(boundary, "__geo_interface__"):
        return [_values.points(boundary, place)]
    parts = list(_parts(boundary.__geo_interface__))
    if not parts or any(kind != "Polygon" for kind, _ in parts):
        found = ", ".join(sorted({kind for kind, _ in parts})) or "an empty geometry"
        raise InvalidInputError(f"expected a Polygon or a MultiPolygon, but found {found}", place)
    polygons = [[_flat(ring) for ring in rings] for _, rings in parts]
    return polygons[0] if len(polygons) == 1 else json.dumps({"type": "MultiPolygon", "coordinates": polygons})


def obstacles(items: Iterable[Obstacle] | Geometry | Disc | Wall) -> Iterator[SimpleNamespace]:
    """Each obstacle, or each part of one, with the attributes of its kind."""
    for index, item in enumerate(items if isinstance(items, Iterable) else [items]):
        place = f"obstacles[{index}]"
        if isinstance(item, Disc):
            yield SimpleNamespace(
                center=_values.points([item.center], place)[0], radius=_values.number(item.radius, place)
            )
        elif isinstance(item, Wall):
            yield SimpleNamespace(wall=_values.points(item.points, place))
        elif hasattr(item, "__geo_interface__"):
            for kind, coordinates in _parts(item.__geo_interface__):
                if kind == "Polygon":
                    yield SimpleNamespace(rings=[_flat(ring) for ring in coordinates])
                else:
                    yield SimpleNamespace(wall=_flat([coordinates] * 2 if kind == "Point" else coordinates))
        else:
            yield SimpleNamespace(rings=[_values.points(item, place)])


def _parts(shape: Any) -> Iterator[tuple[str, Any]]:
    """The kind and the coordinates of each simple geometry in GeoJSON, less the empty ones."""
    kind = shape["type"]
    if kind in ("GeometryCollection", "FeatureCollection", "Feature"):
        for member in shape.get("geometries", shape.get("features", [shape.get("geometry")])):
            yield from _parts(member) if member else ()
        return
    for coordinates in shape["coordinates"] if kind.startswith("Multi") else [shape["coordinates"]]:
        if len(coordinates):
            yield kind.removeprefix("Multi"), coordinates


def _flat(points: Iterable[Any]) -> list[list[float]]:
    return [list(point[:2]) for point in points]
