"""Scenes, paths and roadmaps on matplotlib's axes, in the scene's own coordinates."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _geometry
from ._errors import WrongTypeError
from ._values import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_INK = "#2b3445"
_OBSTACLE = "#566176"
_FAINT = "#aab6c8"


def axes(ax: Axes | None) -> Axes:
    """`ax`, or else the current axes."""
    try:
        from matplotlib.axes import Axes
    except ImportError as error:
        raise ImportError("plots need matplotlib: pip install 'discplan[plot]'") from error
    if ax is None:
        from matplotlib import pyplot

        return pyplot.gca()
    if not isinstance(ax, Axes):
        raise WrongTypeError(f"expected matplotlib's Axes, but found {type(ax).__name__}", "ax")
    return ax


def floor(ax: Axes, scene_json: str) -> None:
    """The boundary and the obstacles."""
    from matplotlib.patches import Circle, PathPatch

    scene = json.loads(scene_json)
    if "boundary" in scene:
        ax.add_patch(PathPatch(_outline(scene["boundary"]), fill=False, edgecolor=_INK, label="_boundary"))
    walls = []
    for obstacle in scene["obstacles"]:
        if isinstance(obstacle, dict) and "center" in obstacle:
            ax.add_patch(Circle(obstacle["center"], obstacle["radius"], color=_OBSTACLE, linewidth=0))
        elif isinstance(obstacle, dict) and "wall" in obstacle:
            walls.append(obstacle["wall"])
        else:
            ax.add_patch(PathPatch(_outline(obstacle), color=_OBSTACLE, linewidth=0.5))
    lines(ax, walls, _INK, "_walls")
    ax.set_aspect("equal")


def _outline(polygon: Any) -> Any:
    """A path whose holes run against its outer ring, since that is how matplotlib tells them."""
    from matplotlib.path import Path

    paths = []
    for index, ring in enumerate(_geometry.rings(polygon)):
        points = np.array([*ring, ring[0]])
        x, y = (points - points[0]).T
        is_counterclockwise = x[:-1] @ y[1:] > x[1:] @ y[:-1]
        paths.append(Path(points if is_counterclockwise == (index == 0) else points[::-1], closed=True))
    return Path.make_compound_path(*paths)


def lines(ax: Axes, polylines: Iterable[Any], colors: Any, label: str, width: float = 1.0, zorder: int = 2) -> None:
    from matplotlib.collections import LineCollection

    if polylines := list(polylines):
        ax.add_collection(LineCollection(polylines, colors=colors, linewidths=width, label=label, zorder=zorder))
    ax.autoscale_view()


def edges(ax: Axes, segments: Floats) -> None:
    lines(ax, segments, _FAINT, "_roadmap", width=0.5, zorder=0)


def discs(ax: Axes, poses: Floats, radius: float, color: str, label: str, *, filled: bool) -> None:
    """Starts or goals to scale, each with a stroke along any heading in the third column."""
    from matplotlib.collections import PatchCollection
    from matplotlib.patches import Circle

    if len(poses):
        circles = [Circle((x, y), radius) for x, y in poses[:, :2]]
        face = color if filled else "none"
        ax.add_collection(PatchCollection(circles, facecolor=face, edgecolor=color, label=label, zorder=3))
    headed = poses[~np.isnan(poses[:, 2])] if poses.shape[1] == 3 else np.empty((0, 3))
    tips = headed[:, :2] + radius * np.column_stack([np.cos(headed[:, 2]), np.sin(headed[:, 2])])
    lines(ax, np.stack([headed[:, :2], tips], axis=1), "white" if filled else color, "_headings", zorder=4)
