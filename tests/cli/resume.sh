#!/usr/bin/env bash
# The pipeline is killed, interrupted and run out of disk, and must then end as if it had not been.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
source "$ROOT/tests/support/planted.sh"

results() {
    (cd "$1/planted" && cksum ./*.{tsv,gz,html} ./*/*.gz)
    pm-cache dump "$1/cache.db" | cut -f1-8 | sort | cksum
}

# Sets `writes` to the number of system calls that wrote. All tests share one such run.
run_undisturbed() {
    if [[ ! -e $SUITE_DIR/expected ]]; then
        plant_machine 6
        kill-at 0 0 "${PLANTED_PIPELINE[@]}" >writes || (($? == 1)) || skip 'it needs seccomp notifications'
        mv out whole
        results whole >expected
        cp -a . "$SUITE_DIR"
    fi
    cp -a "$SUITE_DIR"/* .
    writes=$(<writes)
    mkdir "$TEST_DIR/tmp"
    export TMPDIR=$TEST_DIR/tmp
}

# What stands under a final name is whole, even before the run goes on.
compare_finished() {
    local file
    for file in out/planted/{,*/}*.{tsv,gz,html}; do
        [[ ! -e $file || $file == */unfinished/* ]] || cmp "$file" "whole/${file#out/}"
    done
}

# stop_again_and_again COUNT SIGNAL stops a run, and each run that resumes it, after a random number
# of writes, so that about COUNT stops fall all along the pipeline. The number grows while no stage
# gets finished. If the pipeline ends before COUNT stops, it starts anew.
stop_again_and_again() {
    local stops=0 point reach finished
    run_undisturbed
    RANDOM=$2
    while ((stops < $1)); do
        rm -rf out
        reach=0 finished=0
        while point=$((reach + RANDOM % (3 * writes / $1) + 1)) && kill-at $point "$2" "${PLANTED_PIPELINE[@]}"; do
            echo "stop $((++stops)): signal $2 at write $point; a whole run has $writes"
            compare_finished
            if (($(finished_stages) > finished)); then reach=0 finished=$(finished_stages); else reach=$point; fi
        done
        "${PLANTED_PIPELINE[@]}" -q
        results out | diff expected -
    done
}

finished_stages() {
    { cat out/planted/stages/log 2>/dev/null || true; } | wc -l
}

test_kill_9_at_20_points() {
    stop_again_and_again 20 9
}

test_ctrl_c_at_4_points() {
    stop_again_and_again 4 2
    assert_equal "$(ls "$TMPDIR")" ''
}

# The disk is a tmpfs in a mount namespace, which holds the temporary files too.
test_a_full_disk() {
    unshare --map-root-user --mount mount -t tmpfs none . || skip 'it cannot mount a tmpfs'
    run_undisturbed
    local percent
    mkdir disk out
    # Each run goes on from the last, on a larger disk.
    for percent in 5 35 65 90; do
        # shellcheck disable=SC2016 # the inner shell expands these
        KIB=$(($(du -sk whole | cut -f1) * percent / 100)) \
            unshare --map-root-user --mount bash -ec '
                mount -t tmpfs -o "size=${KIB}k" none disk
                cp -a out disk/out && rm -r out && ln -s disk/out out
                if TMPDIR=$PWD/disk "$@" 2>errors; then exit 1; fi
                rm out && cp -a disk/out out' - "${PLANTED_PIPELINE[@]}"
        grep -E 'No space left|free some space' errors || die "$(<errors)"
        compare_finished
    done
    "${PLANTED_PIPELINE[@]}"
    results out | diff expected -
}

run_tests
