#!/usr/bin/env bash
# pm-import on .insn files, and PMEvo's names as forms.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

sample() {
    echo 'ADD qword ptr [((MEM:64)) + ((MIMM:16))], ((REG:R:G:64))'
    echo 'LEA ((REG:W:G:64)),  [((MEM:64))+2*((DIV:64))]'
    echo 'VPADDD ((REG:W:V:256)), ((REG:R:V:256)), ((REG:R:V:256))'
}

test_marks_flags_and_features_are_filled_in() {
    sample | pm-import >forms.tsv
    assert_equal "$(cut -f3-5 forms.tsv)" "$(tsv 'instruction|implicit|features' \
        'add <rw:m64>, <r:r64>|w:flags|-' 'lea <w:r64>, [<r:r64>+2*<r:r64>]|-|-' \
        'vpaddd <w:ymm>, <r:ymm>, <r:ymm>|-|avx2')"
    assert_equal "$(cells form forms.tsv)" "$(sample | tr ' ' _)"
}

test_an_unknown_instruction_keeps_its_marks() {
    echo 'AESDEC128KL ((REG:RW:V:128)), xmmword ptr [((MEM:64)) + ((MIMM:16))]' | pm-import >forms.tsv
    assert_equal "$(cells instruction forms.tsv)" 'aesdec128kl <rw:xmm>, <r:m128>'
}

test_files_as_people_save_them() {
    sample | pm-import >expected.tsv
    { printf '\xef\xbb\xbf# mine\n\n' && sample && sample; } | sed 's/$/ \r/' | pm-import |
        cmp - expected.tsv
    sample | sed 's/^/    /' | iconv -t UTF-16 | gzip | pm-import | cmp - expected.tsv
    printf '\tstr\t((REG:W:F:32)), [((MEM:64)), ((MIMM:16))]\n' >arm.insn
    pm-import arm.insn >expected.tsv
    assert_equal "$(cells instruction expected.tsv)" 'str <r:s>, <w:m32>'
    expand arm.insn | pm-import | cmp - expected.tsv
    cut -c2- arm.insn | pm-import | cmp - expected.tsv
}

test_a_bad_line_is_named() {
    { sample && echo 'ADD ((REG:RW:G:63)), ((IMM:8))'; } >bad.insn
    assert_fails 1 "bad.insn:4: 'ADD ((REG:RW:G:63)), ((IMM:8))' is no x86_64 form" pm-import bad.insn
}

test_a_mappings_forms_stand_for_pmevos_names() {
    local memory='ptr_[((MEM:64))_+_((MIMM:16))]' ymm='((REG:R:V:256))'
    printf '%s\n' form add_r64_r64 neg_r64 mov_r64_m64 mov_m64_r64 vpaddd_y_y_y >mapping.tsv
    printf '%s\n' mix 'ADD_((REG:RW:G:64)),_((REG:R:G:64)) 2*SUB_((REG:RW:G:64)),_((REG:R:G:64))' \
        "NEG_qword_$memory" "VPAVGB_((REG:W:V:256)),_$ymm,_$ymm" 'ADD_((REG:RW:G:63))' >mixes.tsv
    assert_equal "$(pm-import --mapping mapping.tsv mixes.tsv | cut -f2,3)" "$(tsv 'mix|likeness' \
        'add_r64_r64|same' 'add_r64_r64|related' 'mov_m64_r64 mov_r64_m64 neg_r64|related' \
        'vpaddd_y_y_y|similar' '-|-')"

    paste mapping.tsv <(printf '%s\n' uops '1*p0' '2*p1' '1*p1' '4*p1' '1*p23') >ports.tsv
    pm-sim --skip-unknown ports.tsv mixes.tsv 2>errors | cells predicted >cycles
    assert_equal "$(xargs <cycles)" '3 7 0.5 -'
    assert_contains "$(<errors)" 'has 1; related forms stand in for 2 and merely similar ones for 1'
    assert_fails 1 "mixes.tsv:5: form 'ADD_((REG:RW:G:63))' is not in" pm-sim ports.tsv mixes.tsv
}

test_the_core_lists_stand_for_every_recorded_form() {
    local pair
    need_recorded
    for pair in x86_64:skl:310 aarch64:a72:390; do
        pm-forms --builtin "${pair%%:*}" --core >forms.tsv
        pm-import --mapping forms.tsv "$RECORDED_DIR/$(cut -d: -f2 <<<$pair)/train.tsv.gz" >replaced.tsv
        assert_equal "$(cells likeness replaced.tsv | grep -cv '^-$')" "${pair##*:}"
    done
}

check_names() {
    local mapping=$RECORDED_DIR/$2/pmevo-mapping.tsv.gz
    pm-import "$RECORDED_DIR/$1.insn" | sort >imported
    assert_equal "$(wc -l <imported)" $(($3 + 1))
    pm-forms "$mapping" | sort | cmp - imported
}

test_names_are_those_of_the_recorded_measurements() {
    need_recorded
    check_names x86_64 skl 310
    check_names aarch64 a72 390
}

run_tests
