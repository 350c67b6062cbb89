"""Scenes and paths as shapely geometries. shapely is imported only when they are asked for."""

from __future__ import annotations

import json
from types import ModuleType
from typing import Any

_CHORDS_PER_QUARTER = 64
"""As in GeoJSON files, so that a circle's chords stray by under 1e-4 of its radius."""


def _shapely() -> ModuleType:
    try:
        import shapely
    except ImportError as error:
        raise ImportError("geometries need shapely: pip install 'discplan[shapely]'") from error
    module: ModuleType = shapely
    return module


def rings(polygon: Any) -> list[Any]:
    """The outer ring and the holes of a polygon in a scene's file."""
    return [polygon] if isinstance(polygon, list) else [polygon["outer"], *polygon.get("holes", [])]


def shape(entry: Any) -> Any:
    """A boundary or an obstacle in a scene's file."""
    shapely = _shapely()
    if isinstance(entry, dict) and "center" in entry:
        return shapely.Point(entry["center"]).buffer(entry["radius"], quad_segs=_CHORDS_PER_QUARTER)
    if isinstance(entry, dict) and "wall" in entry:
        return shapely.LineString(entry["wall"])
    outer, *holes = rings(entry)
    return shapely.Polygon(outer, holes) if len(outer) > 2 else shapely.LineString(outer)


def coordinates(geojson: str) -> list[Any]:
    """Those of each feature in a collection."""
    return [feature["geometry"]["coordinates"] for feature in json.loads(geojson)["features"]]


def areas(geojson: str) -> Any:
    """The polygons of a collection, as one geometry."""
    return _shapely().MultiPolygon([(outer, holes) for outer, *holes in coordinates(geojson)])


def lines(geojson: str) -> list[Any]:
    return [_shapely().LineString(points) for points in coordinates(geojson)]
