"""Sweeps over problems, solvers and seeds."""

from __future__ import annotations

import hashlib
import os
import pickle
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

from .. import _core, _values
from .._errors import InvalidInputError
from .._mapf import MapfProblem
from .._scene import Scene
from .._team import TeamProblem
from .._values import File
from . import contenders, executors, journal
from .contenders import Solver
from .results import Results
from .runs import Limits, Problem, Run, failed

if TYPE_CHECKING:
    from distributed import Client
    from distributed.deploy.cluster import Cluster

__all__ = ["Results", "Run", "sweep"]

_SOLVERS = {Scene: _core.PLAN_SOLVERS, MapfProblem: _core.MAPF_SOLVERS, TeamProblem: _core.TEAM_SOLVERS}


def sweep(
    problems: Mapping[str, Problem] | Iterable[File],
    solvers: Iterable[Solver] | Mapping[str, Solver],
    seeds: int | Iterable[int] = 1,
    *,
    file: File | None = None,
    load: Callable[[File], Problem] = Scene.load,
    time_limit: float | None = None,
    iterations: int | None = None,
    first: bool = False,
    workers: int | None = None,
    cluster: str | Client | Cluster | None = None,
    progress: Callable[[Run], object] | None = None,
) -> Results:
    """Runs every solver on every problem with every seed, each run on one thread.

    `problems` maps names to problems, or lists files for `load` to read. `seeds` is a count or a list. The limits
    are for each run. A run that fails becomes a row like any other.

    A solver is the name of one of ours, or your own function, and a dictionary gives them names. The function gets
    the problem, and those of the keywords `seed`, `time_limit`, `iterations` and `threads` that it takes; it must
    keep to them itself. It returns what `verify` or the problem's `validate` takes, or None if it gives up, and that
    is checked.

    Each row is added to the CSV `file` as its run ends, and passed to `progress`. Runs that the file already has
    for the same problem and limits are not repeated, so the same call resumes an interrupted sweep.

    The runs use `workers` local processes (by default one for each core), or a Dask `cluster`: the object, its
    address or a client.
    """
    if workers is not None and (_values.count(workers, "workers") < 1 or cluster is not None):
        raise InvalidInputError("must be 1 or more, and cannot go with `cluster`", "workers")
    if time_limit is not None and not _values.number(time_limit, "time_limit") > 0:
        raise InvalidInputError(f"must be positive, but is {time_limit}", "time_limit")
    steps = None if iterations is None else _values.count(iterations, "iterations")
    limits = Limits(None if time_limit is None else float(time_limit), steps, bool(first))
    loaded = _load(problems, load)
    named = contenders.by_name(solvers)
    wanted = _list_runs(loaded, named, seeds, limits)

    done = {} if file is None else {run.key: run for run in journal.resume(Path(file))}

    def record(run: Run) -> None:
        done[run.key] = run
        if file is not None:
            journal.append(Path(file), run)
        if progress is not None:
            progress(run)

    for run in wanted:
        if run.key not in done and isinstance(error := loaded[run.problem], Exception):
            record(failed(run, error))
    if left := [run for run in wanted if run.key not in done]:
        pickles = {name: pickle.dumps(loaded[name]) for name in {run.problem for run in left}}
        work = executors.Work(pickles, named, limits)
        if cluster is None:
            ended = executors.on_cores(left, work, workers)
        else:
            ended = executors.on_cluster(left, work, cluster)
        with closing(ended):
            for run in ended:
                record(run)
    return Results([done[run.key] for run in wanted])


def _load(
    problems: Mapping[str, Problem] | Iterable[File], load: Callable[[File], Problem]
) -> Mapping[str, Problem | Exception]:
    """Files are read here, so that workers need not share a file system."""
    if isinstance(problems, Mapping):
        return {str(name): problem for name, problem in problems.items()}
    loaded: dict[str, Problem | Exception] = {}
    for file in [problems] if isinstance(problems, str | os.PathLike) else _values.items(problems, "problems"):
        if not isinstance(file, str | os.PathLike):
            raise InvalidInputError("expected a list of files, or a dictionary of names and problems", "problems")
        try:
            loaded[os.fspath(file)] = load(file)
        except (InvalidInputError, OSError) as error:
            loaded[os.fspath(file)] = error
    return loaded


def _list_runs(
    problems: Mapping[str, Problem | Exception],
    solvers: Mapping[str, Solver],
    seeds: int | Iterable[int],
    limits: Limits,
) -> list[Run]:
    """Refuses a mistake in the call itself at once, and not as a table of failures."""
    names = [solver for solver in solvers.values() if isinstance(solver, str)]
    # One of ours under its own name needs no more to tell it from another.
    marks = {name: () if solver == name else (contenders.fingerprint(solver),) for name, solver in solvers.items()}
    numbers = list(dict.fromkeys(seeds)) if isinstance(seeds, Iterable) else range(_values.count(seeds, "seeds"))
    runs = []
    for name, problem in problems.items():
        if not name.isprintable():
            raise InvalidInputError(f"the name {name!r} is not one line of printable text", "problems")
        if isinstance(problem, Exception):
            identity = str(problem)
        elif known := next((known for kind, known in _SOLVERS.items() if isinstance(problem, kind)), None):
            if unknown := [solver for solver in names if solver not in known]:
                raise InvalidInputError(f"for {name!r}, {unknown[0]!r} is not one of {', '.join(known)}", "solvers")
            identity = problem._fingerprint()
        else:
            raise InvalidInputError(f"{name!r} is no Scene, MapfProblem or TeamProblem", "problems")
        for solver, seed in product(solvers, numbers):
            # The letter keeps a spreadsheet from reading the digest as a number.
            setup = "s" + hashlib.sha256(repr((identity, limits, *marks[solver])).encode()).hexdigest()[:12]
            runs.append(Run(name, solver, _values.count(seed, "seeds"), setup))
    return runs
