"""Where runs happen: in loky's local processes, or on a Dask cluster. Both yield rows as they end."""

from __future__ import annotations

from collections.abc import Generator, Mapping
from concurrent.futures import BrokenExecutor, as_completed
from typing import TYPE_CHECKING, NamedTuple

from .._errors import WrongTypeError
from .contenders import Solver
from .runs import Limits, Run, failed, perform

if TYPE_CHECKING:
    from distributed import Client
    from distributed.deploy.cluster import Cluster


class Work(NamedTuple):
    """What the names in the runs stand for, and their limits. The problems are pickled."""

    problems: Mapping[str, bytes]
    solvers: Mapping[str, Solver]
    limits: Limits


def on_cores(runs: list[Run], work: Work, workers: int | None) -> Generator[Run, None, None]:
    import loky

    workers = loky.cpu_count() if workers is None else workers
    while runs:
        lost = yield from _in_pool(runs, work, workers)
        # A worker that dies takes the pool with it. The runs that were under way are tried alone, to see whose it was.
        for suspect in lost[:workers]:
            if (yield from _in_pool([suspect], work, 1)):
                yield failed(suspect, RuntimeError("the worker process died"))
        runs = lost[workers:]


def _in_pool(runs: list[Run], work: Work, workers: int) -> Generator[Run, None, list[Run]]:
    """Returns the runs that were lost to a broken pool."""
    import loky

    pool = loky.ProcessPoolExecutor(min(workers, len(runs)))
    ended = set()
    try:
        futures = {
            pool.submit(perform, run, work.solvers[run.solver], work.problems[run.problem], work.limits): run
            for run in runs
        }
        for future in as_completed(futures):
            run, error = futures[future], future.exception()
            if isinstance(error, KeyboardInterrupt):
                raise error
            if not isinstance(error, BrokenExecutor):
                ended.add(run)
                yield future.result() if error is None else failed(run, error)
    except BrokenExecutor:
        pass
    finally:
        pool.shutdown(kill_workers=len(ended) < len(runs))
    return [run for run in runs if run not in ended]


def on_cluster(runs: list[Run], work: Work, cluster: str | Client | Cluster) -> Generator[Run, None, None]:
    try:
        import distributed
    except ImportError as error:
        raise ImportError("a sweep on a cluster needs Dask: pip install 'discplan[dask]'") from error

    if not isinstance(cluster, str | distributed.Client) and not hasattr(cluster, "scheduler_address"):
        raise WrongTypeError(
            f"expected an address, a cluster or a client, but found {type(cluster).__name__}", "cluster"
        )
    client = cluster if isinstance(cluster, distributed.Client) else distributed.Client(cluster, set_as_default=False)
    futures = {}
    try:
        # As a task, each problem is sent once; unlike scattered data, it outlives the loss of a worker.
        sent = {name: client.submit(bytes, work.problems[name]) for name in {run.problem for run in runs}}
        futures = {
            client.submit(perform, run, work.solvers[run.solver], sent[run.problem], work.limits, pure=False): run
            for run in runs
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            # A cancelled future means that the cluster is gone, which is no result of the run: it raises.
            yield failed(futures[future], future.exception()) if future.status == "error" else future.result()
    finally:
        if client is not cluster:
            client.close()
        elif client.status == "running":
            client.cancel(list(futures))
