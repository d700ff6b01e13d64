# shellcheck shell=bash
# For the benchmarks that compare pm-analyze and llvm-mca with this CPU. MAPPING= names the CPU's
# mapping, MCPU= llvm-mca's model of it, and KEEP= a directory in which to leave all files.

# shellcheck source=tests/support/cli.sh
source "$(dirname "${BASH_SOURCE[0]}")/cli.sh"
# shellcheck source=tests/support/mappings.sh
source "$ROOT/tests/support/mappings.sh"

give_up() {
    echo "skipped: $*"
    exit 0
}

# start_benchmark PROGRAM... sets $mapping and $mca, and moves to the working directory.
start_benchmark() {
    local program
    mapping=${MAPPING:-out/native/mapping.tsv.gz}
    # The shipped mapping fits AMD's family 26 only.
    if [[ -z ${MAPPING:-} && ! -e $mapping ]] && grep -q '^cpu family.*: 26$' /proc/cpuinfo; then
        mapping=$ROOT/data/zen5/mapping.tsv.gz
    fi
    mca=$(llvm_program LLVM_MCA llvm-mca)
    grep -qw avx2 /proc/cpuinfo || give_up "it needs x86-64 with AVX2"
    [[ -e $mapping ]] || give_up "there is no $mapping (run 'make ARCH=native', or give MAPPING=FILE)"
    for program in "$@" "$mca"; do
        command -v "$program" >/dev/null || give_up "$program is not installed (run 'make deps')"
    done
    mapping=$(realpath "$mapping")
    work=${KEEP:-$(mktemp -d)}
    [[ -n ${KEEP:-} ]] || trap 'rm -rf "$work"' EXIT
    mkdir -p "$work"
    cd "$work" || exit 1
}

# predict FILE prints, for each marked region: its name, our cycles, llvm-mca's, and our limit.
predict() {
    pm-analyze --format tsv "$mapping" "$1" >analyzed.tsv
    "$mca" -mcpu="${MCPU:-native}" -iterations=300 -all-views=false -summary-view "$1" >mca.txt
    paste <(cells name analyzed.tsv) <(cells predicted analyzed.tsv) <(cells limit analyzed.tsv) |
        awk -v OFS='\t' 'FILENAME == "-" { ours[$1] = $2; limit[$1] = $3; next }
            /Code Region/ { name = $NF }
            /^Total Cycles:/ { print name, ours[name], $3 / 300, limit[name] }' - mca.txt
}
