#!/usr/bin/env bash
# SIMULATED: how many rows of `make ARCH=skl` and `make ARCH=a72` match the tables of the llvm-mca
# that they were timed on. About 3 minutes. There is no target, only an aim of 90 %.
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/search.sh
source "$ROOT/tests/support/search.sh"
# shellcheck source=tests/support/mappings.sh
source "$ROOT/tests/support/mappings.sh"
if [[ ${KEEP:-} ]]; then mkdir -p "$KEEP" && cd "$KEEP"; else enter_scratch_directory; fi
mca=$(llvm_program LLVM_MCA llvm-mca)
command -v "$mca" >/dev/null || { echo "skipped: llvm-mca is not installed"; exit 0; }

# compare ARCH FIRST_LINE OPTION...
compare() {
    local mapping=out/$1/mapping.tsv.gz
    make -s -j2 -f "$ROOT/pipeline.mk" BIN="$BUILD/bin" ARCH="$1" SOURCE=llvm-mca 2>&1 | grep '^error'
    form-examples "out/$1/forms.tsv" >examples.tsv
    { echo "$2"; cut -f3 examples.tsv; } | "$mca" -instruction-tables "${@:3}" |
        awk -v width="$(cells width "$mapping" | sed -n 1p)" -f "$ROOT/tests/bench/llvm_tables/uops.awk" examples.tsv - >"$1.tsv"
    echo "$1: $(pm-compare "$1.tsv" "$mapping" | cells percent) % of $(cells form "$1.tsv" | wc -l) rows match;" \
        "$(visible_share "$1.tsv" "$mapping") % without the µops that no mix can show (aim 90)"
}

compare skl '.intel_syntax noprefix' -mtriple=x86_64 -mcpu=skylake
compare a72 '' -mtriple=aarch64 -mcpu=cortex-a72
