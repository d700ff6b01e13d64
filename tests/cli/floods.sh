# shellcheck shell=bash
# Floods from pm-genexp to pm-evolve, on planted machines: blockers, rows, witnesses, further
# resources and closed ports.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/search.sh
source "$ROOT/tests/support/search.sh"

exactly() {
    pm-sim truth.tsv | cut -f1,2 | sed 1s/predicted/cycles/
}

# Writes train.tsv: the singletons of truth.tsv, all rounds of floods, and random mixes.
flood() {
    local round
    pm-genexp --singletons truth.tsv | exactly >train.tsv
    for ((round = 0; round < 32; round++)); do
        pm-genexp --floods train.tsv | exactly | sed 1d >round.tsv
        [[ -s round.tsv ]] || break
        cat round.tsv >>train.tsv
    done
    assert_between $round 2 31
    pm-genexp --per-form 12 --shortest 3 --length 6 truth.tsv | exactly | sed 1d >>train.tsv
}

# with_copies ROW... writes truth.tsv, with eight forms for each row after the header.
with_copies() {
    tsv "$@" | awk -F'\t' -v OFS='\t' 'NR == 1 { print; next }
        { name = $1; for (i = 0; i < 8; i++) { $1 = name i; print } }' >truth.tsv
}

# cell FORM COLUMN
cell() {
    paste <(cells form mapping.tsv) <(cells "$2" mapping.tsv) | awk -F'\t' -v form="$1" '$1 == form { print $2 }'
}

plain_core() {
    with_copies 'form|uops' 'add|1*p0123' 'shift|1*p01' 'mul|1*p1' 'load|1*p456' 'fadd|1*p78' \
        'add_load|1*p0123+1*p456' 'mul_add|1*p1+1*p0123'
    flood
}

test_floods_show_uops_that_are_never_the_bottleneck_alone() {
    plain_core
    pm-evolve --effort 0.05 train.tsv >mapping.tsv
    assert_equal "$(true_share mapping.tsv) $(ports_of mapping.tsv)" '100.0 9'
}

test_no_mix_is_asked_for_twice() {
    plain_core
    pm-genexp --floods train.tsv >more.tsv
    assert_equal "$(cells mix more.tsv | wc -l)" 0
}

test_a_form_that_a_wide_blocker_spares_is_not_flooded_by_those_inside_it() {
    plain_core
    assert_equal "$(grep -cP '^(\d\d+\*mul\d load7|load7 [4-9]\*mul\d)\t' train.tsv)" 0
    assert_between "$(grep -cP '^[4-9]\*mul\d mul_add7\t' train.tsv)" 1 8
}

test_a_blocker_that_shares_a_read_port_gives_way_to_one_that_does_not() {
    with_copies 'form|uops|resources' 'add|1*p0123|-' 'load|1*p456|-' \
        'mul|1*p01|-' 'fma|1*p01|0.5*r0' 'fma_load|1*p01+1*p456|0.5*r0' 'select|1*p0123|0.5*r0' \
        'select_load|1*p0123+1*p456|0.5*r0' 'lone|1*p0|0.5*r0' 'lone_load|1*p0+1*p456|0.5*r0'
    # Among so many forms of its group, the better blocker is not drawn by chance.
    { seq -f $'move%g_vector\t1*p78\t0.5*r0' 60 && tsv 'move_mask|1*p78|-'; } >>truth.tsv
    flood
    assert_between "$(grep -cP '^fma_load7 8\*move_mask\t' train.tsv)" 1 8
}

test_a_form_that_is_fast_only_alone_closes_no_port() {
    with_copies 'form|uops' 'add|1*p0123' 'shift|1*p01' 'load|1*p456' 'to_mask|1*p78' 'test_mask|2*p78' \
        'add_load|1*p0123+1*p456'
    exactly() {
        pm-sim truth.tsv | awk -F'\t' -v OFS='\t' 'NR == 1 { print "mix", "cycles"; next }
            { print $1, $1 ~ /^([0-9]+\*)?test_mask[0-9]$/ ? $2 / 2 : $2 }'
    }
    flood
    assert_equal "$(grep -cP '^add_load7 8\*test_mask\d\t' train.tsv)" 0
}

test_a_form_with_two_bottlenecks_does_not_merge_their_blockers() {
    with_copies 'form|uops|resources' 'add|1*p012|-' 'zero|-|0.1667*r0' 'vector|1*p3456|0.1667*r0' \
        'double|2*p3456|0.5*r0' 'vector_add|1*p012+1*p3456|0.1667*r0'
    flood
    assert_between "$(grep -cP '^16\*vector\d vector_add7\t' train.tsv)" 1 8
}

test_witnesses_are_measurements_that_need_each_uop() {
    plain_core
    pm-evolve --effort 0.05 train.tsv >mapping.tsv
    assert_equal "$(cell mul_add3 evidence)" witnessed
    { tsv 'mix|cycles' && cell mul_add3 witness | tr ';=' '\n\t'; } >witness.tsv
    assert_between "$(error_of truth.tsv witness.tsv)" 0 0.3
    sed '/^mul_add3/s/+1\*p0123//' truth.tsv >fewer.tsv
    assert_between "$(error_of fewer.tsv witness.tsv)" 1 100
}

test_rows_without_floods_are_only_fitted() {
    with_copies 'form|uops' 'add|1*p012' 'load|1*p34'
    pm-genexp --random 300 --shortest 1 --length 4 truth.tsv | exactly | pm-evolve --effort 0.03 >mapping.tsv
    assert_equal "$(cells evidence mapping.tsv | sort -u)" fitted
}

test_equal_mappings_are_equal_text() {
    plain_core
    pm-evolve --effort 0.05 --seed 1 train.tsv | cut -f1,2 | sort >first
    { head -n 1 train.tsv && sed 1d train.tsv | tac; } | pm-evolve --effort 0.05 --seed 2 | cut -f1,2 | sort >second
    assert_equal "$(<first)" "$(<second)"
}

test_a_divider_is_a_resource_and_no_port() {
    with_copies 'form|uops|resources' 'add|1*p012|-' 'mul|1*p0|-' 'load|1*p34|-' 'div|1*p0|5*divider' 'root|1*p0|7*divider'
    flood
    pm-evolve --effort 0.1 train.tsv >mapping.tsv
    assert_equal "$(true_share mapping.tsv) $(ports_of mapping.tsv)" '100.0 5'
    assert_between "$(cell div0 resources | sed 's/\*r[0-9]*$//')" 4.8 5.2
    assert_equal "$(tsv mix 'div0 root0' | pm-sim --bottleneck mapping.tsv | cells bottleneck | cut -c1)" r
}

# Seed 5 is a core of width 4 with four ALUs, a divider, too few read ports and a closed port.
test_a_closed_port_spoils_no_other_row() {
    seq -f 'f%g' 150 | sed '1i form' >forms.tsv
    plant core 5 forms.tsv >truth.tsv
    flood
    pm-evolve --effort 0.2 train.tsv >mapping.tsv
    assert_between "$(visible_share truth.tsv mapping.tsv)" 95 100
    assert_equal "$(cells width mapping.tsv | sed -n 1p)" 4
    assert_equal "$(cells closes mapping.tsv | tr -cd 'p\n')" "$(cells closes truth.tsv | tr -cd 'p\n')"
}

test_only_uops_that_no_mix_can_show_are_left_out_of_a_score() {
    tsv 'form|uops|slots|width' 'add|1*p0123|1|4' 'mul|1*p1|1|4' 'load|1*p45|1|4' 'store|1*p456+1*p7|1|4' >truth.tsv
    assert_equal "$(plant visible truth.tsv truth.tsv | cells uops | xargs)" '- 1*p1 1*p45 1*p7'
    sed -i 's/4$/5/' truth.tsv
    assert_equal "$(plant visible truth.tsv truth.tsv | cells uops | xargs)" '1*p0123 1*p1 1*p45 1*p7'
}

test_weights_are_listed_changed_and_checked() {
    assert_equal "$(pm-evolve --list-weights --weight kind=7 | awk '$1 == "kind" { print $2 }')" 7
    assert_fails 2 'must be a number from' pm-evolve --weight trust=1e9
    assert_fails 2 '--list-weights shows the names' pm-evolve --weight kindness=1
    with_copies 'form|uops|resources' 'add|1*p012|0.4*reads' 'move|1*p012|-' 'load|1*p34|0.2*reads'
    flood
    assert_contains "$(pm-evolve --effort 0.03 --ports 5 train.tsv | head -n 1)" resources
    pm-evolve --effort 0.03 --ports 5 --weight resource_gain=1 --weight resource_use=1e4 train.tsv >mapping.tsv
    assert_equal "$(head -n 1 mapping.tsv | grep -c resources)" 0
}

run_tests
