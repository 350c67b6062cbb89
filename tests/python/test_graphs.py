"""Agents on graphs, and teams."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import shapely

import discplan
from discplan import MapfProblem, TeamProblem


@pytest.mark.parametrize("solver", discplan.MAPF_SOLVERS)
def test_every_solver_crosses_a_junction(crossing: MapfProblem, solver: str) -> None:
    solution = discplan.mapf(crossing, solver, first=True)
    assert (solution.solver, solution.lower_bounds.sum_of_costs) == (solver, 4)
    assert solution.costs.sum_of_costs == sum(len(path) - 1 for path in solution.paths) >= 5
    assert solution.positions([0, 99]).tolist() == [[[0, 1], [1, 0]], [[2, 1], [1, 2]]]


def test_an_iteration_limit_repeats_on_any_threads(crowd: MapfProblem) -> None:
    one, three = (discplan.mapf(crowd, iterations=200, seed=5, threads=threads) for threads in (1, 3))
    assert [path.tolist() for path in one.paths] == [path.tolist() for path in three.paths]
    assert one.costs.sum_of_costs < one.first_sum_of_costs


def test_a_graph_takes_its_lengths_from_positions() -> None:
    problem = MapfProblem.on_graph([(1, 0), (1, 2)], [0], [2], positions=[(0, 0), (3, 4), (3, 6)])
    solution = discplan.mapf(problem, first=True)
    assert solution.costs == (2, 2, 7.0)
    assert solution.positions(0.5).tolist() == [[1.5, 2]]


def test_agents_cannot_swap_in_a_corridor_unless_unlabeled() -> None:
    corridor = [(0, 1), (1, 2)]
    with pytest.raises(discplan.NoSolutionError):
        discplan.mapf(MapfProblem.on_graph(corridor, [0, 2], [2, 0]))
    with pytest.raises(discplan.GaveUpError):
        discplan.mapf(MapfProblem.on_graph([*corridor, (1, 3), (3, 4)], [0, 1], [1, 0]), "carp", iterations=5)
    assert discplan.mapf(MapfProblem.on_graph(corridor, [0, 2], [2, 0], labeled=False)).costs.distance == 0


def test_a_scenario_finds_its_map(tmp_path: Path) -> None:
    (tmp_path / "row.map").write_text("type octile\nheight 1\nwidth 4\nmap\n....\n")
    (tmp_path / "row.scen").write_text("version 1\n0\trow.map\t4\t1\t0\t0\t3\t0\t3\n")
    for files in (["row.scen"], ["row.map", "row.scen"]):
        problem = MapfProblem.load(*(tmp_path / file for file in files))
        assert discplan.mapf(problem, first=True).paths[0].tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("start", [(0, 0), (7, 0), (-1, 0), (0.5, 0)])
def test_a_start_must_be_a_free_cell(start: tuple[float, float]) -> None:
    with pytest.raises(discplan.InvalidInputError, match=r"^starts\[0\]"):
        MapfProblem.on_grid([[True, False, False]], [start], [(2, 0)])


def test_a_teammate_supports_a_risky_edge(ladder: TeamProblem) -> None:
    plan = discplan.team(ladder)
    assert (plan.cost, plan.optimal, plan.positions.tolist(), plan.supports) == (3, True, [[1, 2]], [[(0, 1)]])
    assert discplan.team(ladder, "naive").cost == 20
    assert plan.svg().startswith("<svg")


def test_team_edges_come_in_many_forms(ladder: TeamProblem, tmp_path: Path) -> None:
    edges = [{"from": np.int64(0), "to": 1, "cost": 20, "supported_cost": 2, "support": {2}}, (0, 2, np.float32(4))]
    (tmp_path / "team.json").write_text(TeamProblem(3, edges, np.array([0, 2]), [1, 2], support_cost=1).to_json())
    assert TeamProblem.load(tmp_path / "team.json").to_json() == ladder.to_json()
    with pytest.raises(discplan.InvalidInputError, match=r"edges\[0\].to"):
        TeamProblem(2, [(0, 5, 1)], [0], [1])


@pytest.mark.parametrize("layout", ["square", "triangular", "medial-axis"])
def test_a_roadmap_is_clear_of_obstacles_and_holds_the_positions(hall: discplan.Scene, layout: str) -> None:
    roadmap = discplan.roadmap(hall, layout)
    edges = shapely.linestrings(roadmap.positions[roadmap.edges])
    assert shapely.length(edges) == pytest.approx(roadmap.lengths)
    assert shapely.distance(edges, shapely.Point(13, 10)).min() >= 4.5 - 1e-8
    assert (roadmap.positions[roadmap.starts] == hall.starts).all()


def test_paths_on_a_roadmap_become_a_plan(hall: discplan.Scene, tmp_path: Path) -> None:
    roadmap = discplan.roadmap(hall)
    solution = discplan.mapf(pickle.loads(pickle.dumps(roadmap.problem())), first=True)
    plan = roadmap.plan(solution)
    discplan.verify(hall, plan)
    assert (plan.total_length, plan.lower_bound) == pytest.approx(
        (solution.costs.distance, discplan.plan(hall).lower_bound)
    )
    assert 'class="roadmap"' in roadmap.picture(plan=plan).svg()
    roadmap.save(tmp_path / "roadmap.json")
    assert (MapfProblem.load(tmp_path / "roadmap.json").positions == roadmap.positions).all()


def test_the_makespan_objective_lets_the_longer_trip_go_first() -> None:
    problem = discplan.MapfProblem.on_graph([(1, 0), (0, 2), (3, 0), (0, 4), (4, 5)], [1, 3], [2, 5])
    assert discplan.mapf(problem, objective="makespan", iterations=1000).costs.makespan == 3
