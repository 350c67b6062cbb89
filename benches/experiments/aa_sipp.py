#!/usr/bin/env python3
"""Compare `plan` with an AA-SIPP(m) binary and with `mapf`, and print the table of docs/traffic.md.

All run in turn on the same MovingAI tasks, as discs of radius 0.35 on the cells' centres. Our plans are verified by the
command. The sum of arrival times of AA-SIPP(m) is the one that it reports.
"""

import argparse
import json
import re
import subprocess
import tempfile
import time
from pathlib import Path

RADIUS = 0.35
PEER_SECONDS = 20
ROWS = [
    "random-32-32-20:100",
    "random-32-32-20:300",
    "room-64-64-8:300",
    "maze-32-32-2:100",
    "den312d:300",
    "ost003d:300",
    "room-32-32-4:150",
]

# A start and a goal, each as a column and a row.
Task = tuple[int, int, int, int]


def timed(*command: object) -> tuple[subprocess.CompletedProcess[str], float]:
    """Run a command to its end, and measure the time on the clock."""
    began = time.perf_counter()
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    return done, time.perf_counter() - began


def by_peer(binary: Path, rows: list[str], tasks: list[Task], folder: Path) -> tuple[float | None, float]:
    """The flowtime and the time of AA-SIPP(m): shortest first, rule-based rescheduling, and no time for turns."""
    agents = "".join(
        f'<agent id="{index}" start.x="{x0}" start.y="{y0}" goal.x="{x1}" goal.y="{y1}" size="{RADIUS}"/>'
        for index, (x0, y0, x1, y1) in enumerate(tasks)
    )
    grid = "".join(f"<row>{' '.join('0' if cell in '.GS' else '1' for cell in row)}</row>" for row in rows)
    settings = {
        "allowanyangle": "true",
        "prioritization": "shortest_first",
        "rescheduling": "rulebased",
        "startsafeinterval": 3,
        "planforturns": "false",
        "timelimit": PEER_SECONDS,
    }
    algorithm = "".join(f"<{key}>{value}</{key}>" for key, value in settings.items())
    # The peer needs the two empty elements even when it writes no log.
    options = "<loglevel>0</loglevel><logpath/><logfilename/>"
    file = folder / "peer.xml"
    file.write_text(
        f'<root><agents>{agents}</agents><map><grid width="{len(rows[0])}" height="{len(rows)}">{grid}</grid></map>'
        f"<algorithm>{algorithm}</algorithm><options>{options}</options></root>"
    )
    done, seconds = timed(binary, file)
    found = re.search(r"Task solved: 1.*Flowtime: (\S+)", done.stdout, re.DOTALL)
    return (float(found[1]) if found else None), seconds


def scene_of(rows: list[str], tasks: list[Task]) -> dict[str, object]:
    """The map in the plane, with a rectangle for each run of blocked cells in a row."""

    def rectangle(x0: int, y0: int, x1: int, y1: int) -> list[list[int]]:
        return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]

    runs = [(run, y) for y, row in enumerate(rows) for run in re.finditer(r"[^.GS]+", row)]
    return {
        "version": 1,
        "radius": RADIUS,
        "labeled": True,
        "boundary": rectangle(0, 0, len(rows[0]), len(rows)),
        "obstacles": [rectangle(run.start(), y, run.end(), y + 1) for run, y in runs],
        "starts": [[x + 0.5, y + 0.5] for x, y, _, _ in tasks],
        "goals": [[x + 0.5, y + 0.5] for _, _, x, y in tasks],
    }


def row_of(name: str, agents: int, arguments: argparse.Namespace, folder: Path) -> list[str]:
    """The cells of one row: each method's flowtime over the bound, and its time."""
    grid = arguments.maps / f"{name}.map"
    scenario = arguments.maps / f"{name}-random-1.scen"
    rows = grid.read_text().splitlines()[4:]
    lines = [line.split() for line in scenario.read_text().splitlines()[1 : agents + 1]]
    tasks = [(int(words[4]), int(words[5]), int(words[6]), int(words[7])) for words in lines]
    scene = folder / "scene.json"
    scene.write_text(json.dumps(scene_of(rows, tasks)))

    results = []
    for flags in ([], ["--improve", 10]):
        done, seconds = timed(arguments.discplan, "plan", scene, "-o", "-", *flags)
        plan = json.loads(done.stdout)
        results.append((plan["flowtime"], seconds))
    results.append(by_peer(arguments.peer, rows, tasks, folder))
    task = ["--map", grid, "--scen", scenario, "--agents", agents]
    done, seconds = timed(arguments.discplan, "mapf", *task, "--time-limit", 10, "-o", folder / "paths.json")
    results.append((json.loads((folder / "paths.json").read_text())["sum_of_costs"], seconds))

    bound = plan["flowtime_bound"]
    cells = ["unsolved" if cost is None else f"{cost / bound:.3f} in {seconds:.1f} s" for cost, seconds in results]
    return [f"{name}, {agents}", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", type=Path, help="the AA-SIPP(m) binary")
    parser.add_argument("maps", type=Path, help="a folder with NAME.map and NAME-random-1.scen")
    parser.add_argument("rows", nargs="*", default=ROWS, help="MAP:ROBOTS")
    parser.add_argument("--discplan", default="target/release/discplan")
    arguments = parser.parse_args()
    print("| map, robots | `plan` | `plan --improve 10` | AA-SIPP(m) | `mapf`, on the grid |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for row in arguments.rows:
            name, agents = row.split(":")
            print("|", " | ".join(row_of(name, int(agents), arguments, Path(folder))), "|", flush=True)


if __name__ == "__main__":
    main()
