# shellcheck shell=bash
# For the tests and benchmarks of pm-evolve: planted machines (see planted.h), errors and targets.

missed=0

enter_scratch_directory() {
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    cd "$scratch" || exit 1
}

# Reads mixes and writes their noisy measurements on the machine in truth.tsv.
measure() {
    pm-sim truth.tsv | plant 1
}

# plant_with_mixes PORTS FORMS MIXES writes truth.tsv; train.tsv, with that many measurements (each
# form alone, and random mixes of 2 to 6); and heldout.tsv, with the true cycles of mixes of 5.
plant_with_mixes() {
    plant "$1" "$1" "$2" >truth.tsv
    pm-genexp --singletons truth.tsv >alone.tsv
    pm-genexp --random 2000 --length 5 --seed 2 --at-most truth.tsv | pm-sim truth.tsv |
        sed 1s/predicted/cycles/ >heldout.tsv
    pm-genexp --random $(($3 - $2)) --shortest 2 --length 6 --exclude heldout.tsv truth.tsv |
        cat alone.tsv - | measure >train.tsv
}

# error_of MAPPING [MEASUREMENTS] prints the mean error in percent.
error_of() {
    pm-sim "$1" "${2:-heldout.tsv}" | pm-score | cells mape | awk '{ printf "%.2f\n", $1 }'
}

# true_share MAPPING prints the percentage of forms that have their true µops.
true_share() {
    pm-compare truth.tsv "$1" | cells percent
}

# visible_share TRUTH MAPPING prints the same, without the µops that no mix can show.
visible_share() {
    pm-compare <(plant visible "$1" "$1") <(plant visible "$1" "$2") | cells percent
}

ports_of() {
    cells uops "$1" | tr + '\n' | sed -n 's/.*p//p' | fold -w1 | sort -u | wc -l
}

# timed COMMAND... sets `wall` and `cpu`, in seconds, and `mebibytes`.
# shellcheck disable=SC2034
timed() {
    local started=$EPOCHREALTIME usage
    usage=$(usage-of "$@")
    read -r wall cpu mebibytes < <(awk -v a="$started" -v b="$EPOCHREALTIME" \
        '{ printf "%.1f %.1f %.1f\n", b - a, $1, $2 / 1024 }' <<<"$usage")
}

# Of the numbers on stdin.
median() {
    sort -g | awk '{ x[NR] = $1 } END { print (x[int((NR + 1) / 2)] + x[int(NR / 2) + 1]) / 2 }'
}

# target WHAT VALUE '<='|'>=' LIMIT prints a verdict, and counts a miss in `missed`.
target() {
    local verdict=met
    awk "BEGIN { exit !($2 $3 $4) }" || verdict=MISSED missed=$((missed + 1))
    echo "$1: $2 (target $3 $4, $verdict)"
}
