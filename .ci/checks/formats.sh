#!/bin/bash
# Other people's maps are read as they are, and planned. A checker that shares no code with ours judges the plans.
set -euo pipefail
python3 - <<'PYTHON'
import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

shared = Path(os.environ["SHARED"])
real = shared / "real"
sys.path.insert(0, str(shared / "tools"))
from check_plan import check


def run(*args: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([os.environ["DISCPLAN"], *map(str, args), "-o", "-"], capture_output=True, text=True)


def result(*args: object) -> dict:
    done = run(*args)
    assert done.returncode == 0, (args, done.stderr)
    return json.loads(done.stdout)


def expected(group: str, name: str) -> float | None:
    return json.loads((shared / f"scenes/{group}.expected.json").read_text())[name]["lower_bound"]


maps = ["wkt/*.wkt", "dxf/*.dxf", "geojson/*.geojson", "ros/**/*.yaml", "iron-harvest/*.txt"]
for file in (file for pattern in maps for file in sorted(real.glob(pattern))):
    args = (file, "--robots", 20, "--radius", 0.15)
    assert check(result("convert", *args), result("plan", *args))["robots"] == 20, file

areas = [
    sum(part["properties"]["area"] for part in result("convert", file, "--radius", 0.15, "--free-space")["features"])
    for file in (real / "wkt/SiB2023_entrance_jupedsim.wkt", real / "dxf/SiB2023_entrance_jupedsim.dxf")
]
assert math.isclose(*areas, rel_tol=0.01), areas

scene = json.loads((shared / "scenes/real/buw-floor-30.json").read_text())
with tempfile.TemporaryDirectory() as folder:
    flags: list[object] = []
    for key in ("starts", "goals"):
        Path(folder, key).write_text("".join(f"{x},{y}\n" for x, y in scene[key]))
        flags += [f"--{key}", Path(folder, key)]
    plan = result("plan", real / "wkt/BUW.wkt", "--radius", 0.2, *flags)
check(scene, plan)
assert math.isclose(plan["lower_bound"], expected("real", "buw-floor-30"), rel_tol=1e-7)

for file in sorted(real.glob("discopygal/*.json")):
    if (shared / f"scenes/peer/{file.stem}-labeled.json").exists():
        bound = sum(row[index] for index, row in enumerate(result("distances", file)["distances"]))
        assert math.isclose(bound, expected("peer", f"{file.stem}-labeled"), rel_tol=1e-7), file
    else:
        # Discs of mixed sizes load, and robots of other shapes are refused.
        read = subprocess.run([os.environ["DISCPLAN"], "check", file], capture_output=True, text=True)
        assert "radii" in read.stdout or any(why in read.stderr for why in ("a rod", "a polygon")), file
print(f"formats: all maps planned; free areas {areas[0]:.2f} from WKT and {areas[1]:.2f} from DXF")
PYTHON
