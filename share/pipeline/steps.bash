# shellcheck shell=bash
# Shell functions for the recipes of pipeline.mk.
set -euo pipefail
export LC_ALL=C
steps=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

fail() {
    echo "pmkit: $*" >&2
    exit 1
}

# lock DESCRIPTOR MODE. Under make -j, waiting for another stage is nothing to speak of.
lock() {
    flock "$2" -w 3 "$1" && return
    [[ " ${MAKEFLAGS:-}" == *" -j"* ]] || echo 'pmkit: waiting for another run to end its stage' >&2
    flock "$2" "$1"
}

# start KIND TITLE TARGET BIN WORK CACHE RUN. Measuring stages run alone. The target gets its name
# only in `finish`, so nothing passes for finished that a failed or killed command had a part in.
start() {
    kind=$1 target=$3 work=$5 run=$7
    PATH=$(cd "$4" && pwd):$steps/../scripts:$PATH
    new=$work/unfinished/${target##*/}
    mkdir -p "$work/unfinished" "$work/../chosen" "$(dirname "$6")"
    exec 8>>"$new.lock" 9>>"$6.lock"
    lock 8 --exclusive
    if [[ $kind == measuring ]]; then lock 9 --exclusive; else lock 9 --shared; fi
    [[ $kind == preparing ]] || printf '%-10s %s\n' "$kind" "$2" >&2
    started=$(date +%s%3N)
}

finish() {
    printf '%s\t%s\t%s\t%s\t%s\n' "$run" "$kind" "$started" "$(date +%s%3N)" "$target" >>"$work/times"
    mv "$new" "$target"
}

indent() {
    sed 's/^/  /'
}

# column NAME [FILE], of a table that our tools wrote.
column() {
    gzip -cdf "${2:--}" | awk -F'\t' -v name="$1" '
        NR == 1 { for (i = 1; i <= NF; i++) if (tolower($i) == name) at = i; next }
        at { print $at }'
}

has_column() {
    gzip -cdf "$2" | awk -v name="$1" 'NR == 1 { header = tolower("\t" $0 "\t") }
        END { exit !index(header, "\t" name "\t") }'
}

count_rows() {
    gzip -cdf "$1" | awk 'END { print NR - 1 }'
}

need_cycles() {
    has_column cycles "$1" ||
        fail "the held-out mixes have no column 'cycles', and a recorded CPU cannot be measured"
}

# as_tables FILE... prints tables of mixes or PMEvo's experiment lists, one after the other.
as_tables() {
    local file
    for file; do
        case $file in
        *.json | *.json.gz) pm-import -- "$file" ;;
        *) pm-genexp --select -- "$file" ;;
        esac
    done
}

as_forms() {
    case $1 in
    *.insn) pm-import -- "$1" ;;
    *) pm-forms -- "$1" ;;
    esac
}

forms_in() {
    echo form
    column mix "$1" | tr ' ' '\n' | sed 's/^[0-9][0-9]*\*//' | sort -u
}

# forms_measured FORMS SINGLETONS
forms_measured() {
    (($(count_rows "$2"))) || fail 'none of the forms could be measured'
    awk -F'\t' 'NR == FNR { measured[$0]; next } FNR == 1 || $1 in measured' <(column mix "$2") "$1"
}

# source_of OUT USUAL. Whatever the run's source is called, simulated rows stay simulated.
source_of() {
    { echo "$2" && column source "$1/heldout.tsv.gz" && column source "$1/train.tsv.gz"; } |
        awk 'NR == 1 || (/^simulated/ && said !~ /^simulated/) { said = $0 } END { print said }'
}

# shellcheck source=share/pipeline/peers.bash
source "$steps/peers.bash"
# shellcheck source=share/pipeline/summary.bash
source "$steps/summary.bash"
