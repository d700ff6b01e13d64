#!/usr/bin/env bash
# The time of pm-lookup beside that of zgrep, on a described mapping of every built-in x86-64 form
# and on the mapping in data/zen5.
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/mappings.sh
source "$ROOT/tests/support/mappings.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# microseconds COMMAND... prints the median wall time of 21 runs.
microseconds() {
    local start
    for _ in {1..21}; do
        start=${EPOCHREALTIME/./}
        "$@" >output 2>&1 || true
        echo $((${EPOCHREALTIME/./} - start))
    done | sort -n | sed -n 11p
}

made_up_mapping x86_64 | pm-describe --cpu 'a made-up CPU' --source simulated -o made-up.tsv.gz
status=0
for mapping in made-up.tsv.gz "$ROOT/data/zen5/mapping.tsv.gz"; do
    pm-lookup "$mapping" vpshufb >/dev/null
    grep=$(microseconds zgrep vpshufb "$mapping")
    echo "${mapping#"$ROOT"/}, $(cells form "$mapping" | wc -l) forms: zgrep takes $grep µs"
    for query in 'vpshufb ymm' 'add rax, rbx' avx2 vpshfub; do
        ours=$(microseconds pm-lookup "$mapping" "$query")
        awk -v query="$query" -v ours="$ours" -v grep="$grep" 'BEGIN {
            printf "  %-14s %6d µs, %.1f times as long (must be at most 10)\n", query, ours, ours / grep }'
        ((ours <= 10 * grep)) || status=1
    done
done
exit $status
