"""The user's own planners in a sweep."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeAlias

from .. import _values
from .._errors import InvalidInputError, WrongTypeError

Function: TypeAlias = Callable[..., Any]
Solver: TypeAlias = str | Function


def by_name(solvers: Mapping[str, Solver] | Iterable[Solver] | Solver) -> dict[str, Solver]:
    """Each solver under the name that its rows have."""
    if isinstance(solvers, Mapping):
        pairs = [(str(name), solver) for name, solver in solvers.items()]
    else:
        listed = [solvers] if isinstance(solvers, str) or callable(solvers) else _values.items(solvers, "solvers")
        pairs = [(_name(solver), solver) for solver in listed]
    named: dict[str, Solver] = {}
    for name, solver in pairs:
        if not isinstance(solver, str) and not callable(solver):
            raise WrongTypeError(f"expected a name or a function, but found {type(solver).__name__}", "solvers")
        if named.setdefault(name, solver) != solver:
            raise InvalidInputError(f"two are called {name!r}; give a dictionary of names and solvers", "solvers")
        if not name.isprintable():
            raise InvalidInputError(f"the name {name!r} is not one line of printable text", "solvers")
    return named


def _name(solver: Solver) -> str:
    if isinstance(solver, partial):
        return _name(solver.func)
    return solver if isinstance(solver, str) else getattr(solver, "__name__", type(solver).__name__)


def fingerprint(solver: Solver) -> str:
    """Text that changes when the function's own source does, so that a sweep does not resume with stale rows."""
    if isinstance(solver, str):
        return solver
    if isinstance(solver, partial):
        return repr((fingerprint(solver.func), solver.args, solver.keywords))
    try:
        return inspect.getsource(solver if inspect.isroutine(solver) else type(solver))
    except (OSError, TypeError):
        # A function that was typed at a prompt has only its byte code.
        code = getattr(solver, "__code__", None)
        constants = code and [constant for constant in code.co_consts if not inspect.iscode(constant)]
        return repr((_name(solver), code and code.co_code, constants))


def call(function: Function, problem: object, **keywords: object) -> Any:
    """Calls `function` with the problem, and with those of the `keywords` that it takes."""
    try:
        parameters = inspect.signature(function).parameters
    except ValueError:
        return function(problem)
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    return function(problem, **{key: value for key, value in keywords.items() if takes_any or key in parameters})
