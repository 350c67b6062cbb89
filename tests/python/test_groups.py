"""Groups, margins, limits and names."""

import math
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import shapely

import discplan
from discplan import Group, Move, Plan, Scene

SAMPLES = Path(__file__).parents[1] / "samples"


def depot(**changes: Any) -> Scene:
    tugs = {"radius": 0.5, "speed": 1, "acceleration": 0.5, "turn_rate": 0.5, "labeled": True} | changes
    groups = [
        Group([(2, 0.55, 0)], [(5.5, 6.05, 1)], name="tugs", names=["Ada"], **tugs),
        Group([(10, 2), (10, 6)], [(14, 2)], radius=0.25, name="carts", names=["Bo", "Cy"]),
    ]
    room, crate = [(0, 0), (16, 0), (16, 8), (0, 8)], [(4, 1), (8, 1), (8, 4), (4, 4)]
    return Scene(room, [crate], groups=groups, speed=2, margin=0.1)


def test_groups_make_the_scene_of_the_file_and_come_out_again() -> None:
    scene = depot()
    assert scene == Scene.load(SAMPLES / "scene-v2.json") == pickle.loads(pickle.dumps(scene))
    assert (scene.names, scene.radii.tolist(), scene.margin) == (["Ada", "Bo", "Cy"], [0.5, 0.25, 0.25], 0.1)
    assert Scene.load(SAMPLES / "scene-v2.json", groups=scene.groups) == scene
    assert not scene.separation().holds
    np.testing.assert_array_equal(discplan.distances(scene)[1], [math.inf, 4])


def test_a_plan_has_spare_robots_speeds_and_final_turns() -> None:
    plan = Plan.load(depot(), SAMPLES / "plan-v2.json")
    discplan.verify(plan.scene, plan)
    assert [robot.goal for robot in plan.robots] == [0, 1, None]
    assert plan.moves[0][0] == Move(4, 6, (2, 0.55), (2, 1.55), v0=0, v1=1)
    np.testing.assert_allclose(plan.positions(5)[0], (2, 0.8))
    assert Plan.from_paths(plan.scene, plan.moves).robots == plan.robots
    with pytest.raises(discplan.InvalidPlanError, match='"Ada".*acceleration 0.5, over the limit of 0.4'):
        discplan.verify(depot(acceleration=0.4), plan)


def test_equal_robots_take_limits_headings_and_names() -> None:
    starts = [(0, 0, 1.5), (0, 3)]
    scene = Scene(radius=0.5, starts=starts, goals=[(9, 0)], acceleration=2, turn_rate=1, names=["a", 7])
    [group] = scene.groups
    np.testing.assert_array_equal(group.starts, [(0, 0, 1.5), (0, 3, math.nan)])
    assert (group.acceleration, group.turn_rate, scene.names) == (2, 1, ["a", "7"])
    free = Group([(0, 0)], [], acceleration=math.inf)
    assert Scene(radius=0.5, acceleration=2, groups=[free]).groups[0].acceleration is None
    assert Scene(shapely.box(0, 0, 30, 30), radius=0.2, margin=0.3, robots=20).separation().holds


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"turn_rate": 0}, 'groups[0] ("tugs").turn_rate'),
        ({"radius": "big"}, "groups[0].radius"),
        ({"radius": 0.6}, 'groups[0] ("tugs").starts[0] ("Ada")'),
    ],
)
def test_an_impossible_value_names_its_group(change: dict[str, Any], place: str) -> None:
    with pytest.raises(discplan.InvalidInputError) as caught:
        depot(**change)
    assert caught.value.place == place


def test_each_size_has_its_own_free_space() -> None:
    scene = depot()
    # The room less a band of 0.35, and less the crate grown by as much.
    assert scene.free_area(1) == pytest.approx(15.3 * 7.3 - (12 + 14 * 0.35 + math.pi * 0.35**2))
    with pytest.raises(discplan.InvalidInputError, match="differ in size"):
        scene.free_area()
    with pytest.raises(discplan.InvalidInputError, match="a roadmap needs one group"):
        discplan.roadmap(scene)
