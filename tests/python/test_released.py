"""Every Python name of version 0.1.0 still exists, and takes the arguments that it took."""

import inspect
from pathlib import Path
from typing import Any

import pytest

import discplan

# A name on each line. A callable has its parameters, with `=` after those that have a default.
RELEASED = (Path(__file__).parent / "released.txt").read_text().splitlines()


@pytest.fixture(scope="module")
def instances() -> dict[str, Any]:
    """An object of each class, since most attributes exist only on those."""
    scene = discplan.Scene([(0, 0), (9, 0), (9, 9), (0, 9)], radius=0.5, starts=[(1, 1)], goals=[(7, 7)])
    problem = discplan.MapfProblem.on_graph([(0, 1)], [0], [1], positions=[(0, 0), (1, 0)])
    team = discplan.TeamProblem(2, [(0, 1, 1)], [0], [1])
    plan = discplan.plan(scene)
    solution = discplan.mapf(problem, first=True)
    results = discplan.Results.load(Path(__file__).parents[1] / "samples/sweep-v1.csv")
    separation = scene.separation()
    objects = [
        *(scene, plan, plan.robots[0], plan.picture(), separation, separation.violations[0]),
        *(problem, solution, solution.costs, discplan.roadmap(scene), team, discplan.team(team)),
        *(results, results.runs[0], discplan.Disc((0, 0), 1), discplan.Wall([(0, 0), (1, 0)])),
        *(discplan.InvalidInputError("cause"), discplan.InvalidPlanError("message")),
    ]
    return {type(each).__name__: each for each in objects}


@pytest.mark.parametrize("line", RELEASED)
def test_a_released_name_exists(line: str, instances: dict[str, Any]) -> None:
    path, is_callable, parameters = line.removesuffix(")").partition("(")
    owner, _, name = path.rpartition(".")
    value = getattr(instances[owner] if owner else discplan, name)
    assert owner or name.startswith("_") or name in discplan.__all__
    if not is_callable:
        return
    words = parameters.split(", ") if parameters else []
    positional = words[: words.index("*")] if "*" in words else words
    signature = inspect.signature(value)
    # Each raises TypeError if the call would: with every argument, and with only those that were required.
    bound = signature.bind(*positional, **{word.rstrip("="): word for word in words[len(positional) + 1 :]})
    signature.bind(**{word: word for word in words if word != "*" and not word.endswith("=")})
    assert all(word.rstrip("=") == parameter for parameter, word in bound.arguments.items())
