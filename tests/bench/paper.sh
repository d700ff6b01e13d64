#!/usr/bin/env bash
# pm-evolve --method paper: the time of a generation beside that of the paper's own program, whose
# fastest build PM_EVO names; the memory of the paper's population; and the error on small planted
# machines. About a minute.
# shellcheck disable=SC2317 # per_generation calls the functions that it is given
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
[[ -z ${PM_EVO:-} ]] || PM_EVO=$(realpath -e "$PM_EVO")
THREADS=${THREADS:-$(nproc)} POPULATION=${POPULATION:-400} GENERATIONS=3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
status=0

# in_peers_format PORTS [alone] turns measurements into an experiment file.
in_peers_format() {
    awk -F'\t' -v ports="$1" -v alone="${2:-}" '
        NR > 1 {
            body = ""
            for (i = split($1, terms, " "); i > 0; i--) {
                count = match(terms[i], /^[0-9]+\*/) ? substr(terms[i], 1, RLENGTH - 1) + 0 : 1
                form = substr(terms[i], RLENGTH > 0 ? RLENGTH + 1 : 1)
                if (!(form in number)) number[form] = ++forms
                while (count--) body = body "f" number[form] "\n"
            }
            if (!alone || body ~ /^f[0-9]+\n$/)
                experiments[++rows] = sprintf("experiment:\ninstructions:\n%scycles: %f", body, $2)
        }
        END {
            print "architecture:\ninstructions:"
            for (i = 1; i <= forms; i++) print "f" i
            print "ports: " ports
            for (i = 1; i <= rows; i++) print experiments[i]
        }'
}

# Both take the ports, the population and the generations.
ours() {
    pm-evolve --method paper --ports "$1" --population "$2" --generations "$3" --no-local-search \
        --threads "$THREADS" data.tsv
}

theirs() {
    printf '%s\n' configuration: "PopulationSize: $2" "NumIterations: $3" 'NumEpochs: 1' \
        'MaxRecombinationFactor: 1.0' 'MaxMutationFactor: 0.0' 'LuckChance: 0.0' \
        'EnableLocalOptimization: false' 'EnableRatioCombination: true' >settings
    OMP_NUM_THREADS=$THREADS "$PM_EVO" -c settings -q "$1" -e alone.exps all.exps
}

least_milliseconds() {
    local runs=$1 started
    while ((runs-- > 0)); do
        started=${EPOCHREALTIME/./}
        "${@:2}" >log 2>&1 || die "$(<log)"
        echo $((${EPOCHREALTIME/./} - started))
    done | sort -n | awk 'NR == 1 { print $1 / 1000 }'
}

# per_generation RUNS PROGRAM PORTS leaves out reading and the first population.
per_generation() {
    local start whole
    start=$(least_milliseconds "$1" "$2" "$3" "$POPULATION" 0)
    whole=$(least_milliseconds "$1" "$2" "$3" "$POPULATION" $GENERATIONS)
    awk -v a="$start" -v b="$whole" -v n=$GENERATIONS 'BEGIN { print (b - a) / n }'
}

# compare NAME PORTS, on data.tsv
compare() {
    local our_time their_time=0
    our_time=$(per_generation 7 ours "$2")
    if [[ -n ${PM_EVO:-} ]]; then
        in_peers_format "$2" <data.tsv >all.exps
        in_peers_format "$2" alone <data.tsv >alone.exps
        their_time=$(per_generation 1 theirs "$2")
    fi
    awk -v name="$1" -v ports="$2" -v rows="$(wc -l <data.tsv)" -v a="$our_time" -v b="$their_time" 'BEGIN {
        printf "%-8s %5d %6d %8.1f", name, ports, rows - 1, a
        if (b) printf " %8.0f %9.0f", b, b / a
        print ""; exit b && b < 25 * a }' || status=1
}

plant_singletons() {
    plant 1 "$1" "$2" >machine.tsv
    pm-genexp --singletons machine.tsv | pm-sim machine.tsv | plant 1 >data.tsv
}

echo "Milliseconds per generation: population $POPULATION, threads $THREADS (the speed-up must be 25)"
echo 'data     ports  mixes    pmkit   pm-evo  speed-up'
plant_singletons 8 60
pm-genexp --pairs data.tsv | pm-sim machine.tsv | plant 1 | tail -n +2 >pairs.tsv
cat pairs.tsv >>data.tsv
compare planted 8
for cpu in a72:7 skl:9 zen+:10; do
    [[ -d $RECORDED_DIR ]] || { echo 'skipped the recorded CPUs: ../shared/recorded is absent' && break; }
    gzip -cd "$RECORDED_DIR/${cpu%:*}/train.tsv.gz" >data.tsv
    compare "${cpu%:*}" "${cpu#*:}"
done
[[ -n ${PM_EVO:-} ]] || echo 'skipped the comparison: PM_EVO is not set'

# Memory goes with the forms and ports, not the mixes, and is greatest in the first generations.
plant_singletons 10 390
command time -f %M -o peak pm-evolve --method paper --ports 10 --population 100000 --generations 2 \
    --no-local-search --threads "$THREADS" data.tsv >mapping.tsv
printf '\nA population of 100,000 with 390 forms on 10 ports: %d MiB (must be under 4,096)\n' $(($(<peak) / 1024))
(($(<peak) < 4096 * 1024)) || status=1

printf '\nError in %% on 500 mixes of 5, from the exact pairs of 12 planted forms on 6 ports:\n'
for seed in {1..10}; do
    plant "$seed" 6 12 >machine.tsv
    pm-genexp --singletons machine.tsv | pm-sim --column cycles machine.tsv >data.tsv
    pm-genexp --pairs data.tsv | pm-sim --column cycles machine.tsv >pairs.tsv
    pm-genexp --random 500 --length 5 machine.tsv | pm-sim --column cycles machine.tsv >heldout.tsv
    pm-evolve --method paper --ports 6 --threads "$THREADS" data.tsv pairs.tsv | pm-sim - heldout.tsv |
        pm-score | cells mape
done | awk '{ printf "%.1f ", $1; sum += $1 } END { printf " mean %.1f\n", sum / NR }'
exit $status
