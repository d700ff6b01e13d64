#!/usr/bin/env bash
# pm-import and the JSON reader.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

experiments() {
    cat <<'JSON'
{"kind": "ExperimentList", "arch": {"insns": ["b", "a x"], "ports": ["0"], "name": null},
 "exps": [
  {"iseq": ["b", "a x", "a_x"], "result": {"cycles": 1.5, "runs": [1, {"n": true}, NaN]}},
  {"other_results": [{"cycles": 0.30000000000000004, "id": "iaca"}, {"id": "x", "cycles": null}],
   "result": {"cycles": "2e0"}, "iseq": ["\u00b5\ud835\udecd\"\/"]}
]}
JSON
}

imported_experiments() {
    tsv 'mix|cycles|iaca|x' '2*a_x b|1.5|-|-' 'µ𝛍"/|2|0.30000000000000004|-'
}

refuses() {
    printf '%s' "$1" >in.json
    assert_fails 1 "in.json$2" pm-import in.json -o out.tsv
    [[ ! -e out.tsv ]]
}

test_experiments() {
    assert_equal "$(experiments | pm-import)" "$(imported_experiments)"
    assert_equal "$({ experiments && experiments; } | pm-import | cells cycles | xargs)" '1.5 2 1.5 2'
    assert_equal "$(pm-import <<<'{"exps": [{"iseq": ["a"], "result": null}]}')" $'mix\na'
}

test_json_as_people_save_it() {
    experiments | sed '1i // by hand' | sed 's/^]}$/],}/; s/$/\r/' | iconv -f UTF-8 -t UTF-16 | gzip >e
    assert_equal "$(pm-import e)" "$(imported_experiments)"
}

test_mappings() {
    pm-import >mapping <<'JSON'
{"assignment": {"b": [["10", "2"], ["2", "10"], [1]], "a": []},
 "arch": {"insns": ["a", "b"], "ports": ["1", "10", "2"]}}
JSON
    assert_equal "$(<mapping)" "$(tsv 'form|uops' 'a|-' 'b|1*p1+2*p2A')"
    pm-import >mapping <<'JSON'
{"kind": "Mapping2", "arch": {"ports": ["alu", "load", "fp"]}, "assignment": {"a": ["fp", "alu"]},
 "width": 4, "slots": {"a": 2}, "latency": {"a": 3.5}}
JSON
    assert_equal "$(<mapping)" "$(tsv 'form|uops|slots|width|latency' 'a|1*p02|2|4|3.5')"
}

# One line per form and µop, whatever their order.
uop_lines() {
    gzip -cdf | awk -F'\t' '{ n = split($2, uops, "+"); for (i = 1; i <= n; i++) print $1, uops[i] }' | sort
}

test_recorded_files_match_their_tables() {
    need_recorded
    local cpu
    for cpu in "$RECORDED_DIR"/{skl,zen+,a72}; do
        pm-import "$cpu/original/mapping_pmevo.json" | uop_lines >got
        uop_lines <"$cpu/pmevo-mapping.tsv.gz" | cmp - got
        pm-import "$cpu/original/exps_singletons.json" >got
        (($(wc -l <got) > 300))
        zcat "$cpu/train.tsv.gz" | awk -F'\t' 'NR == FNR { cycles[$1] = $2; next }
            cycles[$1] != $2 { print; exit 1 }' - got
    done
    assert_equal "$(pm-import "$RECORDED_DIR/skl/original/len_01.json" | sed -n 1p)" \
        "$(tsv 'mix|cycles|iaca|uops.info')"
}

test_bad_experiments() {
    local list=$'{"exps": [{"iseq": ["a"], "result": {"cycles": 1}},\n' value
    for value in NaN Infinity null '"n/a"' '"1,5"' 1e999 '[1]'; do
        refuses "$list"'{"result": {"cycles": '"$value}}]}" ':2: "cycles" must be a finite number'
    done
    refuses "$list"'{"result": {"cycles": 0}}]}' ':2: "cycles" must be greater than zero'
    refuses "$list"'{"result": {}}]}' ':2: the result has no "cycles"'
    refuses "$list"'{"iseq": ["b"]}]}' ':2: this experiment has no result'
    refuses "$list"'{"iseq": []}]}' ':2: the experiment has no instructions'
    refuses "$list"'{"iseq": [""]}]}' ':2: the form has no name'
    refuses "$list"'{"iseq": "a"}]}' ':2: "iseq" must be a list, not a'
    refuses "$list"'{"other_results": [{"id": "Cycles"}]}]}' ":2: the id 'Cycles' cannot"
}

test_bad_mappings() {
    refuses '{"assignment": {"a": [[]]}}' ':1: a µop has no ports'
    refuses '{"assignment": {"a b": [], "a_b": []}}' ":1: form 'a_b' is listed twice"
    refuses '{"assignment": {"a": [["0"], "1"]}}' ':1: expected a list of µops or'
    refuses '{"arch": {"ports": ["0"]}, "assignment": {"a": [["1"]]}}' ":1: the assignment uses port"
    refuses "{\"assignment\": {\"a\": [$(seq -s, 33)]}}" ':1: more ports than the limit'
    refuses '{"assignment": {}} {"assignment": {}}' ':1: a second mapping'
}

test_bad_json() {
    refuses '' ':1: the file is empty'
    refuses 'hello' ':1: unknown format'
    refuses "$(tsv 'mix|cycles' 'a((b))|1')" ':1: this is a pmkit table already'
    refuses '{}' ': the JSON has neither'
    refuses $'{"a": 1\n"b": 2}' ":2: bad JSON: expected ',' or '}'"
    refuses "{'exps': []}" ':1: bad JSON: expected a key in double quotes'
    refuses '{"a": "\ud800x"}' ':1: a string holds \ud800'
    refuses $'{"a": "\xe9"}' ':1: a string is not UTF-8'
    refuses "{\"a\": $(printf '[%.0s' {1..100})" ':1: the JSON nests deeper than the limit'
}

test_truncation_is_an_error() {
    local whole length
    whole=$(experiments)
    for ((length = 1; length < ${#whole}; length += 3)); do
        refuses "${whole:0:length}" :
    done
}

run_tests
