"""The risky regions of a floor plan, for team problems."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from . import _shapes, _values
from ._errors import InvalidInputError
from ._values import Geometry

PlainRisk = tuple[list[tuple[list[list[list[float]]], float, float]], float, float]


@dataclass(frozen=True, eq=False)
class RiskyRegion:
    """A polygon in which a unit of length costs `cost`, or `supported_cost` with a teammate's support."""

    area: Geometry | ArrayLike
    cost: float
    supported_cost: float


@dataclass(frozen=True, eq=False)
class Risk:
    """Risky regions, where a teammate within `support_range` and in sight can give support at `support_cost`."""

    regions: Sequence[RiskyRegion]
    support_range: float
    support_cost: float = 0.0


def plain(risk: Risk | None) -> PlainRisk | None:
    """The rings and the two costs of each region, and the range and the cost of support."""
    if risk is None:
        return None
    regions = []
    for index, region in enumerate(_values.items(_values.expect(risk, Risk, "risk").regions, "risk.regions")):
        place = f"risk.regions[{index}]"
        rings = _shapes.floor(_values.expect(region, RiskyRegion, place).area, f"{place}.area")
        if not isinstance(rings, list):
            raise InvalidInputError("must be one polygon", f"{place}.area")
        cost = _values.number(region.cost, f"{place}.cost")
        regions.append((rings, cost, _values.number(region.supported_cost, f"{place}.supported_cost")))
    reach = _values.number(risk.support_range, "risk.support_range")
    return regions, reach, _values.number(risk.support_cost, "risk.support_cost")
