# shellcheck shell=bash
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/planted.sh
source "$ROOT/tests/support/planted.sh"

pipeline() {
    make -f "$ROOT/pipeline.mk" BIN="$BUILD/bin" EFFORT=0.1 HELDOUT_MIXES=100 "$@"
}

planted() {
    pipeline ARCH=toy MAPPING=truth.tsv ISA=forms.tsv "$@"
}

score() {
    cells "$2" "out/$1/score.tsv" | sed -n 1p
}

need_mca() {
    compgen -c llvm-mca >/dev/null || skip 'llvm-mca is not installed'
}

test_only_what_changed_is_redone() {
    plant_machine 16
    cp forms.tsv more.tsv && sed -i '$d' forms.tsv
    planted -j4 >first
    assert_equal "$(head -n 1 first)" 'pmkit: ARCH=toy: simulated from the mapping truth.tsv'
    assert_equal "$(sed -n '/^source/,$s/ .*//p' first | xargs)" 'source forms µops mixes time error verdict files'
    assert_between "$(score toy mape)" 0 1
    assert_equal "$(comm -12 <(cells mix out/toy/train.tsv.gz | sort) <(cells mix out/toy/heldout.tsv.gz | sort))" ''
    planted -q

    local before new_form
    before=$(readings out/cache.db)
    planted SEED=2 PORTS=5 2>log
    [[ $(<log) == *searching* && $(<log) != *measuring* ]]
    rm -r out/toy/stages
    planted
    assert_equal "$(readings out/cache.db)" "$before"

    new_form=$(cells form more.tsv | tail -n 1)
    planted ISA=more.tsv
    pm-cache dump out/cache.db | cells mix | tail -n +$((before + 1)) >added
    assert_between "$(wc -l <added)" 10 200
    assert_equal "$(grep -cvw "$new_form" added)" 0
    assert_contains "$(cells form out/toy/mapping.tsv.gz)" "$new_form"
}

test_the_papers_method_recovers_a_planted_machine() {
    plant_machine 10
    planted METHOD=paper PORTS=4 >summary
    assert_between "$(score toy mape)" 0 2
    assert_contains "$(<summary)" '10, in 5 classes: 50 % are congruent'
    assert_equal "$(cells mix out/toy/train.tsv.gz | awk 'NF > 2')" ''
}

test_the_users_own_held_out_sets() {
    plant_machine 6
    pm-genexp --random 7 --length 2 forms.tsv -o 'my mixes.tsv'
    planted HELDOUT='my mixes.tsv'
    assert_equal "$(score toy n) $(score toy source)" '7 simulated from the mapping truth.tsv'
    assert_equal "$(cells mix out/toy/train.tsv.gz | grep -cxFf <(cells mix 'my mixes.tsv'))" 0

    pm-genexp --random 5 --length 8 forms.tsv | pm-sim --column cycles truth.tsv >a.tsv
    pm-genexp --random 4 --length 9 forms.tsv | pm-sim --column cycles truth.tsv >b.tsv
    planted HELDOUT='a.tsv b.tsv'
    assert_equal "$(score toy n) $(score toy source)" '9 simulated from a known mapping'

    # Stored results of a simulation do not come back as anything better.
    planted
    pipeline ARCH=again RECORDED=out/toy
    assert_contains "$(score again source)" simulated
}

test_nothing_is_left_over_from_another_source() {
    plant_machine 4
    mkdir theirs
    tsv 'mix|cycles' 'a|1' '2*a|2' >theirs/train.tsv
    tsv 'mix|cycles' '3*a|3' >theirs/test.tsv
    tsv 'mix|cycles' 'a|7' >theirs/latency.tsv
    local round
    for round in 1 2; do
        pipeline ARCH=toy RECORDED=theirs
        cat out/toy/{forms.tsv,*.gz} | cksum >recorded.$round
        planted METHOD=paper POPULATION=20
        cat out/toy/{forms.tsv,*.gz} | cksum >planted.$round
    done
    cmp recorded.1 recorded.2
    cmp planted.1 planted.2
}

test_this_cpu() {
    pm-forms --core --builtin host --features host | awk 'NR % 70 == 1' >forms.tsv
    local settings=(ISA=forms.tsv LAYOUTS=1 PATIENCE=0 PEERS= HELDOUT_MIXES=20 RANDOM_MIXES=3)
    pipeline ARCH=native "${settings[@]}" >log
    assert_contains "$(head -n 1 log)" 'ARCH=native: measured on'
    assert_contains "$(<log)" 'a chain of subtractions'
    assert_contains "$(score native source)" 'measured on'
    assert_equal "$(cells form out/native/mapping.tsv.gz | sort)" "$(cells form forms.tsv | sort)"
    assert_contains "$(cells latency out/native/mapping.tsv.gz | tr -d -- '-' | tr '0-9' n)" n

    local before
    before=$(readings out/cache.db)
    make -f "$ROOT/pipeline.mk" remeasure 2>log
    assert_contains "$(<log)" 'measuring  the held-out mixes'
    assert_equal "$(readings out/cache.db)" "$before"

    tsv 'mix|cycles' "9*$(cells form forms.tsv | tail -n 1)|5" >mine.tsv
    pipeline ARCH=native "${settings[@]}" HELDOUT=mine.tsv
    assert_equal "$(score native n) $(score native source)" '1 recorded in mine.tsv'
}

test_a_cpu_that_is_not_at_hand_is_simulated() {
    need_mca
    local arch=a72 list=aarch64
    [[ $(uname -m) != aarch64 ]] || arch=skl list=x86_64
    pm-forms --core --builtin "$list" | awk 'NR % 70 == 1' >forms.tsv
    pipeline ARCH=$arch ISA=forms.tsv HELDOUT_MIXES=20 RANDOM_MIXES=3 >log
    assert_contains "$(head -n 1 log)" 'simulated by llvm-mca'
    [[ $(score $arch source) == simulated* ]]
    grep -q 'simulated by llvm-mca' out/$arch/report.html
    assert_fails 2 'SOURCE=hardware needs' pipeline ARCH=$arch SOURCE=hardware
}

test_recorded_skylake() {
    need_recorded
    pipeline ARCH=skl RECORDED="$RECORDED_DIR/skl" PEERS= EFFORT=0.05
    assert_between "$(score skl mape)" 0 5
    [[ $(score skl source) == recorded* ]]
    assert_equal "$(paste <(cells column out/skl/score.tsv) <(cells mape out/skl/score.tsv) |
        awk 'NR > 1 { printf "%s %.2f ", $1, $2 }')" 'pmevo 14.76 uops.info 9.41 iaca 7.42 ithemal 64.41 '
}

test_a_folder_of_the_artifact() {
    list() {
        local row rows=''
        for row; do rows+="{\"iseq\": [${row%=*}], \"result\": {\"cycles\": ${row#*=}}},"; done
        echo "{\"kind\": \"ExperimentList\", \"exps\": [${rows%,}]}"
    }
    mkdir 'my cpu'
    list '"a"=1' '"b"=0.5' >'my cpu/exps_singletons.json'
    list '"a","b"=1' '"a","b","b"=1.5' >'my cpu/exps_pairs.json'
    list '"b","a","b","b"=2' '"a","a","b"=2' >'my cpu/exps_eval.json'
    pipeline ARCH=mine RECORDED='my cpu' PORTS=2
    assert_equal "$(score mine n) $(score mine mape) $(score mine source)" '2 0 recorded in my cpu'
}

test_bad_settings_are_named() {
    assert_fails 2 'must be native or one of: ' pipeline ARCH=z80
    assert_fails 2 "METHOD is 'best'" pipeline ARCH=native METHOD=best
    assert_fails 2 "SEED is '1; id', but must be a whole number" pipeline ARCH=native SEED='1; id'
    assert_fails 2 "RECORDED: 'nowhere' does not exist" pipeline ARCH=skl RECORDED=nowhere
    assert_fails 2 'holds neither train.tsv.gz' pipeline ARCH=skl RECORDED=.
    assert_fails 2 "ISA is 'some'" pipeline ARCH=native ISA=some
    ARCH=native assert_fails 2 'on the command line' pipeline
    [[ ! -e out ]]
}

test_the_environment_changes_nothing() {
    plant_machine 3
    planted
    SEED=7 SOURCE=hardware METHOD=paper OUT=elsewhere PORTS=9 HOSTS=: planted -q
}

run_tests
