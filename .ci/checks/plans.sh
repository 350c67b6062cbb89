#!/bin/bash
# Plans with known lower bounds, judged by a checker that shares no code with ours.
set -euo pipefail
accept() { python3 -B "$SHARED/tools/accept.py" "$DISCPLAN" "$SHARED/scenes/$1" "${@:2}"; }

accept paper --length 1.01 --makespan 1.35
accept awkward
accept real --length 1.01
accept large --length 1.01 --only transfer
accept large --length 1.01 --makespan 1.25 --only open
accept large --length 1.01 --makespan 1.25 --only clutter-100
accept crowded --length 1.15 --makespan 4 --flags='--objective length'
accept peer --flags='--objective length'
accept crowded
accept peer
