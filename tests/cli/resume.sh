#!/usr/bin/env bash
# The pipeline is killed, interrupted and run out of disk, and must then end as if it had not been.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
source "$ROOT/tests/support/planted.sh"

results() {
    (cd "$1/planted" && cksum ./*.{tsv,gz,html} ./*/*.gz)
    pm-cache dump "$1/cache.db" | cut -f1-8 | sort | cksum
}

# Sets `writes` to the number of system calls that wrote.
run_undisturbed() {
    plant_machine 6
    mkdir "$TEST_DIR/tmp"
    export TMPDIR=$TEST_DIR/tmp
    writes=$(kill-at 0 0 "${PLANTED_PIPELINE[@]}") ||
        (($? == 1)) || skip 'it needs seccomp notifications'
    mv out whole
    results whole >expected
}

# What stands under a final name is whole even before the run goes on.
resume_and_compare() {
    local file
    for file in out/planted/{,*/}*.{tsv,gz,html}; do
        [[ ! -e $file || $file == */unfinished/* ]] || cmp "$file" "whole/${file#out/}"
    done
    "${PLANTED_PIPELINE[@]}"
    results out | diff expected -
}

# stop_at_points COUNT SIGNAL draws a point from each of COUNT equal stretches of the run.
stop_at_points() {
    local point stretch
    run_undisturbed
    RANDOM=$2
    for ((stretch = 0; stretch < $1; stretch++)); do
        # The last few writes vary in number, so they are left out.
        point=$(((stretch * 32768 + RANDOM) * (writes - 5) / ($1 * 32768) + 1))
        echo "signal $2 at write $point of $writes"
        kill-at $point "$2" "${PLANTED_PIPELINE[@]}"
        resume_and_compare
        rm -r out
    done
}

test_kill_9_at_20_points() {
    stop_at_points 20 9
}

test_ctrl_c_at_4_points() {
    stop_at_points 4 2
    assert_equal "$(ls "$TMPDIR")" ''
}

# The disk is a tmpfs in a mount namespace, which holds the temporary files too.
test_a_full_disk() {
    unshare --map-root-user --mount mount -t tmpfs none . || skip 'it cannot mount a tmpfs'
    run_undisturbed
    local percent
    for percent in 5 35 65 90; do
        mkdir -p disk
        # shellcheck disable=SC2016 # the inner shell expands these
        KIB=$(($(du -sk whole | cut -f1) * percent / 100)) \
            unshare --map-root-user --mount bash -ec '
                mount -t tmpfs -o "size=${KIB}k" none disk
                mkdir disk/out && ln -s disk/out out
                if TMPDIR=$PWD/disk "$@" 2>errors; then exit 1; fi
                rm out && cp -a disk/out out' - "${PLANTED_PIPELINE[@]}"
        grep -E 'No space left|free some space' errors || die "$(<errors)"
        resume_and_compare
        rm -r out
    done
}

run_tests
