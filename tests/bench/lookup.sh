#!/usr/bin/env bash
# The time of pm-lookup beside that of zgrep, on a described mapping of every built-in x86-64 form
# and on the mappings in data/.
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/mappings.sh
source "$ROOT/tests/support/mappings.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

microseconds() {
    local start=${EPOCHREALTIME/./}
    "$@" >output 2>&1 || true
    echo $((${EPOCHREALTIME/./} - start))
}

# medians MAPPING QUERY prints those of zgrep and of pm-lookup. They take turns, 21 times, so that a
# busy moment slows both.
medians() {
    local column
    for _ in {1..21}; do
        echo "$(microseconds zgrep vpshufb "$1") $(microseconds pm-lookup "$@")"
    done >runs
    for column in 1 2; do cut -d' ' -f$column runs | sort -n | sed -n 11p; done | xargs
}

made_up_mapping x86_64 | pm-describe --cpu 'a made-up CPU' --source simulated -o made-up.tsv.gz
status=0
for mapping in made-up.tsv.gz "$ROOT"/data/*/mapping.tsv.gz; do
    pm-lookup "$mapping" vpshufb >/dev/null
    echo "${mapping#"$ROOT"/}, $(cells form "$mapping" | wc -l) forms"
    for query in 'vpshufb ymm' 'add rax, rbx' avx2 vpshfub; do
        read -r grep ours < <(medians "$mapping" "$query")
        awk -v query="$query" -v ours="$ours" -v grep="$grep" 'BEGIN {
            printf "  %-14s %6d µs, %.1f times as long as zgrep (must be at most 10)\n", query, ours, ours / grep }'
        ((ours <= 10 * grep)) || status=1
    done
done
exit $status
