"""Objectives, bounds, and failures that say who and where."""

import json
import pickle

import pytest

import discplan
from discplan import Scene


@pytest.fixture
def swap() -> Scene:
    """Two labeled robots that trade places 10 apart, at speed 2."""
    ends = [(0, 0), (10, 0)]
    return Scene(radius=0.5, starts=ends, goals=ends[::-1], labeled=True, speed=2)


@pytest.mark.parametrize("objective", discplan.OBJECTIVES)
def test_a_plan_states_its_costs_and_their_bounds(swap: Scene, objective: str) -> None:
    plan = discplan.plan(swap, objective=objective, improve=0.1)
    assert (plan.lower_bound, plan.flowtime_bound, plan.makespan_bound) == pytest.approx((20, 10, 5))
    assert plan.flowtime == pytest.approx(sum(robot.arrival for robot in plan.robots))
    assert pickle.loads(pickle.dumps(plan)).flowtime_bound == plan.flowtime_bound
    discplan.verify(swap, plan)


def test_the_time_limit_ends_improvement_with_the_best_plan(swap: Scene) -> None:
    discplan.verify(swap, discplan.plan(swap, improve=float("inf"), time_limit=2))


@pytest.mark.parametrize("wrong", [{"objective": "speed"}, {"improve": -1}, {"improve": float("nan")}])
def test_a_wrong_choice_is_named(swap: Scene, wrong: dict[str, object]) -> None:
    with pytest.raises(discplan.InvalidInputError, match=next(iter(wrong))):
        discplan.plan(swap, **wrong)


@pytest.mark.parametrize("key", ["lower_bound", "flowtime_bound", "makespan_bound"])
def test_a_forged_bound_is_rejected(swap: Scene, key: str) -> None:
    stated = json.loads(discplan.plan(swap).to_json())
    stated[key] *= 1.0001
    with pytest.raises(discplan.InvalidPlanError, match=f"{key} .* shortest paths"):
        discplan.verify(swap, discplan.Plan.from_json(swap, json.dumps(stated)))


def test_a_failure_says_who_and_where() -> None:
    room, wall = [(0, 0), (10, 0), (10, 4), (0, 4)], discplan.Wall([(5, 0), (5, 4)])
    scene = Scene(room, [wall], radius=0.5, starts=[(1, 1), (2, 3)], goals=[(3, 1), (8, 2)], labeled=True)
    with pytest.raises(discplan.NoSolutionError) as caught:
        discplan.plan(scene)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.robots, error.positions, str(error)) == ((1,), ((2, 3), (8, 2)), str(caught.value))
