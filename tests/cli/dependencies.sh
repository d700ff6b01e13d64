#!/usr/bin/env bash
# The chains that pm-analyze finds under measured latencies. The fixture's latencies are those of an
# AMD Zen 5, so most of the expected cycles are also what such a loop takes there.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/mappings.sh
source "$ROOT/tests/support/mappings.sh"

FIXTURE=$ROOT/tests/fixtures/0.2.0/latencies.tsv

# expect_chains MAPPING reads lines "CYCLES|a; b; c". A body that ends in "loop" gets a branch back,
# and any other counts as unrolled. One run of pm-analyze takes them all.
expect_chains() {
    need_binutils "${arch:-x86_64}"
    cat >cases.txt
    awk -F'|' -v arch="${arch:-x86_64}" '
        BEGIN { mark = arch == "x86_64" ? "#" : "//"; if (mark == "#") print ".intel_syntax noprefix" }
        {
            print mark " LLVM-MCA-BEGIN case" NR "\n.L" NR ":"
            sub(/loop$/, "jnz .L" NR, $2)
            gsub(/; /, "\n", $2)
            print $2 "\n" mark " LLVM-MCA-END"
        }' cases.txt >cases.s
    pm-analyze --format tsv "$1" cases.s >rows.tsv
    pm-analyze --format json "$1" cases.s >result.json
    ! cells status rows.tsv | grep -q unknown || die "an instruction is unknown"
    grep -o '"chain_cycles": *[0-9.]*' result.json | sed 's/.*: *//' |
        paste -d '|' - <(cut -d '|' -f2 cases.txt) | diff cases.txt -
}

# without_measurements prints the fixture as release 0.1.0 would have written it.
without_measurements() {
    awk -F'\t' -v OFS='\t' 'NR == 1 { print "form", "uops", "latency"; next }
        { print $1, $2, $1 ~ /^mov_r.._m/ ? 5 : $1 ~ /mul/ ? 3 : $1 ~ /^mov_m|movq/ ? "-" : 1 }' "$FIXTURE"
}

test_latency_by_operand() {
    expect_chains "$FIXTURE" <<'END'
4|mul rbx; mov rax, rdx
3.2|mul rbx
1|lea rbx, [rax+rbx-2304]
2|lea rax, [rax+rbx-2304]
3|cmp rax, rbx; cmovl rax, rcx
1|cmovl rax, rcx
4|mov rax, [rax]
5|mov rax, [rbx+rax*8]
4|mov rax, [rbx+rax]
END
}

test_round_trips_between_register_files() {
    expect_chains "$FIXTURE" <<'END'
7|vmovq rax, xmm0; vmovq xmm0, rax
13|cvttsd2si rax, xmm0; pxor xmm0, xmm0; cvtsi2sd xmm0, rax
3|cvtsi2sd xmm0, rax
8|vpcmpeqd k2, zmm1, zmm0; vpmovm2d zmm0, k2
9|vmovsd xmm0, [rax]; vmovq rax, xmm0
END
}

test_idioms_break_a_chain_only_with_one_register() {
    expect_chains "$FIXTURE" <<'END'
0|vpcmpgtd ymm0, ymm0, ymm0; vpmulld ymm0, ymm0, ymm0
5|vpcmpgtd ymm0, ymm0, ymm1; vpmulld ymm0, ymm0, ymm0
0|cmp r9, r8; sbb rax, rax; imul rax, rax
5|cmp rax, r8; sbb rax, rax; imul rax, rax
1|cmp rax, rax; adc rbx, 0; mov rax, rbx; imul rax, rax
4|or rax, rax; imul rax, rax
END
}

test_false_dependencies() {
    expect_chains "$FIXTURE" <<'END'
4|bsf rax, rbx; imul rax, rax
5|vpcompressd zmm0{k1}{z}, zmm1
0|vpaddd ymm0, ymm1, ymm2
END
}

test_a_latency_holds_the_waits_among_the_own_uops_of_a_form() {
    need_binutils x86_64
    tsv 'form|uops|slots|width|latency|core_parameters' \
        'bsr_r64_r64|2*p0+2*p1+1*p01|1|4|4|scheduler_general=60 scheduler_vector=60' \
        'inc_r64|1*p2|1|4|1|-' >mapping.tsv
    assert_equal "$(pm-analyze --format tsv mapping.tsv <<<'bsr %rax, %rax; inc %rax' | cells predicted | uniq)" 5
}

test_xchg_swaps() {
    expect_chains "$FIXTURE" <<'END'
3|imul rax, rax; imul rax, rax; xchg rbx, rax
6|imul rax, rax; xchg rbx, rax; imul rbx, rbx; xchg rbx, rax
END
}

test_x87_stack() {
    expect_chains "$FIXTURE" <<'END'
6|fmul st, st(1)
6|fld st(1); fmul st, st(2); faddp st(1), st
14|fld st(0); fmul st, st(2); faddp st(1), st
12|fmul st, st(2); fmul st, st(2)
6|fmul st, st(2); fmul st, st(2); fxch st(1)
END
}

test_a_byte_multiplication_leaves_rdx_alone() {
    expect_chains "$FIXTURE" <<'END'
0|mov rax, [rdx]; mul cl
8|mov rax, [rdx]; mul rcx
END
}

test_renamed_memory() {
    expect_chains "$FIXTURE" <<'END'
1|add qword ptr [rdi], 1
1|mov eax, [rbp-8]; add [rbp-4], eax; add dword ptr [rbp-8], 1
3|push rax; pop rax; imul rax, rax
3|mov [rsp-8], rax; sub rsp, 8; pop rax; imul rax, rax
7|mov [rdi], al; movzx eax, byte ptr [rdi]
7|mov [rdi], rax; mov eax, [rdi+4]
END
}

test_renaming_fails_for_changing_addresses_unless_a_loop_predicts_them() {
    expect_chains "$FIXTURE" <<'END'
7|mov rax, [r12+104]; add qword ptr [rax+8], 1
1|mov rax, [r12+104]; add qword ptr [rax+8], 1; loop
7|add qword ptr [rip+counter], 1
7|add byte ptr [rip+counter], 1
8|add byte ptr [rip+counter], 1; loop
10|mov [rdi], rax; mov rbx, rdi; mov rax, [rbx]; imul rax, rax
10|mov [rax], rax; mov rax, [rax]
1|mov rax, [r12]; add qword ptr [rax], 1; add r12, 8
END
}

# These are the parameters of a Zen 3.
test_a_core_that_renames_only_the_stack_and_short_loops() {
    sed 's/forward_renamed=0/forward_renamed=7/' "$FIXTURE" >mapping.tsv
    expect_chains mapping.tsv <<'END'
7|add qword ptr [rdi], 1
1|add qword ptr [rdi], 1; loop
10|mov rax, [rdi]; imul rax, rax; mov [rdi], rax
3|mov rax, [rsp+8]; imul rax, rax; mov [rsp+8], rax
3|push rax; pop rax; imul rax, rax
3|mov rax, [rdi]; imul rax, rax; mov [rdi+8], rax; add rdi, 8; loop
END
}

test_renamed_loads_compete_with_stores() {
    need_binutils x86_64
    sed 's/stack_sync=1/& renamed_access=0.5/' "$FIXTURE" >mapping.tsv
    local offset
    for offset in 0 8; do
        pm-analyze --format tsv mapping.tsv <<<"mov %rax, (%rdi); mov $offset(%rdi), %rbx; mov $offset(%rdi), %rcx" >rows.tsv
        paste -d ' ' <(cells predicted rows.tsv) <(cells limit rows.tsv) | uniq
    done | diff - <(printf '%s\n' '1.5 renaming' '0.375 ports')
}

test_renamed_updates_have_their_own_rate() {
    need_binutils x86_64
    sed 's/stack_sync=1/& renamed_access=0.5 renamed_update=1.25/' "$FIXTURE" >mapping.tsv
    pm-analyze --format tsv mapping.tsv <<<'add %rax, (%rdi); add %rax, 8(%rdi); mov (%rdi), %rbx' >rows.tsv
    assert_equal "$(paste -d ' ' <(cells predicted rows.tsv) <(cells limit rows.tsv) | uniq)" '3 renaming'
}

test_vector_forwarding() {
    expect_chains "$FIXTURE" <<'END'
12|vmovsd xmm0, [rdi]; vaddsd xmm0, xmm0, xmm1; vmovsd [rdi], xmm0
11|vmovdqa ymm0, [rdi]; vpaddd ymm0, ymm0, ymm1; vmovdqa [rdi], ymm0
12|vmovsd xmm0, [rdi]; vmulsd xmm0, xmm0, xmm1; vmovsd [rdi+8], xmm0; add rdi, 8
6|vmovsd xmm0, [rdi]; vmulsd xmm0, xmm0, xmm1; vmovsd [rdi+16], xmm0; add rdi, 8
12|mov [rdi], rax; vmovsd xmm0, [rdi]; vmovq rax, xmm0
END
}

test_stalls_follow_each_other_without_a_chain_of_data() {
    expect_chains "$FIXTURE" <<'END'
14|mov [rdi], eax; mov [rdi+4], eax; mov rax, [rdi]
14|mov [rdi], ebx; mov rax, [rdi]
28|mov [rdi], bl; mov eax, [rdi]; mov [rdi+8], bl; mov ecx, [rdi+8]
14|mov [rdi], ebx; mov [rdi+8], ebx; mov rax, [rdi]; mov rcx, [rdi+8]
0|mov [rdi+8], ebx; mov rax, [rdi]
END
}

test_stack_synchronisation() {
    expect_chains "$FIXTURE" <<'END'
2|pop rax; pop rbx; pop rcx; pop rdx; sub rsp, 32
0|push rax; mov rcx, rsp; pop rbx
END
    sed 's/stack_sync_read=0/stack_sync_read=1/' "$FIXTURE" >mapping.tsv
    expect_chains mapping.tsv <<<'1|push rax; mov rcx, rsp; pop rbx'
}

test_bypass_into_the_adder() {
    expect_chains "$FIXTURE" <<'END'
2|vaddsd xmm0, xmm0, xmm1
6|vaddsd xmm0, xmm0, xmm1; vmulsd xmm0, xmm0, xmm1
END
}

# These are the parameters of a Zen 3.
test_bypass_between_shuffles_and_floating_point() {
    sed 's/bypass_add_multiply=1 bypass_add_shuffle=1/bypass_add_shuffle=2 bypass_multiply_shuffle=2/' \
        "$FIXTURE" >mapping.tsv
    tsv {vminsd,vandpd,vunpcklpd}'_x_x_x|1*p0|op2>op1=1 op3>op1=1|-' >>mapping.tsv
    expect_chains mapping.tsv <<'END'
3|vaddsd xmm0, xmm0, xmm1; vminsd xmm0, xmm0, xmm1
3|vaddsd xmm0, xmm0, xmm1; vandpd xmm0, xmm0, xmm1
5|vaddsd xmm0, xmm0, xmm1; vunpcklpd xmm0, xmm0, xmm1
6|vmulsd xmm0, xmm0, xmm1; vunpcklpd xmm0, xmm0, xmm1
END
}

test_division_gets_a_range() {
    expect_chains "$FIXTURE" <<<'13|cqo; idiv rbx; or rax, r8'
    assert_contains "$(<result.json)" 'from 13.00 cycles with small ones to 18.00 with large ones'
    expect_chains "$FIXTURE" <<<'13|vdivsd xmm0, xmm0, xmm1'
    assert_contains "$(<result.json)" 'vdivsd_x_x_x may depend on the values'
    expect_chains "$FIXTURE" <<<'3|imul rax, rax'
    [[ $(<result.json) != *data_dependent* ]] || die "a multiplication is flagged"
}

test_a_sign_extension_that_adds_nothing_to_its_division() {
    sed 's/stack_sync=1/& sign_extension=0/' "$FIXTURE" >mapping.tsv
    expect_chains mapping.tsv <<'END'
12|cqo; idiv rbx; or rax, r8
13|cqo; dec rcx; idiv rbx; or rax, r8
END
}

test_defaults_of_an_older_mapping() {
    without_measurements >mapping.tsv
    expect_chains mapping.tsv <<'END'
6|add qword ptr [rdi], 1
2|vmovq rax, xmm0; vmovq xmm0, rax
4|bsf rax, rbx; imul rax, rax
4|imul rax, rax; imul rax, rax; xchg rbx, rax
3|fmul st, st(1)
END
    assert_contains "$(<result.json)" 'it counts as a load'
    assert_contains "$(<result.json)" 'no latency for 2 instructions'
}

test_defaults_under_the_mapping_of_the_first_release() {
    expect_chains "$ROOT/tests/fixtures/0.1.0/zen5-mapping.tsv.gz" <<'END'
0|vpcmpgtd ymm0, ymm0, ymm0; vpmulld ymm0, ymm0, ymm0
0|cmp r9, r8; sbb rax, rax; imul rax, rax
1|cmp rax, rax; adc rbx, 0; mov rax, rbx; imul rax, rax
3|fmul st, st(1)
3|imul rax, rax; imul rax, rax; xchg rbx, rax
END
    assert_equal "$(paste <(cells region rows.tsv) <(cells notes rows.tsv) | uniq | cut -f 2 |
        sed 's/default_//g' | paste -sd ' ')" \
        'idiom,dependencies idiom,dependencies idiom,dependencies latency,dependencies dependencies'
}

test_a_measured_form_is_no_idiom_by_default() {
    sed '/^sbb/s/ same>op1=none//' "$FIXTURE" >mapping.tsv
    expect_chains mapping.tsv <<<'4|cmp r9, r8; sbb rax, rax; imul rax, rax'
}

test_aarch64() {
    tsv 'form|uops|latencies|core_parameters' \
        'madd_x_x_x_x|1*p0123|op2>op1=4 op3>op1=4 op4>op1=1|forward_renamed=4 stall_general=11' \
        'ldr_x_m|1*p0123|address>op1=3 memory>op1=4|-' 'str_x_m|1*p0123|op1>memory~0|-' \
        'str_w_m|1*p0123|op1>memory~0|-' >mapping.tsv
    arch=aarch64 expect_chains mapping.tsv <<'END'
1|madd x0, x1, x2, x0
4|madd x0, x0, x2, x1
5|ldr x0, [x5]; madd x0, x1, x2, x0; str x0, [x5]
11|ldr x0, [x5]; str w0, [x5, #4]
END
}

run_tests
