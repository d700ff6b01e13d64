#!/usr/bin/env bash
# measure-on and search-on on a real Slurm with one node, which the test starts in a network
# namespace of its own. It needs root and Debian's slurmctld, slurmd, slurm-client and munge.
isolate=(unshare --net --uts --pid --fork --kill-child --mount-proc)
if [[ $EUID == 0 && -z ${IN_NAMESPACE:-} ]] && "${isolate[@]}" true 2>/dev/null; then
    IN_NAMESPACE=1 exec "${isolate[@]}" "$0" "$@"
fi
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
source "$ROOT/tests/support/planted.sh"
PATH=$ROOT/share/scripts:$PATH:/usr/sbin

start_slurm() {
    [[ ${IN_NAMESPACE:-} ]] || skip 'it needs root, and namespaces of its own'
    need_program slurmctld
    need_program ip
    hostname localhost
    ip link set lo up
    # Slurm resolves names only if there is some address besides 127.0.0.1.
    ip address add 127.0.0.2/8 dev lo
    export SLURM_CONF=$TEST_DIR/slurm.conf
    cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
AuthInfo=socket=$TEST_DIR/munge
StateSaveLocation=$TEST_DIR/state
SlurmdSpoolDir=$TEST_DIR/spool
SlurmctldPidFile=$TEST_DIR/slurmctld.pid
SlurmdPidFile=$TEST_DIR/slurmd.pid
ProctrackType=proctrack/linuxproc
MpiDefault=none
NodeName=localhost NodeAddr=127.0.0.1
PartitionName=test Nodes=localhost Default=YES
CONF
    trap 'jobs -p | xargs -r kill; wait' EXIT
    mungekey --keyfile "$TEST_DIR/key"
    munged --foreground --force --socket "$TEST_DIR/munge" --key-file "$TEST_DIR/key" \
        --pid-file "$TEST_DIR/munge.pid" --seed-file "$TEST_DIR/seed" &>"$TEST_DIR/daemons" &
    until [[ -S $TEST_DIR/munge ]]; do sleep 0.1; done
    slurmctld -D &>>"$TEST_DIR/daemons" &
    slurmd -D &>>"$TEST_DIR/daemons" &
    timeout 60 srun true || die "Slurm did not start: $(<"$TEST_DIR/daemons")"
}

test_measuring_and_searching_with_a_cancelled_job() {
    start_slurm
    local source=(--source mapping --mapping truth.tsv)
    plant_machine 8
    pm-genexp --random 60 --length 3 --seed 1 forms.tsv | pm-emit forms.tsv >kernels.tsv
    pm-run "${source[@]}" -o local.tsv kernels.tsv

    mkdir bin
    cat >bin/pm-run <<SCRIPT
#!/bin/sh
[ "\$1" = --cache ] && mkdir '$PWD/cancelled' 2>/dev/null && scancel \$SLURM_JOB_ID && sleep 60
exec '$BUILD/bin/pm-run' "\$@"
SCRIPT
    chmod +x bin/pm-run
    PMKIT_HOST_BIN=$PWD/bin measure-on --slurm 2 --cache cache.db "${source[@]}" \
        --shard-size $(($(wc -c <kernels.tsv) / 1024 / 3)) kernels.tsv | cmp - local.tsv
    [[ -d cancelled ]]

    salloc --nodes=1 search-on --slurm 1 --runs 2 --ports 4 -o mapping.tsv local.tsv
    assert_between "$(pm-sim mapping.tsv local.tsv | pm-score | cells mape)" 0 2
}

run_tests
