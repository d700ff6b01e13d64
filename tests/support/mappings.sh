# shellcheck shell=bash
# For the tests of pm-analyze and pm-export, which need every built-in form but no real CPU.

# made_up_mapping ARCH prints one whose µops and latencies follow from each form's row number.
made_up_mapping() {
    pm-forms --builtin "$1" | awk -F'\t' -v OFS='\t' '
        BEGIN { split("p0156 p01 p5 p06 p1 p015 p0", sets, " ") }
        NR == 1 { print "form", "uops", "slots", "width", "latency"; next }
        {
            uops = (NR % 5 ? 1 : 2) "*" sets[NR % 7 + 1]
            if ($3 ~ /<rw?:m[0-9]/) uops = uops "+1*p23"
            if ($3 ~ /<r?w:m[0-9]/) uops = uops "+1*p4"
            print $1, uops, NR % 5 ? 1 : 2, 4, NR % 4 + 1
        }'
}

need_binutils() {
    [[ $(uname -m) == "$1" ]] || need_program "$1-linux-gnu-as"
}

# llvm_program VARIABLE NAME prints the program that the variable names, else the newest NAME.
llvm_program() {
    local newest
    newest=$(compgen -c "$2-" | grep -E "^$2-[0-9]+$" | sort -V | tail -n 1) || true
    echo "${!1:-${newest:-$2}}"
}
