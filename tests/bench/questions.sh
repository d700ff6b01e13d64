#!/usr/bin/env bash
# How many simulated measurements reach 2 % error on the planted machines, with random mixes and with
# those of pm-genexp --disagree. Both counts include the 200 forms alone, and both are judged by the
# same search. About 5 minutes on 2 cores; MACHINES chooses some by their ports.
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/search.sh
source "$ROOT/tests/support/search.sh"
enter_scratch_directory

effort=${EFFORT:-0.15} goal=2 least=700 most=12000

judge() {
    pm-evolve --ports "$ports" --effort "$effort" "$1" -o judged.tsv
    error_of judged.tsv
}

# Each adds COUNT measurements to measured.tsv.
add_random() {
    head -n $(($(wc -l <measured.tsv) + $1)) train.tsv >measured.tsv.new
    mv measured.tsv.new measured.tsv
}

add_chosen() {
    local seed mappings=()
    for seed in 1 2 3 4 5 6; do
        pm-evolve --ports "$ports" --seed "$seed$count" --effort 0.03 measured.tsv -o "rough$seed.tsv"
        mappings+=(--mapping "rough$seed.tsv")
    done
    pm-genexp --disagree "$1" "${mappings[@]}" --shortest 2 --length 6 --seed "$count" \
        --exclude heldout.tsv --exclude measured.tsv truth.tsv | measure | tail -n +2 >more.tsv
    cat more.tsv >>measured.tsv
}

# Adds a fifth more in each round, and interpolates between the last two. Below `least`, no search
# comes near the goal, so none is run.
needed() {
    local count=200 error=100 last_count last_error
    head -n $((count + 1)) train.tsv >measured.tsv
    while awk "BEGIN { exit !($error > $goal && $count < $most / 1.2) }"; do
        last_count=$count last_error=$error
        "add_$1" $((count / 5))
        count=$(cells mix measured.tsv | wc -l)
        ((count < least)) || error=$(judge measured.tsv)
    done
    awk "BEGIN { share = $error > $goal ? 1 : ($last_error - $goal) / ($last_error - $error)
                 printf \"%d\", $last_count + share * ($count - $last_count) }"
}

echo "ports  random  chosen  ratio"
for ports in $MACHINES; do
    plant_with_mixes "$ports" 200 $most
    echo "$ports $(needed random) $(needed chosen)" | awk '{ printf "%5d %7d %7d %6.2f\n", $1, $2, $3, $3 / $2 }'
done | tee results
target "the median ratio" "$(awk '{ print $4 }' results | median)" '<=' 0.5
((missed == 0))
