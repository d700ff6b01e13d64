#!/usr/bin/env bash
# How well measurements of this CPU repeat: runs without a cache and with different layout seeds,
# first on the machine as it is, then with a busy process on every other core.
set -euo pipefail
PATH=${BUILD:-$(cd "$(dirname "$0")/../.." && pwd)/build}/bin:$PATH
work=$(mktemp -d)
busy=()
trap 'kill "${busy[@]}" 2>/dev/null; rm -rf "$work"' EXIT
cd "$work"

# measure SEED
measure() {
    pm-emit --seed "$1" --layouts "${LAYOUTS:-8}" forms.tsv mixes.tsv | pm-run -o "$1.tsv" 2>log
}

# compare TITLE SEED SEED TARGET
compare() {
    awk -F'\t' -v title="$1" -v target="$4" '
        FNR == 1 { next }
        { values++; disturbed += $5 }
        NR == FNR { if (!$5) first[$1] = $2; next }
        !$5 && $1 in first {
            difference = 2 * ($2 - first[$1]) / ($2 + first[$1])
            sum += difference < 0 ? -difference : difference
            compared++
        }
        END { printf "%-16s %6d %12.2f %% %8s %% %10.2f %%\n", title, compared,
                  compared ? 100 * sum / compared : 0, target, 100 * disturbed / values }' "$2.tsv" "$3.tsv"
}

pm-forms --builtin host --features host -o forms.tsv 2>log
pm-genexp --random 2000 --length 5 forms.tsv -o mixes.tsv
printf '%-16s %6s %14s %10s %12s\n' '' mixes 'mean difference' target disturbed
measure 1
measure 2
compare 'as it is' 1 2 1.5

for ((core = 1; core < $(nproc); core++)); do
    gzip -1 </dev/urandom >/dev/null &
    busy+=($!)
done
measure 3
compare 'other cores busy' 1 3 2
