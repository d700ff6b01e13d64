#!/usr/bin/env bash
# measure-on, search-on and on-host, against real ssh servers that each test starts on loopback.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
source "$ROOT/tests/support/planted.sh"
PATH=$ROOT/share/scripts:$PATH:/usr/sbin

SOURCE=(--source mapping --mapping ./truth.tsv --noise 0.01 --seed 3)

# start_server NAME: its sessions have NAME in TEST_HOST.
start_server() {
    local port
    for port in $(shuf -i 20000-32000 -n 20); do
        "$(command -v sshd)" -D -f /dev/null -E "$TEST_DIR/$1.log" -h "$TEST_DIR/key" \
            -o "ListenAddress 127.0.0.1:$port" -o "PidFile $TEST_DIR/$1.pid" -o 'StrictModes no' \
            -o "AuthorizedKeysFile $TEST_DIR/key.pub" -o 'AuthenticationMethods publickey' \
            -o "SetEnv TEST_HOST=$1 TMPDIR=$TEST_DIR/$1 HOME=$TEST_DIR" &
        until [[ -s $TEST_DIR/$1.pid ]] || ! kill -0 $! 2>/dev/null; do sleep 0.02; done
        [[ -s $TEST_DIR/$1.pid ]] || continue
        mkdir "$TEST_DIR/$1"
        printf 'Host %s\n Port %d\n' "$1" "$port" >>"$TEST_DIR/config"
        return
    done
    die "sshd did not start: $(<"$TEST_DIR/$1.log")"
}

# Starts the hosts `one` and `two`.
start_hosts() {
    need_program sshd
    need_program parallel
    ((EUID != 0)) || mkdir -p /run/sshd
    trap 'jobs -p | xargs -r kill 2>/dev/null || true' EXIT
    ssh-keygen -q -t ed25519 -N '' -f "$TEST_DIR/key"
    printf '%s\n' 'HostName 127.0.0.1' 'HostKeyAlias test' "IdentityFile $TEST_DIR/key" \
        'IdentityAgent none' 'KexAlgorithms curve25519-sha256' \
        "UserKnownHostsFile $TEST_DIR/known" >"$TEST_DIR/config"
    echo "test $(<"$TEST_DIR/key.pub")" >"$TEST_DIR/known"
    start_server one
    start_server two
    mkdir "$TEST_DIR/bin" "$TEST_DIR/my tmp"
    ln -s "$BUILD"/bin/* "$TEST_DIR/bin"
    export PARALLEL_SSH="ssh -F $TEST_DIR/config" PMKIT_HOST_BIN=$TEST_DIR/bin \
        HOME=$TEST_DIR TMPDIR="$TEST_DIR/my tmp"
}

# on_two TOOL PATTERN COMMANDS: host two runs them first whenever the tool's arguments match.
on_two() {
    rm "$TEST_DIR/bin/$1"
    cat >"$TEST_DIR/bin/$1" <<SCRIPT
#!/bin/sh
case "\$TEST_HOST \$*" in two*$2*) $3 ;; esac
exec '$BUILD/bin/$1' "\$@"
SCRIPT
    chmod +x "$TEST_DIR/bin/$1"
}

# Takes host two down in the middle of a job: its server, the session and the job.
# shellcheck disable=SC2016 # the host expands these
POWER_CUT='server=$(cat "$HOME/two.pid") chain= at=$$
    while [ "$at" -ne "$server" ]; do
        [ "$at" -gt 1 ] || exit 1
        chain="$at $chain" at=$(ps -o ppid= -p $at)
    done
    touch "$HOME/cut" && kill -9 $server $chain'

make_kernels() {
    plant_machine 8
    pm-genexp --random 60 --length 3 --seed 1 forms.tsv | pm-emit --layouts 2 forms.tsv >kernels.tsv
    pm-run "${SOURCE[@]}" --cache local.db -o local.tsv kernels.tsv
    MEASURE=(measure-on --cache 'the cache.db' "${SOURCE[@]}"
        --shard-size $(($(wc -c <kernels.tsv) / 1024 / 4)))
}

test_a_lost_shard_is_run_again() {
    start_hosts
    make_kernels
    on_two pm-run --cache "$POWER_CUT"
    "${MEASURE[@]}" --hosts one,two -o "it's {} here.tsv.gz" <kernels.tsv
    [[ -e $HOME/cut ]] || die 'no worker was killed'
    zcat "it's {} here.tsv.gz" | cmp - local.tsv
    assert_equal "$(readings 'the cache.db')" "$(readings local.db)"
    assert_equal "$(find "$TMPDIR" "$HOME/one" -mindepth 1 ! -name '*.lock')" ''

    # Nothing is measured twice, and a host that is down is left out.
    rm "$TEST_DIR"/one/*.lock
    "${MEASURE[@]}" --hosts 'two one' kernels.tsv 2>errors | cmp - local.tsv
    assert_contains "$(<errors)" 'leaving out two: ssh: connect'
    assert_equal "$(ls "$TEST_DIR/one")" ''
}

test_finished_shards_outlast_a_failed_run() {
    start_hosts
    make_kernels
    # shellcheck disable=SC2016
    on_two pm-run --cache 'mkdir "$HOME/first" 2>/dev/null || { echo no space >&2; exit 1; }'
    assert_fails 1 'no space' "${MEASURE[@]}" --hosts two -o out.tsv kernels.tsv
    [[ ! -e out.tsv ]]
    assert_between "$(readings 'the cache.db')" 1 $(($(readings local.db) / 2))
    "${MEASURE[@]}" --hosts : kernels.tsv | cmp - local.tsv
}

test_other_cpus_and_versions_are_refused() {
    start_hosts
    make_kernels
    on_two pm-run --identify 'echo another CPU; exit'
    assert_fails 1 "but two is 'another CPU'" "${MEASURE[@]}" --hosts one,two kernels.tsv
    # As when one name leads to several machines.
    on_two pm-run --cache 'set -- "$@" --noise 0.5'
    assert_fails 1 'a shard was not merged' "${MEASURE[@]}" --hosts two kernels.tsv
    assert_equal "$(readings 'the cache.db')" 0
    on_two pm-run --version 'echo pm-run 0.0.1; exit'
    assert_fails 1 'it has pm-run 0.0.1, but here is' "${MEASURE[@]}" --hosts two kernels.tsv
}

test_the_best_search_is_kept_though_one_is_lost() {
    start_hosts
    make_kernels
    local search=(--method paper --ports 4 --population 4 --generations 1 --no-local-search) seed
    for seed in 5 6 7; do
        pm-evolve "${search[@]}" --seed $seed -o $seed.tsv local.tsv
        echo "$(pm-sim $seed.tsv local.tsv | pm-score | cells mape) $seed"
    done | sort -g >scores
    on_two pm-evolve --seed "$POWER_CUT"
    search-on --hosts one,two --runs 3 --seed=5 -o best.tsv.gz "${search[@]}" "$PWD/local.tsv"
    [[ -e $HOME/cut ]] || die 'no worker was killed'
    zcat best.tsv.gz | cmp - "$(awk '{ print $2 ".tsv"; exit }' scores)"
}

test_the_pipeline_measures_there_and_searches_elsewhere() {
    start_hosts
    plant_machine 6
    local small=("${PLANTED_PIPELINE[@]}" METHOD=paper PORTS=4 POPULATION=20) file
    "${small[@]}" OUT=here CACHE=here.db
    "${small[@]}" HOSTS=one SEARCH_HOSTS=two
    for file in train.tsv.gz heldout.tsv.gz mapping.tsv.gz score.tsv; do
        cmp <(gzip -cdf here/$file) <(gzip -cdf out/planted/$file)
    done
    [[ $(ls "$HOME/one") == *timing* && $(ls "$HOME/two") == *timing* ]]
}

# shellcheck disable=SC2016
test_on_host_passes_words_and_files_unchanged() {
    start_hosts
    local word='$(exit 3) "a" '\''b'\'' {} {= 1 =} \ *'
    mkdir 'a b' && echo file >'a b/c d'
    assert_equal "$(on-host --hosts two,one sh -c 'echo "$TEST_HOST $0" && cat "$@"' \
        "$word" 'a b/c d' - <<<piped)" "two $word"$'\nfile\npiped'
    assert_fails 1 'false failed on one' on-host --hosts one -o out false
    [[ ! -e out ]]
}

test_bad_usage() {
    assert_fails 2 'give either --hosts or --slurm' on-host true
    assert_fails 2 'give either --hosts or --slurm' on-host --hosts : --slurm 2 true
    assert_fails 2 "'-V' is not [USER@]HOST" on-host --hosts -V true
    assert_fails 2 "--slurm takes a whole number from 1, not '0'" search-on --slurm 0
    assert_fails 2 'give --cache' measure-on --hosts :
    assert_contains "$(measure-on --help)" example:
}

run_tests
