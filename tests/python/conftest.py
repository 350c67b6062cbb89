"""Small problems whose answers are known."""

import signal

import numpy as np
import pytest
import shapely

import discplan

# A shell starts a background job with Ctrl-C ignored, and the tests that send it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def hall() -> discplan.Scene:
    """Twelve robots that cross a hall with a pillar, a wall and a crate."""
    rows = np.arange(6) * 3.0 + 2.5
    starts = [(x, y) for x in (2, 5) for y in rows]
    goals = [(x, y) for x in (35, 38) for y in rows]
    obstacles = [discplan.Disc((13, 10), 4), shapely.LineString([(21, 0), (21, 9)]), shapely.box(26, 8, 29, 16)]
    return discplan.Scene(shapely.box(0, 0, 40, 20), obstacles, radius=0.5, starts=starts, goals=goals)


@pytest.fixture
def crossing() -> discplan.MapfProblem:
    """Two agents that cross at the middle of a plus sign, so that one must wait."""
    return discplan.MapfProblem.on_grid([[1, 0, 1], [0, 0, 0], [1, 0, 1]], [(0, 1), (1, 0)], [(2, 1), (1, 2)])


@pytest.fixture
def crowd() -> discplan.MapfProblem:
    """Sixty agents on an open grid, whose solution an anytime solver can improve for a long time."""
    cells = np.random.default_rng(0).permutation([(x, y) for x in range(12) for y in range(10)])
    return discplan.MapfProblem.on_grid(np.zeros((10, 12), bool), cells[:60], cells[60:])


@pytest.fixture
def ladder() -> discplan.TeamProblem:
    """An edge of cost 20 that costs 2 + 1 with the teammate's support."""
    return discplan.TeamProblem(3, [(0, 1, 20, 2, [2]), (0, 2, 4)], [0, 2], [1, 2], support_cost=1)
