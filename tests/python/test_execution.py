"""Gates, setpoints and orders, and the simulator that they are tried in."""

import math
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest

import discplan

ROOT = Path(__file__).parents[2]


@pytest.fixture
def junction() -> discplan.Scene:
    """Robot 0 crosses the origin long before robot 1."""
    return discplan.Scene(None, radius=0.5, starts=[(-2, 0), (0, -8)], goals=[(2, 0), (0, 8)], labeled=True)


def test_a_gatekeeper_holds_a_robot_until_the_other_has_passed(junction: discplan.Scene) -> None:
    plan = discplan.plan(junction, gates=True)
    assert plan.gates == [[], [pytest.approx((7, 0, 3))]]
    keeper = discplan.Gatekeeper(plan)
    assert (keeper.limit(1), keeper.closed_gate(1)) == (pytest.approx(7), plan.gates[1][0])
    keeper.report(0, 3.0)
    assert (keeper.limit(1), keeper.closed_gate(1)) == (16, None)
    for robot in (-1, 2):
        with pytest.raises(IndexError, match="no robot"):
            keeper.limit(robot)


def test_gates_can_be_added_later(junction: discplan.Scene) -> None:
    plan = discplan.plan(junction)
    assert plan.gates is None
    for use in (discplan.Gatekeeper, discplan.Plan.to_vda5050):
        with pytest.raises(discplan.InvalidInputError, match="no gates"):
            use(plan)
    orders = plan.with_gates().to_vda5050("3.0")
    assert [node["released"] for node in orders[1]["nodes"]] == [True, True, False]
    assert orders[1]["version"] == "3.0.0"


def test_tracks_and_csv_have_headings_and_speeds(junction: discplan.Scene) -> None:
    plan = discplan.plan(junction)
    track = plan.tracks()[1]
    assert track.at_time(2) == track.at_distance(2) == (2, 2, 0, -6, math.pi / 2, 1, 0)
    assert plan.to_csv(2).splitlines()[4] == "2.0,1,0.0,-6.0"
    assert plan.to_csv(2, all_columns=True).splitlines()[4] == f"2.0,1,0.0,-6.0,,{math.pi / 2},1.0"


def test_the_manual_drives_and_releases_every_robot(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    names: dict[str, Any] = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", Path("docs/robots.md").read_text(), re.DOTALL)), names)  # noqa: S102
    assert any(sender.order["orderUpdateId"] > 0 for sender in names["senders"])


def test_robots_that_stall_in_a_simulator_collide_only_without_gates(tmp_path: Path) -> None:
    """The last part of the tutorial."""
    tables = {"starts": ROOT / "data/depot-starts.csv", "goals": ROOT / "data/depot-goals.csv"}
    limits = {"margin": 0.08, "speed": 1, "acceleration": 0.5, "turn_rate": 1.5}
    scene = discplan.Scene.load(ROOT / "data/depot.yaml", labeled=True, **tables, **limits)
    scene.save(tmp_path / "scene.json")
    discplan.plan(scene, gates=True).save(tmp_path / "plan.json")

    def run(*flags: str) -> tuple[int, str]:
        command = [sys.executable, ROOT / "examples/drive_in_irsim.py", "scene.json", "plan.json", *flags]
        done = subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True, timeout=300, check=False)
        return done.returncode, done.stdout

    code, report = run()
    assert code == 0 and "30 of 30 robots have arrived and 0 have collided" in report
    stalls, strayed = re.findall(r"(\d+) stalls.* more than ([\d.]+) m", report)[0]
    assert int(stalls) > 10 and float(strayed) < limits["margin"]
    code, report = run("--ignore-gates")
    assert code == 1 and re.search(r"and [1-9]\d* have collided", report)
