#!/bin/bash
# Orders pass the schemas that the VDA publishes, and the gates behind them a checker that shares no code with ours.
set -euo pipefail
python3 -B - <<'PYTHON'
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from jsonschema import Draft202012Validator, FormatChecker

shared = Path(os.environ["SHARED"])
sys.path.insert(0, str(shared / "tools"))
import check_gates


def result(*args: object) -> dict:
    command = [os.environ["DISCPLAN"], *map(str, args), "-o", "-"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


for scene in (Path("data/hall.json"), shared / "scenes/driving/docked.json", shared / "scenes/driving/spare-robots.json"):
    plan = result("plan", scene, "--gates")
    check_gates.check(json.loads(scene.read_text()), plan)
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(plan, file)
        file.flush()
        for name, version in (("vda5050", "2.1.0"), ("vda5050-3", "3.0.0")):
            schema = json.loads((shared / f"real/vda5050/{version}/order.schema").read_text())
            validator = Draft202012Validator(schema, format_checker=FormatChecker())
            orders = result("convert", scene, file.name, "--format", name)
            assert [order["version"] for order in orders] == [version] * len(plan["robots"])
            for order in orders:
                validator.validate(order)
print("vda5050: all orders pass the schemas")
PYTHON
