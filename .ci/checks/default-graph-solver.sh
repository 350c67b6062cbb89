#!/bin/bash
# The default graph solver against published costs, under an independent checker. Budgets are iterations, not seconds.
set -euo pipefail
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
real=$SHARED/real

# within MAP AGENTS SUM-OF-COSTS MAKESPAN FLAGS...
within() {
    local map=$real/movingai/$1.map scen=$real/movingai/$1-random-1.scen unlabeled=() verdict
    [[ " ${*:5} " == *" --unlabeled "* ]] && unlabeled=(--unlabeled)
    "$DISCPLAN" mapf --map "$map" --scen "$scen" --agents "$2" "${@:5}" -o "$out/paths.txt" >/dev/null
    verdict=$(python3 "$SHARED/tools/check_paths.py" "$map" "$scen" "$2" "$out/paths.txt" "${unlabeled[@]}")
    echo "$1, $2 agents: $verdict"
    [[ $verdict =~ costs\ ([0-9]+),\ makespan\ ([0-9]+) ]]
    if ((BASH_REMATCH[1] > $3 || BASH_REMATCH[2] > $4)); then
        echo "expected a sum of costs of at most $3, and a makespan of at most $4"
        exit 1
    fi
}
any=1000000

# Within 1% of the optimum.
for row in random-32-32-20:{5:132,10:200,20:413,30:637,40:837} room-64-64-8:{10:472,20:1055} maze-32-32-2:10:389 \
    den312d:20:1206 empty-32-32:50:962 warehouse-10-20-10-2-1:30:2311; do
    IFS=: read -r map agents optimum <<<"$row"
    within "$map" "$agents" $((optimum * 101 / 100)) $any --iterations 1000
done

# The better of lacam3 and MAPF-LNS2 after 10 s.
within random-32-32-20 100 2419 $any --iterations 6000
within random-32-32-20 400 23862 $any --iterations 4000
within room-64-64-8 300 27085 $any --iterations 2500
within maze-32-32-2 100 7861 $any --iterations 3000
within den312d 500 56109 $any --iterations 4000
within warehouse-20-40-10-2-2 1000 178288 $any --iterations 1
within Paris_1_256 1000 192373 $any --iterations 1

# TSWAP.
within random-32-32-20 400 1453 14 --unlabeled --first
within warehouse-20-40-10-2-2 1000 13364 33 --unlabeled --first

# The least makespans, by maximum flow through time.
for row in random-32-32-20:409:10 room-64-64-8:1000:17 den312d:1000:16 maze-32-32-2:333:16; do
    IFS=: read -r map agents least <<<"$row"
    within "$map" "$agents" $any "$least" --unlabeled --objective makespan --iterations 1000
done

# Maps that are three quarters full and more.
for row in maze-32-32-2:500 room-32-32-4:550; do
    "$DISCPLAN" generate agents --map "$real/movingai/${row%:*}.map" --agents "${row#*:}" -o "$out/packed.scen" >/dev/null
    "$DISCPLAN" mapf --map "$real/movingai/${row%:*}.map" --scen "$out/packed.scen" --first --iterations 1000
done

warehouse=$real/movingai/warehouse-20-40-10-2-2.map
"$DISCPLAN" generate agents --map "$warehouse" --agents 10000 -o "$out/crowd.scen" >/dev/null
(ulimit -v 2000000 && "$DISCPLAN" mapf --map "$warehouse" --scen "$out/crowd.scen" --first --iterations 1000 --threads 2)

discs() {
    "$DISCPLAN" mapf --map "$real/ccbs/$1/map.xml" --scen "$real/ccbs/$1/1_task.xml" --radius 0.3535533905932738 \
        --first --iterations 100000 "${@:2}"
}
discs dense
discs sparse --agents 40
# The 41st disc starts in a dead end, so close to the only way out that it and its neighbour can never leave.
code=0
discs sparse 2>"$out/log" || code=$?
[ $code = 1 ] && grep "cannot both reach their goals" "$out/log"
