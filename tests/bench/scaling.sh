#!/usr/bin/env bash
# How each tool's CPU time and peak memory grow from a usual input to one ten times as large, beside
# what its job needs. Twice that is allowed, for sorting, cache misses and arrays that double.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Copies of the core forms under new names, so that the list can be of any length.
write_forms() {
    pm-forms --core --builtin host | awk -F'\t' -v OFS='\t' -v count="$1" '
        NR == 1 { print; next } { rows[n++] = $0 }
        END { for (i = 0; i < count; i++) { $0 = rows[i % n]; if (i >= n) $1 = $1 "_" i; print } }'
}

# Gives a planted machine's forms the names in forms.tsv.
write_mapping() {
    paste <(cut -f1 forms.tsv) <(plant "$1" 10 "$2" | cut -f2-)
}

as_json() {
    awk -F'\t' 'NR == 1 { printf "{\"exps\": ["; next }
        { gsub(/[0-9]+\*/, "", $1); gsub(/ /, "\", \"", $1)
          printf "%s{\"iseq\": [\"%s\"], \"result\": {\"cycles\": %s}}\n", (NR > 2 ? "," : ""), $1, $2 }
        END { print "]}" }'
}

# prepare FOLDER SCALE
prepare() (
    local forms=$((300 * $2)) mixes=$((10000 * $2))
    mkdir "$1" && cd "$1"
    write_forms $forms >forms.tsv
    write_forms $((forms * 7)) >all-forms.tsv
    write_mapping 1 $forms >truth.tsv
    write_mapping 2 $forms >other.tsv
    pm-genexp --singletons forms.tsv | pm-sim truth.tsv | plant 1 >alone.tsv
    pm-genexp --random $mixes forms.tsv | pm-sim truth.tsv | plant 1 >mixes.tsv
    pm-sim truth.tsv mixes.tsv >predicted.tsv
    as_json <mixes.tsv >mixes.json
    pm-emit --layouts 1 forms.tsv mixes.tsv -o kernels.tsv.gz
    head -n $((mixes / 30)) mixes.tsv | pm-emit --layouts 1 forms.tsv >few-kernels.tsv
    head -n $((mixes / 500)) mixes.tsv | pm-emit --layouts 1 --assembly forms.tsv >loops.s
)

# job TIME_GROWTH MEMORY_GROWTH COMMAND...
job() {
    local usual large
    usual=$(cd usual && usage-of "${@:3}") && large=$(cd large && usage-of "${@:3}")
    # Below 10 ms, starting a process is most of the time.
    awk -v job="${*:3}" '{ time = $5 / ($3 > 0.01 ? $3 : 0.01); memory = $6 / $4
        missed = time > 2 * $1 || memory > 2 * $2
        printf "%7.2f %7.1f %5d %7.1f %7.1f %5d  %s%s\n", $5, time, $1, $6 / 1024, memory, $2, job,
            missed ? "  MISSED" : ""
        exit missed }' <<<"$1 $2 $usual $large" || status=1
}

prepare usual 1
prepare large 10
status=0
planted=(--source mapping --mapping truth.tsv)
echo 'From 300 forms and 10,000 mixes to 3,000 and 100,000; seconds and MiB are of the larger.'
printf '%7s %7s %5s %7s %7s %5s  %s\n' seconds growth needs MiB growth needs command
job 10 10 pm-forms all-forms.tsv
job 10 10 pm-import mixes.json
job 10 10 pm-genexp --per-form 30 forms.tsv
job 100 100 pm-genexp --pairs alone.tsv
job 10 10 pm-genexp --probes 6 --mapping truth.tsv alone.tsv
job 10 10 pm-genexp --disagree 1000 --mapping truth.tsv --mapping other.tsv forms.tsv
job 10 10 pm-emit --layouts 1 forms.tsv mixes.tsv
job 10 10 pm-run --patience 0 few-kernels.tsv
job 10 10 pm-run "${planted[@]}" --cache cache.db kernels.tsv.gz
job 10 10 pm-run "${planted[@]}" --cache cache.db --cached-only kernels.tsv.gz
job 10 10 pm-cache dump cache.db
job 10 10 pm-cache merge merged.db cache.db
job 10 10 pm-congruence alone.tsv mixes.tsv
job 10 10 pm-evolve --effort 0.02 --ports 10 alone.tsv mixes.tsv
job 10 1 pm-sim ../large/truth.tsv mixes.tsv
job 10 10 pm-score predicted.tsv
job 10 10 pm-compare truth.tsv other.tsv
job 10 10 pm-report --source simulated truth.tsv mixes.tsv
job 10 10 pm-export --format pmevo truth.tsv
job 10 10 pm-analyze ../usual/truth.tsv loops.s
exit $status
