"""Geometry that comes out, the user's own planners, and the rest of what a notebook needs."""

import json
import pickle
import shutil
import subprocess
import sysconfig
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure

import discplan
from discplan import InvalidInputError, InvalidPlanError, MapfProblem, Plan, Scene, TeamProblem, generate


def command(*arguments: object) -> str:
    program = shutil.which("discplan", path=sysconfig.get_path("scripts"))
    assert program, "pip installs the command beside Python"
    return subprocess.run([program, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def test_the_package_brings_the_command() -> None:
    assert command("--version").split() == ["discplan", discplan.__version__]


def test_geometry_comes_out_as_shapely(hall: Scene) -> None:
    assert hall.boundary.equals(shapely.box(0, 0, 40, 20))
    assert [obstacle.area for obstacle in hall.obstacles] == pytest.approx([16 * np.pi, 0, 24], rel=2e-4)
    space = hall.free_space()
    assert space.is_valid
    assert space.area == pytest.approx(hall.free_area(), rel=1e-4)
    plan = discplan.plan(hall)
    assert [path.length for path in plan.paths()] == pytest.approx([robot.length for robot in plan.robots], rel=1e-4)
    assert all(space.buffer(1e-3).contains(path) for path in plan.paths())
    assert [moves[-1].t1 for moves in plan.moves] == [robot.arrival for robot in plan.robots]


def test_scenes_plans_and_roadmaps_plot_in_their_own_coordinates(hall: Scene) -> None:
    plan, lattice = discplan.plan(hall), discplan.roadmap(hall)
    for item, label, count in [(hall, "_starts", 12), (plan, "_paths", 12), (lattice, "_roadmap", len(lattice.edges))]:
        ax = Figure().subplots()
        assert item.plot(ax) is ax
        [drawn] = [collection for collection in ax.collections if collection.get_label() == label]
        assert (len(drawn.get_paths()), len(ax.patches)) == (count, 3)
        assert ax.dataLim.bounds == pytest.approx((0, 0, 40, 20))


def straight(scene: Scene) -> list[list[tuple[float, float, float]]]:
    """Each robot drives straight to its goal."""
    ends = zip(scene.starts, scene.goals, strict=True)
    return [[(0, *a), (np.hypot(*(b - a)), *b)] for a, b in ends]


def test_the_users_paths_are_verified() -> None:
    scene = Scene(radius=0.5, starts=[(0, 0), (0, 2)], goals=[(9, 2), (9, 0)])
    plan = Plan.from_paths(scene, [[(0, 0, 0), (9, 9, 0)], np.array([(1, 0, 2), (10, 9, 2)])], "mine")
    discplan.verify(scene, plan)
    assert ([robot.goal for robot in plan.robots], plan.flowtime, plan.solver) == ([1, 0], 19, "mine")
    with pytest.raises(InvalidPlanError, match="overlap"):
        discplan.verify(scene, straight(scene))
    with pytest.raises(InvalidPlanError, match="stops short"):
        discplan.verify(scene, [[(0, 0, 0), (9, 8, 0)], [(0, 0, 2), (9, 9, 2)]])

    lattice = discplan.roadmap(scene)
    solution = discplan.mapf(lattice.problem(), first=True)
    assert lattice.plan([path.tolist() for path in solution.paths], "lacam") == lattice.plan(solution)


def test_the_users_steps_on_graphs_are_validated(crossing: MapfProblem, ladder: TeamProblem) -> None:
    cells = [[(0, 1), (1, 1), (2, 1)], [(1, 0), (1, 0), (1, 1), (1, 2)]]
    solution = crossing.validate(cells, "mine")
    assert (solution.costs.sum_of_costs, solution.lower_bounds.sum_of_costs) == (5, 4)
    assert [path.tolist() for path in solution.cells] == [[list(cell) for cell in path] for path in cells]
    assert crossing.validate(solution.paths).costs == solution.costs
    assert '"mine"' in solution.picture().html()
    with pytest.raises(InvalidPlanError) as caught:
        crossing.validate([cells[0], cells[1][1:]])
    assert caught.value.time == 1
    with pytest.raises(InvalidInputError, match=r"paths\[0\]\[1\].*blocked"):
        crossing.validate([[(0, 1), (0, 0)], cells[1]])

    assert (ladder.validate([(1, 2)]).cost, ladder.validate([(1, 2)], [[(0, 1)]]).cost) == (20, 3)
    with pytest.raises(InvalidPlanError):
        ladder.validate([(0, 2)])


def test_a_sweep_runs_and_checks_the_users_planner(tmp_path: Path) -> None:
    def waiting(scene: Scene, seed: int, pace: float = 1.0) -> list[list[tuple[float, ...]]]:
        return [[(0, 0, 0), (seed, 0, 0), (seed + 9 / pace, *scene.goals[0])]]

    problems, file = {"lane": Scene(radius=0.5, starts=[(0, 0)], goals=[(9, 0)])}, tmp_path / "runs.csv"
    solvers = {"ours": "auto", "mine": waiting, "hasty": partial(waiting, pace=2), "idle": lambda scene: None}
    runs = discplan.sweep(problems, solvers, [3], file=file, workers=1).runs
    assert [(run.solver, run.status, run.makespan) for run in runs] == [
        ("ours", "solved", 9),
        ("mine", "solved", 12),
        ("hasty", "invalid", None),
        ("idle", "gave-up", None),
    ]
    # Only a planner that has changed runs again.
    fresh: list[discplan.Run] = []
    solvers["hasty"] = partial(waiting, pace=0.5)
    discplan.sweep(problems, solvers, [3], file=file, workers=1, progress=fresh.append)
    assert [(run.solver, run.makespan) for run in fresh] == [("hasty", 21)]


def test_a_sweep_takes_a_cluster_object(crossing: MapfProblem) -> None:
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1, processes=False, dashboard_address=None, protocol="tcp", host="127.0.0.1"
    ) as cluster:
        [run] = discplan.sweep({"plus": crossing}, ["lacam"], first=True, cluster=cluster).runs
    assert (run.status, run.cost) == ("solved", 5)


def test_saving_goes_by_the_extension_as_the_command_does(hall: Scene, crossing: MapfProblem, tmp_path: Path) -> None:
    plan, scene_file, plan_file = discplan.plan(hall), tmp_path / "scene.json", tmp_path / "plan.json"
    hall.save(scene_file)
    plan.save(plan_file)
    for extension in ("csv", "geojson"):
        plan.save(tmp_path / f"t.{extension}")
        assert (tmp_path / f"t.{extension}").read_text() == command(
            "convert", scene_file, plan_file, "--format", extension
        )
    hall.save(tmp_path / "scene.GeoJSON")
    assert (tmp_path / "scene.GeoJSON").read_text() == command("convert", scene_file, "--format", "geojson")
    plan.save(tmp_path / "orders.json", format="vda5050")
    assert len(json.loads((tmp_path / "orders.json").read_text())) == 12
    for save, name in [(plan.save, "t.svg"), (hall.save, "s.csv")]:
        with pytest.raises(InvalidInputError, match=name):
            save(tmp_path / name)

    solution = discplan.mapf(crossing, first=True)
    solution.save(tmp_path / "paths.json")
    solution.save(tmp_path / "paths.txt")
    agents = json.loads((tmp_path / "paths.json").read_text())["agents"]
    assert [agent["path"] for agent in agents] == [path.tolist() for path in solution.cells]
    assert "0:(0,1),(1,0)," in (tmp_path / "paths.txt").read_text()


def test_generators_give_what_the_command_does(tmp_path: Path) -> None:
    assert generate.scene("clutter", 9, seed=3).to_json() == command("generate", "clutter", "--robots=9", "--seed=3")
    door = command("generate", "door", "--robots=9", "--labeled", "--turn=17", "--opening=5", "--jitter=0.5")
    assert generate.scene("door", 9, labeled=True, turn=17, opening=5, jitter=0.5).to_json() == door
    assert generate.team(12, 3, seed=2).to_json() == command("generate", "team", "--nodes=12", "--robots=3", "--seed=2")
    for made, flags in [
        (generate.obstacle_grid(5, side=8, seed=1), ["obstacle-grid", "--agents=5", "--side=8", "--seed=1"]),
        (generate.spanning_grid(5, 3, side=6), ["spanning-grid", "--agents=5", "--step=3", "--side=6"]),
        (generate.swap_tree(4), ["swap-tree", "--agents=4"]),
    ]:
        command("generate", *flags, "-o", tmp_path / "problem.yaml")
        read = MapfProblem.load(tmp_path / "problem.yaml")
        np.testing.assert_array_equal(made.positions[made.goals], read.positions[read.goals])
    crowd = generate.agents(made, 3, seed=5)
    assert len(crowd.starts) == 3
    assert pickle.loads(pickle.dumps(crowd)).starts.tolist() == crowd.starts.tolist()
    with pytest.raises(InvalidInputError, match="^opening"):
        generate.scene("open", opening=3)


def test_a_planner_serves_many_scenes_on_one_map(hall: Scene) -> None:
    planner = discplan.Planner(hall)
    assert planner.plan(hall, sequential=True) == discplan.plan(hall, sequential=True)
    with pytest.raises(InvalidInputError, match="prepared"):
        planner.plan(generate.scene("open", 2))


def test_progress_is_reported_and_may_end_the_work(crowd: MapfProblem) -> None:
    reports: list[discplan.Progress] = []
    discplan.distances(generate.scene("open", 5), progress=reports.append)
    assert (reports[-1].phase, reports[-1].total) == ("distances", 5)

    def stop(progress: discplan.Progress) -> None:
        raise TimeoutError(progress.phase)

    with pytest.raises(TimeoutError):
        discplan.mapf(crowd, time_limit=600, progress=stop)


def test_tuning_reaches_the_solver() -> None:
    problem = generate.spanning_grid(20, 5, side=8)
    assert discplan.mapf(problem, "carp").iterations > 1
    with pytest.raises(discplan.GaveUpError):
        discplan.mapf(problem, "carp", tuning=discplan.Tuning(shuffles=1))
    with pytest.raises(InvalidInputError, match="^goal_bias"):
        discplan.mapf(generate.swap_tree(2), tuning=discplan.Tuning(goal_bias=2))


def test_risky_regions_make_a_team_problem() -> None:
    risk = discplan.Risk([discplan.RiskyRegion(shapely.box(4, 0, 6, 4), 10, 1)], support_range=5)
    scene = Scene(shapely.box(0, 0, 10, 4), radius=0.5, starts=[(1, 1), (1, 3)], goals=[(9, 1), (1, 3)], risk=risk)
    problem = discplan.roadmap(pickle.loads(pickle.dumps(scene)), spacing=1).team_problem()
    assert discplan.team(problem).cost < discplan.team(problem, "naive").cost / 2


@pytest.mark.parametrize(
    ("call", "place"),
    [
        (lambda scene: discplan.plan("scene.json"), "scene"),
        (lambda scene: discplan.plan(scene, time_limit="1"), "time_limit"),
        (lambda scene: discplan.plan(scene, seed=0.5), "seed"),
        (lambda scene: discplan.plan(scene, progress=True), "progress"),
        (lambda scene: discplan.verify(scene, "plan.json"), "paths"),
        (lambda scene: discplan.verify(discplan.plan(scene), scene), "scene"),
        (lambda scene: discplan.distances(None), "scene"),
        (lambda scene: discplan.roadmap([]), "scene"),
        (lambda scene: discplan.roadmap(scene).plan(None), "solution"),
        (lambda scene: discplan.mapf(scene), "problem"),
        (lambda scene: discplan.team(scene), "problem"),
        (lambda scene: Plan.load("plan.json", scene), "scene"),
        (lambda scene: Scene.load(scene), "file"),
        (lambda scene: Scene(radius="1", robots=1), "radius"),
        (lambda scene: scene.save(None), "file"),
        (lambda scene: scene.plot("ax"), "ax"),
        (lambda scene: discplan.sweep({"a": scene}, [3]), "solvers"),
        (lambda scene: discplan.sweep({"a": scene}, ["auto"], cluster=3), "cluster"),
    ],
)
def test_a_wrong_argument_gets_our_message(hall: Scene, call: Callable[[Scene], Any], place: str) -> None:
    with pytest.raises(InvalidInputError, match=f"^{place}: expected") as caught:
        call(hall)
    assert isinstance(caught.value, TypeError)
