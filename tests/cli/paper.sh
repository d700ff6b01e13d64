#!/usr/bin/env bash
# The paper's method: pm-congruence and pm-evolve --method paper.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

# Most classes share their time alone with another.
small_machine() {
    tsv 'form|uops' 'add|1*p01' 'sub|1*p01' 'load|1*p23' 'load2|1*p23' 'shift|1*p12' 'mul|1*p0' \
        'imul|1*p0' 'store|1*p3' 'rmw|1*p01+1*p3' 'div|3*p0'
}

measure() {
    pm-sim --column cycles machine
}

measure_pairs() {
    pm-genexp --singletons machine | measure >singletons
    pm-genexp --pairs singletons | measure >pairs
}

# groups [FILE] prints the forms that share a second column, whatever that is.
groups() {
    tail -n +2 "${1:--}" | sort | awk -F'\t' '{ g[$2] = g[$2] (g[$2] ? "," : "") $1 } END { for (k in g) print g[k] }' |
        sort | xargs
}

noisy() {
    awk -F'\t' -v OFS='\t' 'NR > 1 { $2 *= 1 + (NR * 7919 % 201 - 100) / 5000 } { print }' "$1"
}

test_congruence_finds_the_true_classes() {
    small_machine >machine && measure_pairs
    assert_equal "$(pm-congruence singletons pairs | groups)" "$(groups machine)"
    assert_equal "$(pm-congruence <(noisy singletons) <(noisy pairs) | groups)" "$(groups machine)"
    { head -n 1 pairs && tail -qn +2 pairs singletons | tac; } >reversed
    assert_equal "$(pm-congruence reversed | sort)" "$(pm-congruence singletons pairs | sort)"
}

test_epsilon_bounds_the_symmetric_difference() {
    tsv 'mix|cycles' 'a|0.975' 'b|1.025' >alone
    assert_equal "$(pm-congruence --epsilon 0.0501 alone 2>errors | groups)" a,b
    assert_equal "$(pm-congruence --epsilon 0.0499 alone | groups)" 'a b'
    assert_contains "$(<errors)" 'by their time alone: 1'
}

test_congruence_with_gaps() {
    # Only each other can tell these apart: side by side they do not compete.
    assert_equal "$(tsv 'mix|cycles' 'a|1' 'b|1' 'a b|1' | pm-congruence | groups)" 'a b'
    # a was never beside y, but its class has been.
    tsv 'mix|cycles' 'a|1' 'b|1' 'c|1' 'x|2' 'y|3' 'z|5' 'a x|3' 'a z|5' 'b x|3' 'b y|3' 'c x|3' 'c y|4' >gaps
    assert_equal "$(pm-congruence gaps | groups)" 'a,b c x y z'
    assert_equal "$(tsv 'mix|cycles' 'a x|1' 'b x|1' | pm-congruence 2>errors | groups)" 'a b x'
    assert_contains "$(<errors)" 'never measured alone, and so stay apart: 3'
    assert_fails 1 'no measurements' pm-congruence <<<$'mix\tcycles'
}

test_a_few_probes_sort_1900_forms() {
    awk 'BEGIN { n = split("1*p0123 1*p01 1*p23 1*p45 1*p4 1*p6 2*p01 1*p01+1*p45 1*p23+1*p45 1*p4+1*p6 4*p4", uops)
        print "form\tuops"; for (i = 0; i < 1900; i++) print "f" i "\t" uops[i % n + 1] }' >machine
    pm-genexp --singletons machine | measure >singletons
    pm-genexp --probes 6 --mapping machine singletons | measure >probes
    assert_between "$(wc -l <probes)" 1900 $((6 * 1900))
    assert_equal "$(pm-congruence <(noisy singletons) <(noisy probes) | groups)" "$(groups machine)"
}

# Not to 0: the fitness gives up a µop that few pairs can feel, for its volume.
test_the_evolution_recovers_the_throughputs() {
    small_machine >machine && measure_pairs
    pm-congruence singletons pairs >classes
    pm-genexp --random 300 --length 5 machine | measure >heldout
    for seed in 1 2 3; do
        pm-evolve --method paper --ports 4 --seed $seed --classes classes singletons pairs >mapping
        assert_between "$(pm-sim mapping heldout | pm-score | cells mape)" 0 2
    done
}

test_threads_leave_no_trace_but_seeds_do() {
    small_machine >machine && measure_pairs
    for ports in 4 13; do
        evolve=(pm-evolve --method paper --ports "$ports" --population 101 --generations 5 singletons pairs)
        assert_equal "$("${evolve[@]}" --threads 3)" "$("${evolve[@]}" --threads 1)"
        [[ $("${evolve[@]}" --seed 2) != "$("${evolve[@]}")" ]]
    done
}

test_generations_and_the_climb_each_lower_the_error() {
    small_machine >machine && measure_pairs
    error() {
        pm-evolve --method paper --ports 4 --population 200 "$@" singletons pairs | pm-sim - pairs | pm-score | cells mape
    }
    half=$(error --generations 0 --no-local-search | awk '{ print $1 / 2 }')
    assert_between "$(error --generations 0)" 0 "$half"
    assert_between "$(error --generations 50 --no-local-search)" 0 "$half"
}

run_tests
