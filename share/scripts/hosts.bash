# shellcheck shell=bash
# What measure-on, search-on and on-host share. GNU Parallel hands jobs to ssh hosts or to srun, and
# runs a lost one again. A job's script, files and input all travel on its standard input, and its
# result on its standard output, so the hosts need no shared file system.
set -euo pipefail
shopt -s lastpipe
export LC_ALL=C

readonly PROGRAM=${0##*/}
hosts=() slurm_nodes='' output=- arguments=() operands=() shipped=() copies=0

# The tools are those on PATH, else those installed or built with this script.
scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
PATH=$PATH:$scripts/../../../bin:$scripts/../../build/bin

say() {
    echo "$PROGRAM: $*" >&2
}

fail() {
    say "$@"
    exit 1
}

bad_usage() {
    say "$* (see --help)"
    exit 2
}

# quote WORD... for any POSIX shell.
quote() {
    local word
    for word; do printf "'%s' " "${word//\'/\'\\\'\'}"; done
}

# Command lines

check_count() {
    [[ $2 =~ ^[1-9][0-9]{0,5}$ ]] || bad_usage "$1 takes a whole number from 1, not '$2'"
}

# Parallel puts logins into shell commands, so nothing but a login may pass.
add_hosts() {
    local names name
    read -rd '' -a names <<<"${1//,/ }" || true
    for name in "${names[@]}"; do
        [[ $name =~ ^(:|([[:alnum:]_][[:alnum:]_.-]*@)?[[:alnum:]_][[:alnum:]_.-]*(:[0-9]+)?)$ ]] ||
            bad_usage "'$name' is not [USER@]HOST[:PORT]; give anything more in ~/.ssh/config"
        [[ " ${hosts[*]} " == *" $name "* ]] || hosts+=("$name")
    done
}

# take_option NAME VALUE
take_option() {
    case $1 in
    --hosts) add_hosts "$2" ;;
    --slurm) check_count "$@" && slurm_nodes=$2 ;;
    -o | --output) output=$2 ;;
    *) return 1 ;;
    esac
}

# The calling script defines `usage`, and `take_own_option NAME VALUE`, which fails for the tool's.
# parse_command_line TOOL WORD... leaves the tool's options in `arguments`, and the rest in
# `operands`. If TOOL is empty, the first operand ends the options.
parse_command_line() {
    local tool=$1 with_value=' --hosts --slurm -o --output --cache --runs --shard-size '
    shift
    [[ -z $tool ]] ||
        with_value+=$("$tool" --help | sed -nE 's/^  (-., )?(--[^ ]+) [^ ].*/\2/p' | tr '\n' ' ')
    while (($#)); do
        case $1 in
        -h | --help) usage && exit ;;
        --version) pm-run --version | sed "s/^pm-run/$PROGRAM/" && exit ;;
        --) operands+=("${@:2}") && break ;;
        --*=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
        -z | --gzip) bad_usage "for gzip, give -o a name that ends in .gz" ;;
        -?*) if [[ $with_value == *" $1 "* ]]; then
            (($# > 1)) || bad_usage "$1 needs a value"
            take_option "$1" "$2" || take_own_option "$1" "$2" || arguments+=("$1" "$2")
            shift
        else
            arguments+=("$1")
        fi ;;
        *) if [[ $tool ]]; then operands+=("$1"); else operands=("$@") && break; fi ;;
        esac
        shift
    done
    (((${#hosts[@]} > 0) != (${#slurm_nodes} > 0))) || bad_usage 'give either --hosts or --slurm'
}

# Jobs

start_work() {
    [[ -z $slurm_nodes ]] || command -v srun >/dev/null ||
        fail 'srun is missing (run this on a login node of the cluster)'
    work=$(mktemp -d -t pmkit.XXXXXX)
    trap 'rm -rf "$work"' EXIT
    mkdir "$work/job"
}

# ship WORD... copies the files among the words into the job, "-" being standard input, and sets
# `shipped` to the words as the job must say them. A bare name is kept, since it may as well be a
# value that a file happens to be named after.
ship() {
    local word copy
    shipped=()
    for word; do
        copy=$word
        if [[ $word == - || (-e $word && ! -d $word) ]]; then
            [[ $word != */* && $word != - ]] || copy=$((++copies))-${word##*/}
            cat -- "$word" >"$work/job/$copy"
        fi
        shipped+=("$copy")
    done
}

# Turns standard input into one word on a line.
readonly ENCODE="gzip -1 | base64 | tr -d '\\n'; echo"
encode() {
    eval "$ENCODE"
}

# pack_job COMMANDS encodes the shipped files, with a script that runs the commands.
pack_job() {
    local here
    here=$(command -v pm-run) || fail 'pm-run is not on PATH (build or install pmkit)'
    cat >"$work/job/.job" <<SCRIPT
set -e
given=$(quote "${PMKIT_HOST_BIN:-}")
case \$given in '' | /*) ;; *) given=\$HOME/\${given#\\~/} ;; esac
PATH=\${given:+\$given:}\$PATH:\$HOME/.local/bin:$(quote "${here%/*}")
command -v pm-run >/dev/null ||
    { echo "pmkit is not installed on \$(uname -n) (or set PMKIT_HOST_BIN)" >&2; exit 1; }
timing_lock=\${TMPDIR:-/tmp}/pmkit-timing-\$(id -u).lock
$1
SCRIPT
    tar -C "$work/job" -cf - . | encode >"$work/packed"
}

# Reads encoded inputs, and prints a line for each: the packed job, then that input. Parallel's own
# --header would do this, but some releases send it twice under --retries.
job_lines() {
    awk 'NR == 1 { job = $0; next } { print job, $0; fflush() }' "$work/packed" -
}

# One line in single quotes, which every login shell reads alike.
# shellcheck disable=SC2016 # the host expands these
readonly UNPACK_AND_RUN='d=$(mktemp -d) || exit; trap "rm -rf \"\$d\"" EXIT; trap "exit 1" HUP INT TERM PIPE;'\
' cd "$d" && cat >.line && word() { cut -d" " -f"$1" .line | base64 -d | gzip -d; } &&'\
' word 1 | tar -xmof - && word 2 >.input && sh .job <.input'

ssh_command() {
    echo "${PARALLEL_SSH:-ssh} -o BatchMode=yes -o ConnectTimeout=15 -o ServerAliveInterval=10"
}

# The command that runs a job where it is started, or with Slurm on a node.
job_command() {
    if [[ $slurm_nodes ]]; then
        printf '%s ' srun --quiet --nodes=1 --ntasks=1 --job-name=pmkit --chdir=/
        # Within an allocation a step has its node to itself anyway, and --exclusive means less.
        [[ ${SLURM_JOB_ID:-} ]] || printf '%s ' --exclusive
    fi
    echo "sh -c '$UNPACK_AND_RUN'"
}

# run_on HOST runs the packed job there once, without input.
run_on() {
    local port=''
    [[ $1 != ?*:* ]] || port="-p ${1##*:}"
    encode </dev/null | job_lines | if [[ $slurm_nodes || $1 == : ]]; then
        eval "$(job_command)"
    else
        eval "$(ssh_command) $port -- ${1%:*} $(quote "$(job_command)")"
    fi
}

# spread PARALLEL_OPTION... runs the packed job on each encoded input that it reads.
spread() {
    local where=(--jobs 1 --ssh "$(ssh_command)" "${hosts[@]/#/--sshlogin=1/}")
    [[ -z $slurm_nodes ]] || where=(--jobs "$slurm_nodes")
    job_lines | PARALLEL_SHELL=$BASH parallel --plain --pipe --tmpdir "$work" -N 1 --block 16M \
        "${where[@]}" "$@" "$(job_command)"
}

# moreutils has another program of that name.
need_parallel() {
    grep -qs 'GNU [Pp]arallel' "$(command -v parallel)" || [[ $(parallel --version 2>&1) == 'GNU parallel'* ]] ||
        fail "GNU Parallel is missing (install the package parallel, or run 'make deps')"
}

# Prints the names of files that hold the jobs' results, as they come. A job is tried on every host
# before it counts as failed. The jobs' messages follow at the end, each once.
spread_with_retries() {
    local status=0
    spread --files --results "$work/result-{#}" --retries $((${#hosts[@]} + 3)) --halt now,fail=1 \
        "$@" 2>"$work/parallel.err" || status=1
    find "$work" -maxdepth 1 -name '*.err' -exec cat {} + |
        awk '/^parallel: This job failed/ { getline; next } !seen[$0]++' >&2
    return $status
}

# ask_hosts COMMANDS runs them everywhere at once (with Slurm, on one node), drops the hosts where
# that fails, and leaves what the others printed in `answers`.
ask_hosts() {
    local asked=("${hosts[@]}") i version waits=()
    [[ -z $slurm_nodes ]] || asked=(Slurm)
    version=$(pm-run --version)
    pack_job "[ \"\$(pm-run --version)\" = $(quote "$version")] ||
        { echo \"it has \$(pm-run --version), but here is\" $(quote "$version") >&2; exit 1; }
        $1"
    for i in "${!asked[@]}"; do
        run_on "${asked[i]}" >"$work/answer-$i" 2>"$work/errors-$i" &
        waits+=($!)
    done
    hosts=() answers=()
    for i in "${!asked[@]}"; do
        if wait "${waits[i]}"; then
            hosts+=("${asked[i]}") answers+=("$(<"$work/answer-$i")")
        else
            say "leaving out ${asked[i]}: $(tr -d '\r' <"$work/errors-$i")"
        fi
    done
    ((${#hosts[@]})) || fail 'no host can be used'
}

# progress DONE TOTAL NOUN
progress() {
    [[ -t 2 ]] || return 0
    printf '\r\033[K' >&2
    (($1 >= $2)) || printf '%s: %d of %d %s, %d s left\r' "$PROGRAM" "$1" "$2" "$3" \
        $((SECONDS * ($2 - $1) / $1)) >&2
}

# deliver FILE writes it to `output` as the tools would.
deliver() {
    local filter=cat
    [[ $output != *.gz ]] || filter='gzip -n'
    if [[ $output == - ]]; then
        cat "$1"
    elif [[ -e $output && ! -f $output ]]; then
        $filter <"$1" >"$output"
    elif ! { $filter <"$1" >"$output.$$.tmp" && mv -- "$output.$$.tmp" "$output"; }; then
        rm -f -- "$output.$$.tmp"
        fail "$output: cannot write"
    fi
}
