#!/usr/bin/env bash
# Cuts basic blocks from Debian's libraries, times each twice with pm-time, and scores pm-analyze and
# llvm-mca on all that run and repeat. tests/support/accuracy.sh lists the settings.
#
# Work on the model with SET=development. Leave the errors of single reported blocks unread, or
# their score will say nothing about other code.
set -eu -o pipefail
# shellcheck source=tests/support/accuracy.sh
source "$(dirname "$0")/../support/accuracy.sh"

declare -A libraries=(
    [development]='c z stdc++ sqlite3 glpk gmp protobuf python3.11 lapack x265 dav1d opus'
    [reported]='m ssl xml2 perl zstd isl apt-pkg freetype jpeg webp pixman-1 blas'
)
SET=${SET:-reported}
BLOCKS=${BLOCKS:-2640}
REPEAT_TOLERANCE=0.05

# Prints equally many blocks of each library, as marked regions, so that all tools get the same text.
cut_blocks() {
    local name file
    local -A files=()
    for name in ${libraries[$SET]}; do
        file=$(compgen -G "/usr/lib/x86_64-linux-gnu/lib$name.so.*" | sort | head -n 1) || true
        if [[ $file ]]; then files[$name]=$file; else echo "lib$name is not installed, and left out" >&2; fi
    done
    for name in $(printf '%s\n' "${!files[@]}" | sort); do
        objdump -d --wide --section=.text "${files[$name]}" >listing
        awk -f "$ROOT/tests/bench/blocks/cut.awk" listing listing | sort -n |
            awk -F'\t' -v name="$name" -v most=$((BLOCKS / ${#files[@]})) 'NR <= most {
                gsub(/;/, "\n", $3)
                print "# LLVM-MCA-BEGIN " name ":" $2 "\n" $3 "\n# LLVM-MCA-END"
            }'
    done
    rm -f listing
}

time_blocks() {
    cut_blocks >blocks.s
    [[ -s blocks.s ]] || give_up "it needs Debian's libraries"
    pm-time --patience 120 --format tsv blocks.s -o first.tsv 2>/dev/null
    pm-time --patience 120 --format tsv blocks.s -o second.tsv 2>/dev/null
}

[[ ${libraries[$SET]:-} ]] || die "SET is development or reported, not '$SET'"
start_benchmark "blocks-$SET" objdump
unless_kept second.tsv time_blocks
paste <(cells name first.tsv) <(cells cycles first.tsv) <(cells cycles second.tsv) \
    <(cells disturbed first.tsv) <(cells disturbed second.tsv) |
    awk -v OFS='\t' -v tolerance=$REPEAT_TOLERANCE '
        $2 == "-" || $3 == "-" { failed++; next }
        $2 > $3 * (1 + tolerance) || $3 > $2 * (1 + tolerance) { unsteady++; next }
        { print $1, ($2 + $3) / 2 >"timed.tsv"; disturbed += $4 || $5 }
        END {
            printf "%d blocks, measured on this CPU: %d cannot be timed, and %d do not repeat to %g %%\n",
                NR, failed, unsteady, 100 * tolerance
            printf "%d of the rest were timed on a shared core, and count too\n", disturbed
        }'

awk 'NR == FNR { timed[$1]; next } /MCA-BEGIN/ { keep = $NF in timed } keep' timed.tsv blocks.s >timed.s
predict timed.s | awk -v OFS='\t' '
    BEGIN { print "library", "address", "cycles", "pmkit", "llvm-mca", "limit" }
    NR == FNR { cycles[$1] = $2; next }
    { split($1, name, ":"); print name[1], name[2], cycles[$1], $2, $3, $4 }' timed.tsv - >results.tsv
[[ $(wc -l <results.tsv) -gt $(wc -l <timed.tsv) ]] || die "a tool left some blocks out"
awk -f "$ROOT/tests/bench/blocks/score.awk" results.tsv
