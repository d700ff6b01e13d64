#!/usr/bin/env bash
# SIMULATED: the whole pipeline on planted machines with 1 % noise, and the share of their rows that
# it recovers. µops that no mix can show do not count. Tune the search on other seeds than the
# default ones. CORES chooses cores by seed, and MACHINES pure port machines by ports.
# shellcheck disable=SC2154 # `timed` sets wall
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/search.sh
source "$ROOT/tests/support/search.sh"
enter_scratch_directory

# recover KIND NUMBER runs the pipeline on truth.tsv.
recover() {
    rm -rf out
    timed make -s -f "$ROOT/pipeline.mk" BIN="$BUILD/bin" ARCH=planted MAPPING=truth.tsv ISA=forms.tsv NOISE=0.01 2>log
    printf '%-8s %4d %8.2f %12s %8s\n' "$1" "$2" "$(cells mape out/planted/score.tsv)" \
        "$(visible_share truth.tsv out/planted/mapping.tsv.gz)" "$wall"
}

mean_share() {
    awk -v kind="$1" '$1 ~ kind { sum += $4; n++ } END { printf "%.1f", n ? sum / n : 100 }' results
}

pm-forms --core "$ROOT/isa/x86_64.tsv" -o forms.tsv
echo "machine  seed  error %  true rows %  seconds"
{
    for seed in ${CORES-$(seq 201 216)}; do
        plant core "$seed" forms.tsv >truth.tsv
        recover "$( ((seed % 2)) && echo width-4 || echo wide)" "$seed"
    done
    for ports in ${MACHINES-7 9 11 14 16}; do
        paste <(cut -f1 forms.tsv) <(plant "2$ports" "$ports" "$(cells form forms.tsv | wc -l)" | cut -f2-) >truth.tsv
        recover ports "$ports"
    done
} | tee results
echo "true rows: $(mean_share width-4) % at a width of 4, $(mean_share wide) % on wider cores"
target 'true rows of all cores, % (aim 100)' "$(mean_share wid)" '>=' 97
target 'true rows of pure port machines, % (aim 100)' "$(mean_share ports)" '>=' 97
((missed == 0))
