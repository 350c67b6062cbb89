#!/bin/bash
# Plans for robots in each other's way are valid and state true bounds, by a checker that shares no code with ours.
set -euo pipefail
python3 -B "$SHARED/tools/check_targets.py" "$DISCPLAN" "$SHARED/scenes/traffic" --valid
