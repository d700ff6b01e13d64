#!/usr/bin/env bash
# What pm-evolve's time buys, on a planted machine with simulated measurements. About 4 minutes on
# 2 cores; PARTS chooses among time, size and threads.
# shellcheck disable=SC2317 # the last loop calls the functions
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/search.sh
source "$ROOT/tests/support/search.sh"
enter_scratch_directory

ratio() {
    awk "BEGIN { printf \"%.2f\", $1 / $2 }"
}

part_time() {
    local seconds method
    plant_with_mixes 8 200 12000
    echo "seconds  default: error %  --method paper: error %"
    for seconds in 0.3 1 3 10; do
        for method in default paper; do
            pm-evolve --ports 8 --method $method --seconds $seconds train.tsv -o $method.tsv
        done
        printf '%7s %17s %24s\n' $seconds "$(error_of default.tsv)" "$(error_of paper.tsv)"
    done
}

part_size() {
    local forms times=() sizes=()
    for forms in 200 2000; do
        plant_with_mixes 12 $forms $((60 * forms))
        timed pm-evolve --ports 12 --effort "${EFFORT:-0.2}" train.tsv -o mapping.tsv
        echo "$forms forms, $((60 * forms)) mixes: $cpu CPU seconds, $mebibytes MiB, error $(error_of mapping.tsv) %"
        times+=("$cpu") sizes+=("$mebibytes")
    done
    target "growth in time" "$(ratio "${times[1]}" "${times[0]}")" '<=' 12
    target "growth in memory" "$(ratio "${sizes[1]}" "${sizes[0]}")" '<=' 12
}

part_threads() {
    local threads times=()
    plant_with_mixes 12 200 12000
    for threads in 1 2; do
        timed pm-evolve --ports 12 --effort "${EFFORT:-0.3}" --threads $threads train.tsv -o mapping.tsv
        times+=("$wall")
    done
    echo "one thread ${times[0]} s, two ${times[1]} s: $(ratio "${times[@]}") times as fast (aim 1.7)"
}

for part in ${PARTS:-time size threads}; do
    "part_$part"
done
((missed == 0))
