#!/bin/bash
# Small files as users bring them, with the right result or the right refusal for each.
set -euo pipefail
python3 -B "$SHARED/tools/check_inputs.py" "$DISCPLAN" "$SHARED/inputs" --valid
