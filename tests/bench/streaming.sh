#!/usr/bin/env bash
# The time and memory of pm-sim on a million different mixes of 5, from gzip to gzip.
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

status=0
for ports in 8 12 16; do
    plant 1 $ports 2000 >mapping.tsv
    [[ -e mixes.gz ]] || pm-genexp --random 1000000 --length 5 mapping.tsv -o mixes.gz
    command time -f '%U %M' -o used pm-sim mapping.tsv mixes.gz -o predicted.gz
    assert_equal "$(gzip -cd predicted.gz | wc -l)" 1000001
    read -r seconds kibibytes <used
    echo "2,000 forms on $ports ports: $seconds s of CPU, $((kibibytes / 1024)) MiB (must be under 50)"
    ((kibibytes < 50 * 1024)) || status=1
done
exit $status
