"""Sweeps: on cores and on a cluster, interrupted, and with runs that fail."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import pytest
from distributed import LocalCluster

import discplan
from discplan import MapfProblem, Results, Run, Scene, TeamProblem, sweep

SAMPLE = Path(__file__).parents[1] / "samples/sweep-v1.csv"


def timeless(results: Results) -> list[Run]:
    return [replace(run, seconds=None, first_seconds=None) for run in results]


def test_a_two_worker_cluster_equals_local_cores(hall: Scene, crowd: MapfProblem, ladder: TeamProblem) -> None:
    stuck = MapfProblem.on_graph([(0, 1), (2, 3)], [0], [3])
    sweeps = [({"crowd": crowd, "stuck": stuck}, ["lacam", "carp"]), ({"hall": hall, "ladder": ladder}, ["auto"])]
    local = [sweep(*arguments, seeds=3, iterations=50, workers=2) for arguments in sweeps]
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        remote = [sweep(*arguments, seeds=3, iterations=50, cluster=cluster.scheduler_address) for arguments in sweeps]
    assert [timeless(results) for results in remote] == [timeless(results) for results in local]
    assert [run.cost for run in local[0].runs[:3]] == [
        discplan.mapf(crowd, iterations=50, seed=seed).costs.sum_of_costs for seed in range(3)
    ]
    assert [run.status for run in local[0].runs[6:]] == ["no-solution"] * 6
    assert [run.cost for run in local[1]] == [discplan.plan(hall).total_length] * 3 + [3] * 3


def test_an_interrupted_sweep_resumes(crossing: MapfProblem, tmp_path: Path) -> None:
    file, ran = tmp_path / "runs.csv", []
    options: dict[str, Any] = {"solvers": ["lacam", "carp"], "seeds": 3, "file": file, "first": True, "workers": 1}

    def stop_after_two(run: Run) -> None:
        ran.append(run)
        if len(ran) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep({"=1+1, é": crossing}, progress=stop_after_two, **options)
    file.write_bytes(file.read_bytes() + b"1,a row cut sh")
    results = sweep({"=1+1, é": crossing}, progress=ran.append, **options)
    assert len(ran) == 6
    assert set(ran) == set(results) == set(Results.load(file))
    assert file.read_text("utf-8").count('"\'=1+1, é"') == 6

    # Rows of another problem by the same name are not taken for this one's.
    other = MapfProblem.on_graph([(0, 1)], [0], [1])
    assert {run.cost for run in sweep({"=1+1, é": other}, **options)} == {1}


def test_failures_become_rows(hall: Scene, tmp_path: Path) -> None:
    files = [tmp_path / name for name in ("hall.json", "broken.json", "missing.json")]
    hall.save(files[0])
    files[1].write_text("{")
    results = sweep(files, "auto", time_limit=1e-9)
    assert [run.status for run in results] == ["gave-up", "invalid", "invalid"]
    assert "broken.json" in results.runs[1].reason


def test_a_worker_that_dies_costs_one_row(crossing: MapfProblem) -> None:
    class Fatal(MapfProblem):
        def __reduce__(self) -> tuple[Any, ...]:
            return os._exit, (1,)

    problems = {"before": crossing, "fatal": Fatal.on_graph([(0, 1)], [0], [1]), "after": crossing}
    assert [run.status for run in sweep(problems, "lacam", first=True, workers=2)] == ["solved", "crashed", "solved"]


def test_mistakes_are_refused_before_any_run(hall: Scene, tmp_path: Path) -> None:
    file = tmp_path / "notes.csv"
    file.write_text("my notes")
    with pytest.raises(discplan.InvalidInputError, match="notes.csv: line 1"):
        sweep({"hall": hall}, "auto", file=file)
    assert file.read_text() == "my notes"
    with pytest.raises(discplan.InvalidInputError, match="'best' is not one of"):
        sweep({"hall": hall}, "best")


@pytest.mark.parametrize(("old", "new"), [(b"depot", b"d\xe9p\xf4t"), (b"solved", b"done"), (b",", b";")])
def test_results_saved_in_another_form_are_refused(old: bytes, new: bytes, tmp_path: Path) -> None:
    (tmp_path / "runs.csv").write_bytes(SAMPLE.read_bytes().replace(old, new))
    with pytest.raises(discplan.InvalidInputError, match="runs.csv: (line|byte) "):
        Results.load(tmp_path / "runs.csv")


def test_version_1_results_plot_success_against_time() -> None:
    figure = Results.load(SAMPLE).plot()
    lacam, carp = figure.axes[0].lines
    assert (lacam.get_label(), list(lacam.get_xdata()[1:-1])) == ("lacam (2 of 2)", [0.01, 0.02])
    assert (list(lacam.get_ydata()), list(carp.get_ydata())) == ([0, 50, 100, 100], [0, 50, 50])


@pytest.mark.parametrize(
    "cut", [b"", b"\n1,depot,lacam,9", b'\n1,a,lacam,9,s0,crashed,,,,,,"first line\nsec', b"\n1,d\xc3"]
)
def test_resuming_keeps_every_whole_row(cut: bytes, crossing: MapfProblem, tmp_path: Path) -> None:
    file = tmp_path / "runs.csv"
    file.write_bytes(SAMPLE.read_bytes().rstrip() + cut)
    added = sweep({"crossing": crossing}, "lacam", file=file, first=True, workers=1)
    assert Results.load(file).runs == Results.load(SAMPLE).runs + added.runs
