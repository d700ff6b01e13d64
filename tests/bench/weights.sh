#!/usr/bin/env bash
# Cross-validates the search's weights inside training sets: the error on left-out mixes with each
# weight halved and doubled. No test set is read. WEIGHTS names others than the main ones, or `all`.
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/search.sh
source "$ROOT/tests/support/search.sh"
enter_scratch_directory

FOLDS=${FOLDS:-2}

# Only mixes of four forms or more are left out, a fifth of them in each fold, so that every form
# keeps its time alone and its floods.
split_into_folds() {
    local fold
    for ((fold = 0; fold < FOLDS; fold++)); do
        gzip -cd "$1" | awk -F'\t' -v fold=$fold '
            NR == 1 { print >"out" fold; print; next }
            split($1, terms, " ") >= 4 && n++ % 5 == fold { print >"out" fold; next }
            { print }' >in$fold
    done
}

error_with() {
    local fold
    for ((fold = 0; fold < FOLDS; fold++)); do
        pm-evolve --effort "${EFFORT:-0.1}" "$@" in$fold -o mapping.tsv
        error_of mapping.tsv out$fold
    done | awk '{ sum += $1 } END { printf "%.2f", sum / NR }'
}

# validate NAME TRAINING WEIGHT...
validate() {
    local standard weight half double
    split_into_folds "$2"
    standard=$(error_with)
    echo "$1: $standard % with the default weights, and $(error_with --seed 2) % with another seed"
    pm-evolve --list-weights | awk -v names=" ${WEIGHTS:-${*:3}} " 'NR > 1 && (names == " all " || index(names, " " $1 " ")) {
        print $1, ($2 / 2 > $3 ? $2 / 2 : $3), ($2 * 2 < $4 ? $2 * 2 : $4) }' |
        while read -r weight half double; do
            printf '  %-18s halved %6s  doubled %6s\n' "$weight" "$(error_with --weight "$weight=$half")" \
                "$(error_with --weight "$weight=$double")"
        done | tee errors
    target '  the best of those, over the default' \
        "$(awk -v standard="$standard" '{ print $3 / standard; print $5 / standard }' errors | sort -g | awk 'NR == 1 { printf "%.2f", $1 }')" '>=' 0.85
}

validate 'AMD Zen 5, with floods' "$ROOT/data/zen5/train.tsv.gz" resource_gain resource_use resource_family resource_form
if [[ -d $RECORDED_DIR ]]; then
    validate 'AMD Zen+, recorded' "$RECORDED_DIR/zen+/train.tsv.gz" trust overshoot kind uops similar resource_gain
else
    echo 'skipped the recorded set: ../shared/recorded is absent'
fi
((missed == 0))
