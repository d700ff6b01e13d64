# shellcheck shell=bash
# pm-evolve's default method, and pm-compare.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/search.sh
source "$ROOT/tests/support/search.sh"

# Writes truth.tsv from the rows, and train.tsv with exact measurements.
machine() {
    tsv "$@" >truth.tsv
    { pm-genexp --singletons truth.tsv && pm-genexp --random 250 --shortest 2 --length 6 truth.tsv; } |
        pm-sim truth.tsv | sed 1s/predicted/cycles/ >train.tsv
}

small_machine() {
    machine 'form|uops' 'add|1*p012' 'sub|1*p012' 'mul|1*p1' 'shift|1*p02' 'load|1*p34' \
        'add_load|1*p012+1*p34' 'div|4*p0'
}

wide_machine() {
    machine 'form|uops|slots|width' 'add|1*p012|1|4' 'mul|1*p1|1|4' 'load|1*p34|1|4' \
        'vector|1*p56|1|4' 'nop|-|1|4' 'add_load|1*p012+1*p34|1|4' 'pair|1*p56+1*p34|3|4'
}

evolve() {
    pm-evolve --effort 0.03 "$@"
}

# cell FORM COLUMN MAPPING
cell() {
    paste <(cells form "$3") <(cells "$2" "$3") | awk -v form="$1" '$1 == form { print $2 }'
}

test_finds_the_uops_and_the_number_of_ports_and_invents_no_width() {
    small_machine
    evolve train.tsv >mapping.tsv
    assert_equal "$(true_share mapping.tsv) $(ports_of mapping.tsv)" '100.0 5'
    assert_equal "$(head -n 1 mapping.tsv)" "$(tsv 'form|uops|mixes|error|agreement|evidence|witness')"
}

test_finds_the_width_and_the_slots() {
    wide_machine
    pm-evolve --effort 0.2 train.tsv >mapping.tsv
    assert_equal "$(error_of mapping.tsv train.tsv) $(cell nop uops mapping.tsv)" '0.00 -'
    assert_equal "$(cell pair slots mapping.tsv) $(cell pair width mapping.tsv)" '3 4'
    assert_equal "$(evolve --ports-only train.tsv | head -n 1 | grep -c width)" 0
}

test_keeps_to_the_ports_that_it_is_given() {
    small_machine
    for ports in 1 3; do
        evolve --ports $ports train.tsv >mapping.tsv
        assert_between "$(ports_of mapping.tsv)" 1 $ports
    done
}

test_seeds_that_find_the_same_machine_number_its_ports_alike() {
    small_machine
    assert_equal "$(evolve --seed 2 train.tsv | cells uops)" "$(evolve --seed 3 train.tsv | cells uops)"
}

test_sees_through_noise_and_wrong_rows_on_16_ports() {
    plant_with_mixes 16 30 1500
    pm-evolve --effort 0.05 --ports 16 train.tsv >mapping.tsv
    assert_between "$(error_of mapping.tsv)" 0 1
}

test_threads_change_nothing_but_the_seed_does() {
    plant_with_mixes 8 30 300
    pm-evolve --effort 0.005 --threads 1 train.tsv >one.tsv
    pm-evolve --effort 0.005 --threads 5 train.tsv | cmp - one.tsv
    [[ $(pm-evolve --effort 0.005 --seed 2 train.tsv) != "$(<one.tsv)" ]]
}

test_support_columns_count_each_forms_mixes_and_their_error() {
    tsv 'form|uops' 'a|1*p0' 'b|1*p1' 'unseen|2*p01' >pins.tsv
    tsv 'mix|cycles' 'a|1' 'b|1' 'a b|1.25' '2*a|2' '2*a|2' | evolve --ports-only --pin pins.tsv >mapping.tsv
    assert_equal "$(cut -f1-5 mapping.tsv)" "$(tsv 'form|uops|mixes|error|agreement' 'a|1*p0|3|6.67|1' \
        'b|1*p1|2|10|1' 'unseen|2*p01|0|-|1')"
}

test_disturbed_rows_are_only_upper_bounds() {
    tsv 'form|uops' 'nop|-' >pins.tsv
    # Twelve rows say that the form takes one cycle, and a hundred say two.
    rows() {
        awk -v mark="$1" 'BEGIN { print "mix\tcycles\tdisturbed"
            for (n = 1; n <= 112; n++) print n "*a nop\t" (n <= 12 ? n "\t0" : 2 * n "\t" mark) }'
    }
    assert_equal "$(rows 1 | evolve --ports 1 --ports-only --pin pins.tsv | cells uops | sed -n 1p)" '1*p0'
    assert_equal "$(rows 0 | evolve --ports 1 --ports-only --pin pins.tsv | cells uops | sed -n 1p)" '2*p0'
}

test_pins_keep_their_uops_and_ports_even_against_the_data() {
    small_machine
    tsv 'form|uops' 'add|1*p567' 'load|1*p0V' 'div|3*p5' >pins.tsv
    evolve --pin pins.tsv train.tsv >mapping.tsv
    assert_equal "$(for form in add load div add_load; do cell $form uops mapping.tsv; done | xargs)" \
        '1*p567 1*p0V 3*p5 1*p567+1*p0V'
    assert_fails 1 'needs 32 ports' evolve --pin pins.tsv --ports 8 train.tsv
    tsv 'form|uops' "add|$(printf '1*p%s+' {0..9})1*pA" >pins.tsv
    assert_fails 1 "cannot pin form 'add'" evolve --pin pins.tsv train.tsv
}

test_pins_with_a_width_keep_it_and_their_slots() {
    small_machine
    tsv 'form|uops|slots|width' 'add|1*p012|1.1|20.5' >pins.tsv
    evolve --pin pins.tsv train.tsv >mapping.tsv
    assert_equal "$(cell add slots mapping.tsv) $(cell add width mapping.tsv)" '1.1 20.5'
}

test_start_places_new_forms_on_its_own_ports() {
    small_machine
    { grep -v -e ^add_load -e ^sub truth.tsv && tsv 'unseen|2*p34'; } >start.tsv
    evolve --start start.tsv train.tsv >mapping.tsv
    assert_equal "$(cut -f1,2 mapping.tsv | sort)" "$(sort -u truth.tsv start.tsv)"
}

test_latencies_join_the_mapping() {
    small_machine
    tsv 'mix|cycles' 'mul|3.004' 'add|1' 'other|7' >latency.tsv
    pm-evolve --effort 0.001 --latency latency.tsv train.tsv >mapping.tsv
    assert_equal "$(for form in mul add load other; do cell $form latency mapping.tsv; done | xargs)" '3 1 -'
}

test_odd_inputs_still_give_a_mapping() {
    assert_equal "$(tsv 'mix|cycles' 'a|0.5' | evolve | pm-sim - <(tsv mix a) | cells predicted)" 0.5
    tsv 'mix|cycles' 'slow|5000' 'fast|1e-9' '1000000*a b|1e12' "$(echo f{1..40})|10" >odd.tsv
    evolve odd.tsv >mapping.tsv
    assert_between "$(tsv mix slow | pm-sim mapping.tsv | cells predicted)" 4900 5100
    assert_fails 1 'no measurements' evolve <(tsv 'mix|cycles')
}

test_seconds_replace_the_budget() {
    small_machine
    timeout 20 pm-evolve --seconds 0.2 train.tsv >mapping.tsv
    assert_equal "$(cells form mapping.tsv | wc -l)" 7
}

test_an_interrupt_leaves_only_a_partial_mapping() {
    local status=0 search
    small_machine
    pm-evolve --effort 1000 --threads 2 train.tsv -o mapping.tsv.gz 2>errors &
    search=$!
    # A second thread shows that the search has begun.
    until [[ $(echo "/proc/$search/task/"*) == *' '* ]]; do sleep 0.02; done
    kill -TERM $search
    wait $search || status=$?
    assert_equal $status 143
    assert_contains "$(<errors)" mapping.tsv.gz.partial
    [[ ! -e mapping.tsv.gz ]]
    evolve --start mapping.tsv.gz.partial train.tsv >mapping.tsv
    assert_equal "$(cells form mapping.tsv | wc -l)" 7
}

test_options_of_the_other_method_are_refused() {
    assert_fails 2 'need --method paper' pm-evolve --population 10 /dev/null
    assert_fails 2 'needs --ports' pm-evolve --method paper /dev/null
    assert_fails 2 'do not go with' pm-evolve --method paper --ports 4 --effort 2 /dev/null
    assert_fails 2 'give one' pm-evolve --effort 2 --seconds 2 /dev/null
}

test_recorded_skylake_is_learnt_from_a_short_search() {
    need_recorded
    pm-evolve --ports 9 --effort 0.01 "$RECORDED_DIR/skl/train.tsv.gz" >mapping.tsv
    assert_between "$(error_of mapping.tsv "$RECORDED_DIR/skl/test.tsv.gz")" 0 5
}

test_compare_renames_ports_and_matches_forms_by_name() {
    tsv 'form|uops' 'a|1*p0' 'b|1*p01+2*p2' 'c|1*p12' 'd|1*p1' 'only|-' >one.tsv
    tsv 'form|uops' 'd|2*p2' 'c|1*p02' 'b|2*p0+1*p12' 'a|1*p1' >two.tsv
    assert_equal "$(pm-compare one.tsv two.tsv)" "$(tsv 'forms|same|percent|ports' '4|3|75.0|p201')"
    assert_equal "$(pm-compare --by-form one.tsv two.tsv | tail -n 2)" "$(tsv 'c|1*p12|1*p12|1' 'd|1*p1|2*p1|0')"
    assert_fails 1 'no form in common' pm-compare one.tsv <(tsv 'form|uops' 'z|1*p0')
}

run_tests
