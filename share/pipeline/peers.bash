# shellcheck shell=bash disable=SC2154 # `stage` sets `unfinished`
# Filters that add others' predictions to a table of measurements.

# peer_mapping COLUMN FILE
peer_mapping() {
    if [[ $2 == *.json ]]; then
        pm-import -o "$unfinished.$1" -- "$2"
        set -- "$1" "$unfinished.$1"
    fi
    pm-sim --skip-unknown --column "$1" -- "$2"
}

# peer_mca CPU FORMS CACHE LAYOUTS. A comparison is never worth a failed run.
peer_mca() {
    cat >"$unfinished.table"
    if pm-emit --layouts "$4" "$2" "$unfinished.table" 2>"$unfinished.log" |
        pm-run --source llvm-mca --mcpu "$1" --cache "$3" -o "$unfinished.mca" 2>>"$unfinished.log"; then
        awk -F'\t' 'NR == FNR { cycles[$1] = $2; next }
            FNR == 1 { for (i = 1; i <= NF; i++) if (tolower($i) == "mix") at = i
                       print $0 "\tllvm-mca"; next }
            { print $0 "\t" ($at in cycles ? cycles[$at] : "-") }' "$unfinished.mca" "$unfinished.table"
    else
        echo "pmkit: llvm-mca is left out of the comparison: $(head -n 1 "$unfinished.log")" >&2
        cat "$unfinished.table"
    fi
}

# peer_options TABLE prints pm-score's options for our column and those of known peers.
peer_options() {
    local name
    for name in predicted pmevo uops.info llvm-mca iaca ithemal; do
        if has_column "$name" "$1" && column "$name" "$1" | grep -c '[0-9]' >/dev/null; then
            echo "--predicted $name"
        fi
    done
}
