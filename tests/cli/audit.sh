#!/usr/bin/env bash
# pm-audit, against what llvm-mca itself prints.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/mappings.sh
source "$ROOT/tests/support/mappings.sh"

# Skylake's true values, but for the latency of imul and the throughput of vpshufb.
make_mapping() {
    mca=$(llvm_program LLVM_MCA llvm-mca)
    need_program "$mca"
    tsv 'form|uops|latency|throughput|arch|instruction' \
        'add_r64_r64|1*p0156|1|0.25|-|-' 'mov_r64_m64|1*p23|5|0.5|-|-' 'vfmadd231pd_y_y_y|1*p01|4|0.5|-|-' \
        '=<b>"|1*p1|9|1|x86_64|imul <rw:r64>, <r:r64>' 'vpshufb_y_y_y|1*p5|1|0.25|-|-' >mapping
}

test_lists_just_the_differences_worst_first() {
    make_mapping
    pm-audit --mcpu skylake mapping >table
    assert_equal "$(cut -f 1,3-6 table)" \
        "$(tsv 'form|quantity|measured|llvm-mca|factor' 'vpshufb_y_y_y|throughput|0.25|1|4' '=<b>"|latency|9|3|3')"
    assert_equal "$(pm-audit --mcpu skylake --tolerance 2.5 mapping | cells form)" vpshufb_y_y_y
}

test_each_snippet_shows_its_value() {
    make_mapping
    pm-audit --mcpu skylake mapping >table
    while IFS=$'\t' read -r simulated copies snippet; do
        total=$("$mca" -mtriple=x86_64 -mcpu=skylake -iterations=100 <<<"$snippet" | awk '/^Total Cycles/ { print $3 }')
        assert_between "$total" $((100 * copies * simulated)) $((100 * copies * simulated + 10))
    done < <(paste <(cells llvm-mca table) <(cells copies table) <(cells snippet table))
}

test_the_report_shows_the_table_and_a_borrowed_model() {
    make_mapping
    tsv 'mix|cycles|llvm-mca' 'add_r64_r64|0.25|0.3' >heldout
    pm-audit --mcpu skylake mapping >table
    pm-report --audit table mapping heldout >page
    assert_contains "$(<page)" '2 of the 5 forms'
    assert_contains "$(<page)" $'<pre>.intel_syntax noprefix\nimul '
    assert_contains "$(<page)" 'with its model skylake.'
    # LLVM has never had a model of its own for Nehalem.
    pm-report --peer-source "llvm-mca=$(cells model table | sed -n '1s/skylake/nehalem/p')" mapping heldout >page
    assert_contains "$(<page)" 'model of another processor, Intel Sandy Bridge'
}

test_needs_real_measurements() {
    assert_fails 1 'no measurements' pm-audit <(tsv 'form|uops|latency|source' 'add_r64_r64|1*p0|1|simulated')
    make_mapping
    assert_fails 1 'pm-describe --measured' pm-audit --mcpu skylake <(cut -f 1,2 mapping)
}

run_tests
