#!/usr/bin/env bash
# pm-analyze's bounds and views, on a mapping small enough to check by hand.
# shellcheck disable=SC2016 # $ marks an immediate
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/mappings.sh
source "$ROOT/tests/support/mappings.sh"

small_mapping() {
    need_binutils x86_64
    tsv 'form|uops|slots|width|latency' \
        'add_r64_r64|1*p015|1|4|1' 'add_r64_i8|1*p015|1|4|1' 'cmp_r64_r64|1*p015|1|4|-' \
        'xor_r32_r32|1*p015|1|4|1' 'cmovl_r64_r64|1*p05|1|4|1' 'imul_r64_r64|1*p1|1|4|3' \
        'mov_r64_r64|-|1|4|0.25' 'nop|-|1|4|-' 'add_m64_r64|1*p015+1*p23+1*p4|2|4|-' \
        'mov_r64_m64|1*p23|1|4|5' 'mov_m64_r64|1*p4|1|4|-' \
        'vaddpd_y_y_y|1*p01|1|4|4' 'vaddpd_y_y_m256|1*p01+1*p23|1|4|4' 'vmulpd_y_y_y|1*p0|1|4|5' \
        >mapping.tsv
}

# verdict INSTRUCTION... prints the cycles and the limit of a loop in Intel syntax.
verdict() {
    printf '%s\n' .intel_syntax\ noprefix "$@" | pm-analyze --format tsv mapping.tsv >rows.tsv
    paste -d ' ' <(cells predicted rows.tsv) <(cells limit rows.tsv) | uniq
}

column() {
    cells "$1" rows.tsv | paste -sd ' '
}

test_ports_limit() {
    small_mapping
    assert_equal "$(verdict 'vmulpd ymm0, ymm8, ymm9' 'vmulpd ymm1, ymm8, ymm9' \
        'vaddpd ymm2, ymm8, [rax]')" '2 ports'
    assert_equal "$(column p0), $(column p1), $(column p3)" '1 1 0, 0 0 1, 0 0 0.5'
}

test_issue_limit() {
    small_mapping
    assert_equal "$(verdict nop nop nop nop nop 'add rax, 1')" '1.5 issue'
}

test_chain_through_registers() {
    small_mapping
    assert_equal "$(verdict 'imul rax, rbx' 'add rcx, 1' 'add rax, rcx')" '4 chain'
    assert_equal "$(column chain)" '3 - 1'
}

test_chain_through_flags() {
    small_mapping
    assert_equal "$(verdict 'cmp rax, rbx' 'cmovl rax, rbx')" '2 chain'
}

test_chain_over_two_iterations() {
    small_mapping
    assert_equal "$(verdict 'vaddpd ymm2, ymm0, ymm9' 'vmulpd ymm0, ymm1, ymm9' \
        'vaddpd ymm1, ymm2, ymm9')" '6.5 chain'
}

test_a_load_delays_its_address_but_not_the_other_operand() {
    small_mapping
    assert_equal "$(verdict 'vaddpd ymm0, ymm0, [rax]')" '4 chain'
    assert_equal "$(verdict 'mov rax, [rax+8]' 'add rax, 8')" '6 chain'
}

test_chain_through_memory() {
    small_mapping
    local body=('mov rax, [rdi]' 'imul rax, rbx')
    assert_equal "$(verdict "${body[@]}" 'mov [rdi+8], rax' 'add rdi, 8')" '8 chain'
    assert_equal "$(verdict "${body[@]}" 'mov [rdi+16], rax' 'add rdi, 8')" '4 chain'
    assert_equal "$(verdict "${body[@]}" 'mov [rdi], rax' 'add rdi, 8')" '1 ports'
    assert_equal "$(verdict "${body[@]}" 'mov [rsi+8], rax' 'add rdi, 8')" '1 ports'
    assert_equal "$(verdict 'add [rip+counter], rax')" '6 chain'
    assert_equal "$(verdict 'mov rax, [rip+a]' 'imul rax, rbx' 'mov [rip+b], rax')" '1 ports'
}

test_loads_that_must_cross_cache_lines() {
    small_mapping
    tsv 'vmovups_y_m256|1*p23|1|4|-' >>mapping.tsv
    local loads=('vmovups ymm0, [rdi+8]' 'vmovups ymm1, [rdi+40]')
    assert_equal "$(verdict "${loads[@]}" 'vmovups ymm2, [rdi+72]' 'add rdi, 32')" '1.5 ports'
    assert_equal "$(verdict "${loads[@]}" 'vmovups ymm2, [rdi+16]' 'add rdi, 32')" '1.75 splits'
    assert_equal "$(verdict "${loads[@]}" 'vmovups ymm2, [rdi+16]' 'add rdi, 64')" '1.5 ports'
    assert_equal "$(verdict "${loads[@]}" 'vmovups ymm2, [rsi+16]' 'add rdi, 32')" '1.5 ports'
    # Of 64 places in a line, 31 are too late for 32 bytes.
    assert_equal "$(verdict "${loads[@]}" 'add rdi, 1')" '1.484375 splits'
}

test_zero_idiom_cuts_a_chain() {
    small_mapping
    assert_equal "$(verdict 'xor eax, ebx' 'imul rax, rbx')" '4 chain'
    assert_equal "$(verdict 'xor eax, eax' 'imul rax, rbx')" '1 ports'
    assert_equal "$(column status), $(column uops)" 'idiom exact, - 1*p1'
}

test_eliminated_move_adds_no_latency() {
    small_mapping
    assert_equal "$(verdict 'mov rcx, rax' 'imul rcx, rbx' 'mov rax, rcx')" '3 chain'
}

test_branches_take_a_slot_unless_fused() {
    small_mapping
    assert_equal "$(verdict 1: nop nop nop nop nop 'cmp rax, rbx' 'jne 1b')" '1.5 issue'
    assert_equal "$(column status | cut -d ' ' -f 7)" fused
    assert_equal "$(verdict 1: 'cmp rax, rbx' nop nop nop nop nop 'jne 1b')" '1.75 issue'
}

test_a_register_form_stands_in_with_a_load() {
    small_mapping
    verdict 'vmulpd ymm0, ymm1, [rax]' >/dev/null
    assert_equal "$(column status) $(column form) $(column uops)" \
        'approximate vmulpd_y_y_y 1*p0+1*p23'
}

test_unknown_instructions_make_a_lower_bound() {
    small_mapping
    printf '%s\n' 'imul %rbx, %rax' 'popcnt %rcx, %rdx' 'fsin' 'frobnicate %rax' >loop.s
    pm-analyze mapping.tsv loop.s >text
    assert_contains "$(<text)" 'A lower bound: 3.00 cycles'
    assert_contains "$(<text)" '3 instructions are unknown'
    assert_contains "$(<text)" '(the mapping lacks popcnt_r64_r64)'
    assert_contains "$(<text)" 'frobnicate %rax  (assembler: no such instruction'
    for format in tsv json mix; do
        pm-analyze --format $format mapping.tsv loop.s >rows.$format 2>errors
        assert_contains "$(<errors)" '3 unknown instructions'
    done
    assert_equal "$(cells form rows.tsv | paste -sd ' ')" 'imul_r64_r64 - - -'
}

test_a_call_makes_a_lower_bound() {
    small_mapping
    pm-analyze mapping.tsv <<<'1: add $1, %rbx; call f; jmp 1b' >text
    assert_contains "$(<text)" 'A lower bound'
    assert_contains "$(<text)" 'The time spent in 1 call is left out'
}

test_the_limit_in_words() {
    small_mapping
    assert_contains "$(pm-analyze mapping.tsv <<<'vaddpd %ymm1, %ymm2, %ymm0')" \
        '0.50 cycles per iteration, limited by ports 0 and 1.'
    assert_contains "$(pm-analyze mapping.tsv <<<'nop; nop')" 'limited by the issue width (2 slots'
    assert_contains "$(pm-analyze mapping.tsv <<<$'nop\nimul %rbx, %rax')" \
        $'limited by a loop-carried dependency chain:\n    2  imul %rbx, %rax\n'
}

test_a_mapping_of_ports_alone() {
    small_mapping
    cut -f 1,2 mapping.tsv | pm-analyze - <(echo 'imul %rbx, %rax') >text
    assert_contains "$(<text)" '1.00 cycles per iteration, limited by port 1.'
    assert_contains "$(<text)" 'no latencies'
}

test_json() {
    small_mapping
    need_program jq
    pm-analyze --format json mapping.tsv <<<'imul %rbx, %rax; imul %rbx, %rax; "odd\" name"' \
        >loop.json
    assert_equal "$(jq -c '.regions[] | [.cycles, .limit, .port_cycles, .pressure, .lower_bound,
        .instructions[1].form, .instructions[2].form]' loop.json)" \
        '[6,"chain",2,[0,2,0,0,0,0],true,"imul_r64_r64",null]'
}

test_pm_sim_agrees_on_the_mixes_of_real_loops() {
    need_binutils x86_64
    need_program jq
    need_program x86_64-linux-gnu-gcc
    made_up_mapping x86_64 | cut -f 1,2 >mapping.tsv
    x86_64-linux-gnu-gcc -O2 -S -o loops.s "$ROOT/tests/bench/loops/corpus.c"
    pm-analyze --format mix mapping.tsv loops.s | pm-sim mapping.tsv | cells predicted >simulated
    pm-analyze --format json mapping.tsv loops.s | jq '.regions[].pressure | max' >busiest
    assert_between "$(wc -l <simulated)" 48 200
    paste simulated busiest | awk '($1 - $2) ^ 2 > 1e-10 { exit 1 }'
}

test_aarch64_chains() {
    need_binutils aarch64
    tsv 'form|uops|latency' 'ldr_q_mpost|1*p2+1*p01|4' 'fmla_4s_4s_4s|1*p34|7' \
        'subs_x_x_i|1*p01|1' >mapping.tsv
    printf '%s\n' '1: ldr q1, [x0], #16' 'fmla v0.4s, v1.4s, v2.4s' 'subs x1, x1, 1' 'b.ne 1b' |
        pm-analyze --format tsv mapping.tsv >rows.tsv
    assert_equal "$(column chain), $(column status)" '- 7 - -, exact exact exact branch'
    pm-analyze --format tsv mapping.tsv <<<'ldr q1, [x0], #16' >rows.tsv
    assert_equal "$(column predicted)" 1
    assert_fails 1 'the code is for x86_64, but the mapping is for aarch64' \
        pm-analyze mapping.tsv <<<'add %rax, %rbx'
}

test_pmevo_mappings() {
    need_recorded
    need_binutils x86_64
    need_binutils aarch64
    pm-analyze --format tsv "$RECORDED_DIR/skl/pmevo-mapping.tsv.gz" <<<'add $1, %rbx' >rows.tsv
    assert_equal "$(column form)" 'ADD_((REG:RW:G:64)),_((IMM:8))'
    pm-analyze --format tsv "$RECORDED_DIR/a72/pmevo-mapping.tsv.gz" <<<'fmul d0, d1, d2' >rows.tsv
    assert_equal "$(column form)" '_fmul_((REG:W:F:64)),_((REG:R:F:64)),_((REG:R:F:64))'
}

test_forms_of_the_users_own() {
    need_binutils x86_64
    tsv 'form|arch|instruction' '<b>&"it'\''s"|x86_64|imul <rw:r64>, <r:r64>' >forms.tsv
    tsv 'form|uops' '<b>&"it'\''s"|2*p1' >mapping.tsv
    pm-analyze --forms forms.tsv --format mix mapping.tsv <<<'imul %rax, %rbx' |
        pm-sim mapping.tsv >rows.tsv
    assert_equal "$(column predicted)" 2
    assert_fails 0 'name their table with --forms' pm-analyze mapping.tsv <<<'imul %rax, %rbx'
}

run_tests
