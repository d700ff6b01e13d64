#!/usr/bin/env bash
# pm-score.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

# figures prints the first row's n, mape, pearson and spearman, rounded as the recorded README's are.
figures() {
    awk -F'\t' 'NR == 2 { printf "%d %.2f %.4f %.4f", $1, $2, $3, $4 }'
}

# The errors are 100, 0, 25 and 75 %; the ranks are 1 2 4 3 and 1.5 1.5 3 4.
test_figures_worked_by_hand() {
    tsv 'cycles|predicted' '1|2' '2|2' '8|6' '4|7' >table
    assert_equal "$(pm-score table | figures)" "$(awk 'BEGIN {
        printf "4 50.00 %.4f %.4f", 18.25 / sqrt(28.75 * 20.75), 3.5 / sqrt(5 * 4.5) }')"
    assert_equal "$({ cat table && tsv '1|10'; } | pm-score | cells median)" 75
}

test_an_undefined_correlation_is_a_dash() {
    assert_equal "$(tsv 'cycles|predicted' '1|0.1' '2|0.1' '4|0.1' | pm-score | tail -n 1 | cut -f3,4)" "$(tsv '-|-')"
}

test_by_length_and_by_column() {
    tsv 'mix|cycles|predicted|peer' '10*a|1|2|1' 'a b|1|1|-' '2*a|2|1|3' >table
    assert_equal "$(pm-score --by-length --predicted peer --predicted predicted table 2>errors | cut -f1,2,5,6)" \
        "$(tsv 'n|mape|column|length' '2|25|peer|all' '3|50|predicted|all' '1|50|peer|2' '1|0|peer|10' \
            '2|25|predicted|2' '1|100|predicted|10')"
    assert_contains "$(<errors)" "'peer' has no prediction in 1 of 3 rows"
}

test_the_source_is_carried_over() {
    tsv 'cycles|predicted|source' '1|1|simulated by x' '2|2|simulated by y' >table
    assert_equal "$(pm-score table | cells source)" simulated
    assert_equal "$({ cat table && tsv '3|3|measured'; } | pm-score | cells source)" 'mixed: simulated, measured'
    assert_equal "$(pm-score --source 'simulated twice' table | cells source)" 'simulated twice'
}

test_bad_input() {
    tsv 'cycles|predicted' '1|1' '0|1' >zero && assert_fails 1 'zero:3: ' pm-score zero
    tsv 'cycles|predicted' '1|fast' >word && assert_fails 1 'word:2: ' pm-score word
    tsv 'cycles|predicted' '1|nan' >nan && assert_fails 1 'nan:2: ' pm-score nan
    tsv 'cycles|predicted' >empty && assert_fails 1 'no rows' pm-score empty
    tsv 'cycles|predicted' '1|-' >dashes && assert_fails 1 'holds no prediction' pm-score dashes
    assert_fails 1 "no column 'iaca'" pm-score --predicted iaca dashes
}

test_the_recorded_figures() {
    need_recorded
    cd "$RECORDED_DIR"
    assert_equal "$(pm-score --predicted iaca skl/test.tsv.gz | figures)" '1000 7.42 0.8698 0.7904'
    assert_equal "$(pm-score --predicted ithemal skl/test.tsv.gz | figures)" '1000 64.41 0.2818 0.5035'
    while read -r cpu mapping error; do
        assert_equal "$(pm-sim "$cpu"/{"$mapping"-mapping,test}.tsv.gz | pm-score | figures | cut -d' ' -f2)" "$error"
    done <<<$'skl pmevo 14.76\nskl uops-info 9.41\nzen+ pmevo 13.79\na72 pmevo 21.36'
}

run_tests
