#!/usr/bin/env bash
# pm-evolve on ten planted machines: 200 forms and 12,000 simulated, noisy measurements each. About
# 5 minutes on 2 cores. MACHINES chooses some by their ports; EFFORT shortens each search.
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/search.sh
source "$ROOT/tests/support/search.sh"
enter_scratch_directory

echo "ports  error %  true forms %  seconds"
for ports in $MACHINES; do
    plant_with_mixes "$ports" 200 12000
    timed pm-evolve --ports "$ports" --effort "${EFFORT:-1}" train.tsv -o mapping.tsv
    printf '%5d %8s %13s %8s\n' "$ports" "$(error_of mapping.tsv)" "$(true_share mapping.tsv)" "$wall"
done | tee results
target "the largest error" "$(awk '$2 >= most { most = $2 } END { print most }' results)" '<=' 1
target "true forms, on average" "$(awk '{ sum += $3 } END { print sum / NR }' results)" '>=' 80
target "true forms, at least" "$(awk '{ print $3 }' results | sort -g | sed -n 1p)" '>=' 80
((missed == 0))
