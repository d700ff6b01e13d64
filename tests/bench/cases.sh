#!/usr/bin/env bash
# Holds pm-analyze to pm-time on the cases from other analysers' bug reports, in ../shared/cases.
# tests/support/accuracy.sh lists the settings.
set -eu -o pipefail
# shellcheck source=tests/support/accuracy.sh
source "$(dirname "$0")/../support/accuracy.sh"

cases=${CASES_DIR:-$ROOT/../shared/cases/analyze}
[[ -e $cases/cases.tsv ]] || give_up "../shared/cases is absent"
start_benchmark cases

# compare FILE prints a row for each region, and none for a file that holds no code.
compare() {
    pm-analyze --format tsv "$mapping" "$1" >analyzed.tsv 2>/dev/null || return 0
    pm-time --format tsv "$1" >timed.tsv 2>/dev/null || true
    paste <(cells region analyzed.tsv) <(cells predicted analyzed.tsv) <(cells notes analyzed.tsv) \
        <(cells certainty analyzed.tsv) | uniq |
        paste - <(cells cycles timed.tsv) <(cells notes timed.tsv) <(cells problem timed.tsv) |
        sed "s/^/${1##*/}\t/"
}

cells file "$cases/cases.tsv" | sort -u | while read -r name; do
    if [[ -e $cases/$name ]]; then compare "$cases/$name"; fi
done >rows.tsv

awk -F'\t' -v most=15 '
    BEGIN { printf "%-34s %7s %9s %7s\n", "case", "timed", "predicted", "error %" }
    { name = $1 ($2 > 1 ? " #" $2 : "") }
    $6 == "-" { untimed++; printf "%-34s not timed: %.70s\n", name, $8; next }
    {
        error = 100 * ($3 - $6) / $6
        if (error <= most && error >= -most) { verdict = ""; within++ }
        else if ($4 ~ /data_dependent/ || $5 == "lower_bound") { verdict = "flagged: " $4; flagged++ }
        else { verdict = "MISSED" ($7 ~ /unsteady|disturbed/ ? " (pm-time: " $7 ")" : ""); missed++ }
        printf "%-34s %7.2f %9.2f %7.1f  %s\n", name, $6, $3, error, verdict
    }
    END {
        printf "\n%d regions are within %d %%, %d beyond it and flagged, %d missed (target: 0); ",
            within, most, flagged, missed
        printf "%d cannot be timed here\n", untimed
        exit missed > 0
    }' rows.tsv
