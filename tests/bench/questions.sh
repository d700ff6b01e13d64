#!/usr/bin/env bash
# How many simulated measurements reach 2 % error on the planted machines, with random mixes and with
# those of pm-genexp --disagree --scarce. Both counts include the 200 forms alone, and both are judged
# by the same searches. About 6 minutes on 2 cores; MACHINES chooses some by their ports.
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/search.sh
source "$ROOT/tests/support/search.sh"
enter_scratch_directory

goal=2 least=700 anchored=315 most=12000

# One search starts afresh and one goes on from the best so far. The closer fit to the measurements
# becomes the best.
refit() {
    local evolve=(pm-evolve --ports "$ports" --seed "$count" measured.tsv) better=warm
    "${evolve[@]}" --effort 0.08 -o cold.tsv
    [[ -e best.tsv ]] || cp cold.tsv best.tsv
    "${evolve[@]}" --start best.tsv -o warm.tsv
    awk "BEGIN { exit !($(error_of cold.tsv measured.tsv) < $(error_of warm.tsv measured.tsv)) }" && better=cold
    cp $better.tsv best.tsv
}

# Each adds COUNT measurements to measured.tsv.
add_random() {
    head -n $(($(wc -l <measured.tsv) + $1)) train.tsv >measured.tsv.new
    mv measured.tsv.new measured.tsv
}

add_chosen() {
    local seed mappings=(--mapping cold.tsv --mapping warm.tsv)
    if ((count < anchored)); then
        mappings=()
        for seed in 1 2 3 4; do
            pm-evolve --ports "$ports" --seed "$seed$count" --effort 0.02 measured.tsv -o "rough$seed.tsv"
            mappings+=(--mapping "rough$seed.tsv")
        done
    fi
    pm-genexp --disagree "$1" --scarce "${mappings[@]}" --shortest 2 --length 12 --seed "$count" \
        --exclude heldout.tsv measured.tsv | measure | tail -n +2 >more.tsv
    cat more.tsv >>measured.tsv
}

# needed KIND FROM adds an eighth more in each round, and interpolates between the last two. Below
# FROM measurements nothing comes near the goal, so nothing is judged.
needed() {
    local count=200 error=100 last_count last_error
    head -n $((count + 1)) train.tsv >measured.tsv
    rm -f best.tsv
    while awk "BEGIN { exit !($error > $goal && $count < $most / 1.2) }"; do
        last_count=$count last_error=$error
        "add_$1" $((count / 8))
        count=$(cells mix measured.tsv | wc -l)
        if ((count >= $2)); then
            refit
            error=$(error_of best.tsv)
        fi
    done
    awk "BEGIN { share = $error > $goal ? 1 : ($last_error - $goal) / ($last_error - $error)
                 printf \"%d\", $last_count + share * ($count - $last_count) }"
}

echo "ports  random  chosen  ratio"
for ports in $MACHINES; do
    plant_with_mixes "$ports" 200 $most
    echo "$ports $(needed random $least) $(needed chosen $anchored)" | awk '{ printf "%5d %7d %7d %6.2f\n", $1, $2, $3, $3 / $2 }'
done | tee results
target "the median ratio" "$(awk '{ print $4 }' results | median)" '<=' 0.5
((missed == 0))
