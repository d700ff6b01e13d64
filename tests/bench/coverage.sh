#!/usr/bin/env bash
# The share of the instructions in the system's libraries, other than control flow and stack
# operations, that have a form of their own. LIBRARIES names other files; ISA, the list for them.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
build=${BUILD:-$root/build}
isa=${ISA:-$root/isa/$(uname -m).tsv}
target=97

instructions() {
    if [[ $isa == *aarch64* ]]; then
        aarch64-linux-gnu-objdump -d --no-show-raw-insn --no-addresses "$1"
    else
        objdump -d -M intel --no-show-raw-insn --no-addresses "$1"
    fi | sed -n '/^\t\.\.\./d; s/^\t//p'
}

system_libraries() {
    local name
    for name in libc.so.6 libm.so.6 libz.so.1 libsqlite3.so.0; do
        "${CC:-cc}" -print-file-name=$name
    done
}

for library in ${LIBRARIES:-$(system_libraries)}; do
    instructions "$library" | "$build/tests/programs/match-forms" "$isa" | cut -f1,2 |
        sed "s/^/${library##*/}\t/"
done | awk -F'\t' -v target=$target '
    function row(name) {
        printf "%-20s %12d %8.2f %8.2f\n", name, all[name], 100 * count[name, "exact"] / all[name],
            100 * (count[name, "exact"] + count[name, "near"]) / all[name]
    }
    $2 == "control" || $2 == "stack" { next }
    !($1 in all) { order[++libraries] = $1 }
    { all[$1]++; all["all"]++; count[$1, $2]++; count["all", $2]++ }
    $2 != "exact" { missing[$3]++ }
    END {
        printf "%-20s %12s %8s %8s\n", "", "instructions", "exact %", "or near"
        for (i = 1; i <= libraries; i++) row(order[i])
        row("all")
        printf "target: %d %% exact; the commonest without a form:\n", target
        fflush()
        for (name in missing) printf "%8d %s\n", missing[name], name | "sort -k1,1nr -k2 | sed 10q"
        close("sort -k1,1nr -k2 | sed 10q")
        exit 100 * count["all", "exact"] < target * all["all"]
    }'
