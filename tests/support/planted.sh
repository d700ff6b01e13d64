# shellcheck shell=bash
# A small simulated machine, for tests of the pipeline and of other hosts.

# Writes forms.tsv, with the first COUNT core forms of x86-64, and truth.tsv, a mapping for them.
plant_machine() {
    pm-forms --core "$ROOT/isa/x86_64.tsv" | awk -v count="$1" 'NR <= count + 1' >forms.tsv
    cells form forms.tsv | awk '
        BEGIN { print "form\tuops"; kinds = split("1*p012 1*p0 1*p12 1*p012+1*p3 2*p1", uops, " ") }
        { print $0 "\t" uops[NR % kinds + 1] }' >truth.tsv
}

# The number of readings in a cache.
readings() {
    pm-cache dump "$1" | awk 'END { print NR - 1 }'
}

# A small run of the whole pipeline on that machine, into out/planted.
# shellcheck disable=SC2034
PLANTED_PIPELINE=(make -s -f "$ROOT/pipeline.mk" BIN="$BUILD/bin" ARCH=planted MAPPING=truth.tsv
    ISA=forms.tsv NOISE=0.01 EFFORT=0.02 HELDOUT_MIXES=20)
