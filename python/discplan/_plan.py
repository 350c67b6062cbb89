"""Plans for scenes."""

from __future__ import annotations

import json
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _files, _geometry, _moves, _plot, _values
from ._errors import InvalidInputError
from ._moves import Move, Paths
from ._picture import Picture
from ._scene import Scene
from ._track import Gate, Track
from ._values import Effort, File, Floats, Observer

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The seconds of `improve` come on top of this.
_DEFAULT_TIME_LIMIT = 60.0


class _Choices(NamedTuple):
    solver: str
    objective: str | None
    improve: float | None
    sequential: bool
    gates: bool


class Robot(NamedTuple):
    """The indices of a robot's start and goal in the scene, how far it travels, and when it arrives.

    A spare robot has no goal.
    """

    start: int
    goal: int | None
    length: float
    arrival: float


class Plan:
    """Timed trajectories for the robots of a scene.

    `flowtime` is the sum of the robots' arrival times, and `makespan` the latest of them. No plan can beat
    `lower_bound` in `total_length`, `flowtime_bound` in flowtime, or `makespan_bound` in makespan. Where `guarantee`
    is "near-optimal", `total_length` is at most `lower_bound` plus 4 radii, with the margin, for each robot.

    A plan that was loaded has the figures that its file states. `verify` computes them again.
    """

    def __init__(self, scene: Scene, native: _core.Plan) -> None:
        self._native = native
        self._sources: _files.Sources = scene._sources
        figures = native.figures()
        self.scene: Scene = scene
        self.solver: str = figures["solver"]
        self.guarantee: str = figures["guarantee"]
        self.total_length: float = figures["total_length"]
        self.lower_bound: float = figures["lower_bound"]
        self.flowtime: float = figures["flowtime"]
        self.flowtime_bound: float = figures["flowtime_bound"]
        self.makespan: float = figures["makespan"]
        self.makespan_bound: float = figures["makespan_bound"]
        self.robots: list[Robot] = [Robot(*robot) for robot in native.robots()]

    @classmethod
    def load(cls, scene: Scene, file: File) -> Plan:
        """From a plan file of this planner or any other. It is not yet verified."""
        loaded = cls(scene, _core.Plan.read(_values.expect(scene, Scene, "scene")._native, _values.path(file)))
        loaded._sources += _files.sources([file])
        return loaded

    @classmethod
    def from_json(cls, scene: Scene, text: str) -> Plan:
        """From the text of a plan file. It is not yet verified."""
        native = _values.expect(scene, Scene, "scene")._native
        return cls(scene, _core.Plan.parse(native, _values.expect(text, str, "text")))

    @classmethod
    def from_paths(cls, scene: Scene, paths: Paths, solver: str = "") -> Plan:
        """From your own planner's path for each start: a list of `Move`, or rows of (time, x, y). It is not yet verified.

        Each robot takes the goal at which its path ends.
        """
        return cls.from_json(scene, _moves.plan_json(_values.expect(scene, Scene, "scene"), paths, solver))

    @cached_property
    def moves(self) -> list[list[Move]]:
        """The exact segments and arcs of each of `robots`, which stands still between them."""
        return _moves.of_plan(self.to_json())

    def paths(self) -> list[Any]:
        """The path of each of `robots` as a shapely line, with arcs as chords."""
        return _geometry.lines(self._native.to_geojson(self.scene._native, False))

    def positions(self, time: ArrayLike) -> Floats:
        """Where the robots are, in the order of the starts: (robots, 2) for one time, (times, robots, 2) for many."""
        times = _values.instants(time)
        data = self._native.positions(self.scene._native, times.ravel().tolist())
        return _values.floats(data, *times.shape, len(self.scene.starts), 2)

    def tracks(self) -> list[Track]:
        """Each robot's pose and speed at any time and at any distance along its path, in the order of the starts."""
        return [Track(native) for native in _core.Track.all_of(self.scene._native, self._native)]

    @property
    def gates(self) -> list[list[Gate]] | None:
        """The gates of each of `robots`, or None if the plan has none."""
        gates = self._native.gates()
        return None if gates is None else [[Gate(*gate) for gate in own] for own in gates]

    def with_gates(self) -> Plan:
        """The same motion with verified gates. Raises `GaveUpError` if the robots have no slack for any."""
        gated = Plan(self.scene, self._native.with_gates(self.scene._native))
        gated._sources = self._sources
        return gated

    def to_csv(self, time_step: float, *, all_columns: bool = False) -> str:
        """The columns `time,robot,x,y` at every multiple of `time_step`.

        With `all_columns`, and for any scene of version 2, `name,heading,speed` follow.
        """
        return self._native.to_csv(self.scene._native, time_step, all_columns)

    def to_vda5050(self, version: Literal["2.1", "3.0"] = "2.1") -> list[dict[str, Any]]:
        """One VDA 5050 order for each robot, released up to its first gate. The plan must have gates."""
        orders: list[dict[str, Any]] = json.loads(self._native.to_vda5050(self.scene._native, version))
        return orders

    def to_json(self) -> str:
        """The text of its file, with every segment and arc."""
        return self._native.to_json()

    def save(
        self,
        file: File,
        *,
        format: Literal["json", "csv", "geojson", "vda5050", "vda5050-3"] | None = None,
        time_step: float | None = None,
    ) -> None:
        """Writes the `format` that is given or that the extension names, or else JSON, as the command does.

        CSV has a row for each robot every `time_step`, by default the time to move one radius. The file is written
        whole or not at all, and never over one that the plan or its scene was read from.
        """
        chosen = _files.format_of(file, format, ["json", "csv", "geojson", "vda5050", "vda5050-3"], self._sources)
        if time_step is not None and chosen != "csv":
            raise InvalidInputError("only CSV trajectories have a time step", "time_step")
        if chosen == "csv":
            step = self.scene.radius / self.scene.speed if time_step is None else time_step
            text = self.to_csv(_values.number(step, "time_step"))
        elif chosen == "geojson":
            text = self._native.to_geojson(self.scene._native, True)
        elif chosen == "json":
            text = self.to_json()
        else:
            gated = self.with_gates() if self.gates is None else self
            text = gated._native.to_vda5050(self.scene._native, "2.1" if chosen == "vda5050" else "3.0")
        _files.save(file, text, self._sources)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the scene with the robots' paths on matplotlib's `ax`, and returns that."""
        ax = self.scene.plot(ax)
        sizes = [len(np.asarray(group.starts)) for group in self.scene.groups]
        by_start = np.repeat(self.scene._group_colors(), sizes)
        colors = [by_start[robot.start] for robot in self.robots if robot.start < len(by_start)]
        _plot.lines(ax, _geometry.coordinates(self._native.to_geojson(self.scene._native, False)), colors, "_paths")
        return ax

    def picture(self, title: str = "Plan") -> Picture:
        """The scene with the robots' paths."""
        return Picture(self._draw, title, self._sources)

    @property
    def __geo_interface__(self) -> Any:
        """The paths as GeoJSON features, in degrees if the map was."""
        return json.loads(self._native.to_geojson(self.scene._native, True))

    def _draw(self, title: str) -> _core.Picture:
        return self._native.picture(self.scene._native, title)

    def _repr_svg_(self) -> str:
        return self.picture().svg()

    def __reduce__(self) -> tuple[Any, ...]:
        return Plan.from_json, (self.scene, self.to_json())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and (self.scene, self.to_json()) == (other.scene, other.to_json())

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __repr__(self) -> str:
        length = f"length {self.total_length:g} (lower bound {self.lower_bound:g})"
        times = f"flowtime {self.flowtime:g}, makespan {self.makespan:g}"
        return f"<Plan: {len(self.robots)} robots, {length}, {times}, by {self.solver}>"


class Planner:
    """The map of `scene`, prepared for many plans with the same floor plan and radius, from any number of threads."""

    def __init__(self, scene: Scene) -> None:
        self._native = _core.Planner(_values.expect(scene, Scene, "scene")._native)
        self.scene: Scene = scene

    def plan(self, scene: Scene, solver: str = "auto", **options: Any) -> Plan:
        """As the function `plan`, with the same keywords."""
        return plan(scene, solver, planner=self, **options)

    def __reduce__(self) -> tuple[Any, ...]:
        return Planner, (self.scene,)


def plan(
    scene: Scene,
    solver: str = "auto",
    *,
    objective: Literal["length", "flowtime", "makespan"] | None = None,
    improve: float | None = None,
    sequential: bool = False,
    gates: bool = False,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Observer | None = None,
    planner: Planner | None = None,
) -> Plan:
    """A verified plan, in which the robots move together, or one at a time if `sequential`.

    `objective` says what to keep low. Without one, that is the length where it has a guarantee, and otherwise the
    flowtime. It returns as soon as it has a good plan, or improves that until `improve` seconds after it began.
    `time_limit` caps the whole, and returns the best plan so far; unless limited otherwise it is 60 s more than `improve`.
    With `gates` the plan stays safe however late any robot runs; a `Gatekeeper` applies them.
    `progress` is called with a `Progress` up to 20 times a second, and a `planner` lends its prepared map.

    Raises `NoSolutionError` or `GaveUpError`, with the robots and the positions that are to blame.
    """
    native = _values.expect(scene, Scene, "scene")._native
    _values.expect(solver, str, "solver")
    _values.expect("" if objective is None else objective, str, "objective")
    improve = _values.number(improve, "improve")
    if time_limit is None and iterations is None:
        time_limit = _DEFAULT_TIME_LIMIT + (improve if improve is not None and improve > 0 else 0)
    choices = _Choices(solver, objective, improve, sequential, gates)
    solve = _core.Plan.solve if planner is None else _values.expect(planner, Planner, "planner")._native.solve
    return Plan(scene, solve(native, choices, Effort(time_limit, iterations, seed, threads, progress)))


def distances(
    scene: Scene, *, time_limit: float | None = None, threads: int | None = None, progress: Observer | None = None
) -> Floats:
    """The length of a robot's shortest path from each start (row) to each goal (column).

    It is `inf` where there is none, and for a goal of another group.
    """
    native = _values.expect(scene, Scene, "scene")._native
    lengths = native.distances(Effort(time_limit, threads=threads, progress=progress))
    return _values.floats(lengths, len(scene.starts), len(scene.goals))


def verify(scene: Scene, plan: Plan | Paths) -> None:
    """Checks in continuous time that `plan` solves `scene`, and computes again the bounds that it states.

    `plan` may also be what `Plan.from_paths` takes. Raises `InvalidPlanError` with who, where and when. Of several
    collisions it names the one that begins first.
    """
    native = _values.expect(scene, Scene, "scene")._native
    (plan if isinstance(plan, Plan) else Plan.from_paths(scene, plan))._native.verify(native)
