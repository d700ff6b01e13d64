#!/usr/bin/env bash
# Times the loops of loops/corpus.c on this CPU, and scores pm-analyze and llvm-mca on all of them.
# MAPPING= names this CPU's mapping, MCPU= llvm-mca's model of it, and KEEP= a directory in which
# to leave the assembly and the table of results.
set -eu -o pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/mappings.sh
source "$ROOT/tests/support/mappings.sh"

mapping=${MAPPING:-out/native/mapping.tsv.gz}
# The shipped mapping fits AMD's family 26 only.
if [[ -z ${MAPPING:-} && ! -e $mapping ]] && grep -q '^cpu family.*: 26$' /proc/cpuinfo; then
    mapping=$ROOT/data/zen5/mapping.tsv.gz
fi
mca=$(llvm_program LLVM_MCA llvm-mca)
declare -A builds=(
    [scalar]='-O2 -fno-tree-vectorize -fno-tree-slp-vectorize'
    [vector]='-O3 -march=x86-64-v3 -ffast-math'
)

give_up() {
    echo "skipped: $*"
    exit 0
}

grep -qw avx2 /proc/cpuinfo || give_up "it needs x86-64 with AVX2"
[[ -e $mapping ]] || give_up "there is no $mapping (run 'make ARCH=native', or give MAPPING=FILE)"
for program in gcc clang "$mca"; do
    command -v "$program" >/dev/null || give_up "$program is not installed (run 'make deps')"
done
mapping=$(realpath "$mapping")
work=${KEEP:-$(mktemp -d)}
[[ -n ${KEEP:-} ]] || trap 'rm -rf "$work"' EXIT
mkdir -p "$work" && cd "$work"

# A twin of the code counts the backward jumps to each label, in the slot of the label's line.
count_branches() {
    awk '/^\.L(BB)?[0-9_]+:/ {
            seen[label = substr($1, 1, length($1) - 1)]
            print "jmp " label "; " label "back: leaq -128(%rsp), %rsp; pushfq"
            print "incq .Lcounts+8*" NR "(%rip); popfq; leaq 128(%rsp), %rsp"
        }
        $1 ~ /^j/ && $2 in seen { $2 = $2 "back" }
        { print }
        END {
            print ".data; .globl line_count, counts; line_count: .quad " NR + 1
            print "counts: .Lcounts: .zero 8*" NR + 1
        }' "$1"
}

# Prints the hottest loop of each function between markers, so both tools get the same text.
cut_out_loops() {
    awk -v build="$1" 'NR == FNR { if ($1 == build) loop[$3] = $2; next }
        FNR in loop { label = $1; name = loop[FNR]; text = body = "" }
        !/^\t\./ { text = text $0 "\n" }
        $1 ~ /^j/ && $2 ":" == label { body = text }
        $1 == ".size" && body {
            print "# LLVM-MCA-BEGIN " build ":" name "\n" body "# LLVM-MCA-END"
            body = ""
        }' timed.tsv "$1.s" | sed "s/\.L/.L${1/-/_}/g"
}

names=()
for compiler in gcc clang; do
    for kind in scalar vector; do
        name=$compiler-$kind
        names+=("$name")
        # shellcheck disable=SC2086 # a list of options
        $compiler ${builds[$kind]} -fPIC -S -o "$name.s" "$ROOT/tests/bench/loops/corpus.c"
        count_branches "$name.s" >"$name-counting.s"
        $compiler -shared -o "$name.so" "$name.s"
        $compiler -shared -o "$name-counting.so" "$name-counting.s"
        sed -n "s/^loop_\([a-z0-9_]*\):.*/$name \1/p" "$name.s"
    done
done >loops.txt

"$BUILD/tests/bench/loops" <loops.txt >timed.tsv
for name in "${names[@]}"; do cut_out_loops "$name"; done >loops.s
pm-analyze --format tsv "$mapping" loops.s >analyzed.tsv
"$mca" -mcpu="${MCPU:-native}" -iterations=300 -all-views=false -summary-view loops.s >mca.txt

paste <(cells name analyzed.tsv) <(cells predicted analyzed.tsv) <(cells limit analyzed.tsv) |
    awk -v OFS='\t' 'BEGIN { print "build", "loop", "cycles", "pmkit", "llvm-mca", "limit", "disturbed" }
        FILENAME == "-" { ours[$1] = $2; limit[$1] = $3; next }
        /Code Region/ { region = $NF }
        /^Total Cycles:/ { theirs[region] = $3 / 300 }
        FILENAME == "timed.tsv" {
            key = $1 ":" $2
            printf "%s\t%s\t%.2f\t%.2f\t%.2f\t%s\t%s\n", $1, $2, $4, ours[key], theirs[key], limit[key], $5
        }' - mca.txt timed.tsv >results.tsv

awk 'function error(predicted) { return 100 * (predicted > $3 ? predicted - $3 : $3 - predicted) / $3 }
    function tally(group) {
        if (!count[group]++) order[++groups] = group
        ours[group] += error($4); theirs[group] += error($5)
        near[group] += error($4) <= 10; their_near[group] += error($5) <= 10
    }
    { printf "%-13s %-18s %7s %7s %8s  %s%s\n", $1, $2, $3, $4, $5, $6, $7 == 1 ? " (disturbed)" : "" }
    NR > 1 { tally("all"); tally($1); disturbed += $7 }
    END {
        printf "\n%-13s %5s  %21s  %21s\n", "", "", "mean error", "within 10 %"
        printf "%-13s %5s  %10s %10s  %10s %10s\n", "build", "loops", "pm-analyze", "llvm-mca", "pm-analyze", "llvm-mca"
        for (i = 1; i <= groups; i++) {
            g = order[i % groups + 1]
            printf "%-13s %5d  %8.1f %% %8.1f %%  %10d %10d\n", g, count[g], ours[g] / count[g],
                theirs[g] / count[g], near[g], their_near[g]
        }
        printf "\nmeasured on this CPU; %d loops were timed on a shared core, and count too\n", disturbed
        printf "mean error: %.1f %% (aim: under 10 %%), %.2f of llvm-mca'\''s (target: under 1, aim: 0.5)\n",
            ours["all"] / count["all"], ours["all"] / theirs["all"]
        exit ours["all"] >= theirs["all"]
    }' results.tsv
