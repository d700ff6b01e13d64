# shellcheck shell=bash disable=SC2154 # steps.bash sets `work` and `run`
# The lines that end a run.

# summarise_forms OUT CLASSES. Without a table of classes, forms that the mapping treats alike count.
summarise_forms() {
    if [[ $2 ]]; then
        column representative "$2"
    else
        paste <(column uops "$1/mapping.tsv.gz") <(column slots "$1/mapping.tsv.gz")
    fi | awk '!seen[$0]++ { classes++ } END {
        printf "forms      %d, in %d classes: %.0f %% are congruent to another\n",
            NR, classes, 100 * (NR - classes) / NR }'
    column uops "$1/mapping.tsv.gz" | tr + '\n' |
        awk -v width="$(column width "$1/mapping.tsv.gz" | sed -n 1p)" '
        sub(/.*p/, "") && !seen[$0]++ {
            uops++
            for (i = 1; i <= length($0); i++) if (!used[substr($0, i, 1)]++) ports++
        }
        END { printf "µops       %d distinct, on %d ports%s\n", uops, ports,
                  (width + 0 > 0 ? sprintf("; issue width %.3g", width) : "") }'
}

summarise_measurements() {
    local file
    for file in train heldout latency; do column disturbed "$1/$file.tsv.gz"; done |
        awk -v training="$(count_rows "$1/train.tsv.gz")" '{ disturbed += $0 } END {
            printf "mixes      %d to learn from", training
            if (disturbed) printf "; %d of all %d values are disturbed (make remeasure)", disturbed, NR
            else if (NR) printf "; no value is disturbed"
            print "" }'
    # Under make -j stages overlap, and that time counts once.
    sort -k3,3n "$work/times" | awk -F'\t' -v run="$run" '
        $1 "" == run "" && $4 > end[$2] { seconds[$2] += ($4 - ($3 > end[$2] ? $3 : end[$2])) / 1000; end[$2] = $4 }
        END { printf "time       %.0f s measuring, %.0f s searching\n", seconds["measuring"], seconds["searching"] }'
}

summarise_scores() {
    awk -F'\t' 'NR == 2 { printf "error      %.2f %% on %d held-out mixes", $2, $1 }
        NR > 2 { printf "%s%s %.2f %%", NR == 3 ? " (" : ", ", $5, $2 }
        END { print (NR > 2 ? ")" : "") }' "$1/score.tsv"
}

summarise() {
    echo
    echo "source     $(column source "$1/score.tsv" | sed -n 1p)"
    summarise_forms "$1" "${2:-}"
    summarise_measurements "$1"
    summarise_scores "$1"
    echo "files      $1/: mapping.tsv.gz, heldout.tsv.gz, score.tsv, report.html"
}
