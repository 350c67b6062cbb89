#!/bin/bash
# Plans for robots with sizes, margins and limits are valid, with their gates and bounds, by checkers that share no code with ours.
set -euo pipefail
python3 -B "$SHARED/tools/check_targets.py" "$DISCPLAN" "$SHARED/scenes/driving" --valid
