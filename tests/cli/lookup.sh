#!/usr/bin/env bash
# pm-lookup.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/lookup.sh
source "$ROOT/tests/support/lookup.sh"

DESCRIBED=$ROOT/tests/fixtures/0.2.0/described.tsv

found() {
    pm-lookup --format tsv "$@" | cells form | paste -sd ' '
}

# assert_finds MAPPING reads lines of "QUERY => FORMS".
assert_finds() {
    local line
    while read -r line; do
        assert_equal "${line% => *} => $(found "$1" "${line% => *}")" "$line"
    done
}

test_kinds_of_query() {
    assert_finds "$DESCRIBED" <<'QUERIES'
VPSHUFB => vpshufb_x_x_x vpshufb_y_y_y vpshufb_y_y_m256
vpshufb ymm => vpshufb_y_y_y vpshufb_y_y_m256
vpshufb mem => vpshufb_y_y_m256
add rax, rbx => add_r64_r64
addq 8(%rax,%rcx), %rbx # a comment => add_r64_m64
avx2 => vpshufb_y_y_y vpshufb_y_y_m256
AVX-512 => vmovups_z_m512
p01 => vaddpd_y_y_y vmulpd_y_y_y
p23 shuffle => vpshufb_y_y_m256
FP add => vaddpd_y_y_y
divider => vdivpd_y_y_y
r1 => vmovups_z_m512
mul => imul_r64_r64 vmulpd_y_y_y
shl_r64_i8 => shl_r64_i8
witnessed => add_r64_r64
QUERIES
    assert_equal "$(found "$DESCRIBED" add rax, rbx)" add_r64_r64
    assert_equal "$(found "$DESCRIBED" vaddpd imul)" 'imul_r64_r64 vaddpd_y_y_y'
    assert_equal "$(found "$DESCRIBED" 'vpshufb xmm' p06)" 'shl_r64_i8 vpshufb_x_x_x'
}

test_a_line_finds_the_nearest_form() {
    made_up_mapping x86_64 | grep -E '^(form|add_|xor_|lea_|mov_r|movabs|movzx|shl_|cmovne|vaddps_z)' | pm-describe >mapping
    assert_finds mapping <<'QUERIES'
add r8, r8 => add_r8_r8
add r8, r9 => add_r64_r64
add r8, 1000 => add_r64_i32
addl $-128, (%rax) => add_m32_i8
add r64, m64[base+index] => add_r64_m64x
xor eax, eax => xor_r32_same
mov rax, 0x123456789abc => movabs_r64_i64
movzbl (%rax,%rbx), %ecx => movzx_r32_m8x
leaq foo(%rip), %rax => lea_r64_rip
leal (,%rax,8), %eax => lea_r32_sd
salq %rax => shl_r64_1
cmovnz eax, ebx => cmovne_r32_r32
vaddps (%rax){1to16}, %zmm1, %zmm2 => vaddps_z_z_m32b
QUERIES
}

# assert_objdumps_lines_find_their_forms ARCH N OPTION...
assert_objdumps_lines_find_their_forms() {
    local arch=$1 option lines
    need_binutils "$arch"
    made_up_mapping "$arch" | pm-describe >all
    every_nth "$2" <all >sample
    for option in "${@:3}"; do
        mapfile -t lines < <(disassembled "$arch" sample "$option")
        pm-lookup --format tsv all "${lines[@]}" | cells form | sort >got
        assert_equal "$(cells form sample | sort | comm -23 - got)" ''
        assert_between "$(wc -l <got)" "${#lines[@]}" $((${#lines[@]} * 12 / 10))
    done
}

test_objdumps_x86_64_lines() {
    assert_objdumps_lines_find_their_forms x86_64 11 -Matt -Mintel
}

test_objdumps_aarch64_lines() {
    assert_objdumps_lines_find_their_forms aarch64 5 ''
}

test_text_shows_roles_times_and_witness() {
    cp "$DESCRIBED" mapping
    diff - <(pm-lookup mapping 'add rax, rbx' vdivpd) <<'TEXT'
Made-up core, measured on a made-up core

add r64, r64
  form        add_r64_r64
  µops        1*p0156 (ALU)
  slots       1 of 4 a cycle
  throughput  0.26 cycles measured, 0.25 by the mapping
  latency     1.0 cycles
  by operand  op1 → op1: 1, op2 → op1: 1
  witness     8*imul_r64_r64 add_r64_r64: 8.02 cycles measured, 8.00 by the mapping
              add_r64_r64: 0.25 cycles measured, 0.25 by the mapping
  rerun       printf '%s\n' mix '8*imul_r64_r64 add_r64_r64' add_r64_r64 | pm-emit --steady mapping | pm-run

vdivpd ymm, ymm, ymm
  form        vdivpd_y_y_y (avx)
  µops        1*p0 (FP divide)
  resources   8*r0 (divider)
  slots       1 of 4 a cycle
  throughput  8.00 cycles measured, 8.00 by the mapping
  latency     13.0 cycles
  by operand  op2 → op1: 13 to 14
  witness     none: the row is only fitted
TEXT
    assert_contains "$(pm-lookup mapping imul)" 'the row is pinned'
    assert_contains "$(pm-lookup mapping zmm)" 'closes      p1'
    assert_contains "$(pm-lookup mapping fitted | tr -s ' ')" 'vdivpd ymm, ymm, ymm 8.00 13.0 fitted 1*p0 (FP divide); 8*r0 (divider)'
    assert_equal "$(pm-lookup --long mapping fitted | grep -c '^  witness')" 12
}

test_tsv_is_the_mappings_rows() {
    pm-lookup --format tsv "$DESCRIBED" p01 >rows
    cut -f "1-$(awk -F'\t' '{ print NF; exit }' "$DESCRIBED")" rows | diff <(grep -E '^(form|vaddpd|vmulpd)' "$DESCRIBED") -
    assert_equal "$(cells predicted rows | xargs)" '0.5 0.5'
}

test_the_rerun_command_works_for_odd_names() {
    # shellcheck disable=SC2016 # it is meant to look like code
    local odd='=it'\''s;$(id)<b>"'
    tsv 'form|uops|arch|instruction|witness' "$odd|1*p0|x86_64|add <rw:r64>, <r:r64>|3*$odd=3.01;$odd=1" >'a mapping'
    rerun=$(pm-lookup --format tsv 'a mapping' "$odd" | cells rerun)
    bash -c "$rerun --source mapping --mapping 'a mapping'" >measured
    assert_equal "$(cut -f 1,2 measured)" "$(tsv 'mix|cycles' "3*$odd|3" "$odd|1")"
}

test_a_miss_suggests_near_names() {
    assert_fails 1 '(try: vpshufb ymm0, ymm1, ymm2)' pm-lookup "$DESCRIBED" 'vpshfub ymm0, ymm1, ymm2'
    assert_fails 1 '(try: vpshufb)' pm-lookup "$DESCRIBED" vpshufb r64
    assert_fails 1 "nothing matches 'qqqqqq'" pm-lookup "$DESCRIBED" qqqqqq
    assert_fails 1 'nothing matches' pm-lookup "$DESCRIBED" 'add [[(,,{$%,,,,,,,,,,#' 'add r64'
}

test_bad_tables() {
    tsv 'form|uops|witness' 'a|-|a' >mapping
    assert_fails 1 'mapping:2: bad witness' pm-lookup mapping a
    assert_fails 1 'no forms' pm-lookup - a <<<$'form\tuops'
}

test_a_mapping_of_the_first_release() {
    form=$(cells form "$ROOT/tests/fixtures/0.1.0/mapping.tsv.gz" | sed -n 1p)
    assert_contains "$(pm-lookup "$ROOT/tests/fixtures/0.1.0/mapping.tsv.gz" "$form")" 'only fitted'
}

test_minor_resources_are_listed_apart() {
    tsv 'form|uops|resources' 'vdivpd_y_y_y|1*p0|8*r0+1.5*r1' >mapping
    assert_equal "$(pm-lookup mapping vdivpd | grep -F '*r' | tr -s ' ' | sed 's/ (.*//')" \
        $' resources 8*r0\n also uses 1.5*r1'
}

run_tests
