#!/usr/bin/env bash
# pm-report.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

# Its name would break out of an element, an attribute, a script and the template.
ODD='<b>&amp;"'\''</script><img/src=x>{{cpu}}'

make_tables() {
    tsv 'form|uops|latency' 'add|1*p01|1' 'add_m|1*p01+1*p23|6' 'div|10*p0|13' "$ODD|1*p012|-" >mapping
    tsv 'mix|cycles|spread|disturbed|peer|note' '2*add|1|0.01|0|2|x' 'add div|8|0.02|1|-|1' \
        "3*$ODD|1|0.03|0|1|y" '4*add_m|2|0.04|0|2|z' >heldout
    tsv 'mix|cycles' 'add|0.52' 'div|10' >training
}

# rows ID prints the table of that id from a page as text, with | between the cells.
rows() {
    sed -n "/<table id=\"$1\"/,/<\/table>/p" | sed 's/<\/t[dh]>/|/g; s/<[^>]*>//g; s/&#8239;&#37;/%/g; s/ *|/|/g; /^$/d'
}

# browse WIDTH FILE prints the document once its scripts have run.
browse() {
    HOME=$PWD timeout 120 chromium --headless --no-sandbox --disable-gpu --disable-background-networking \
        --host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir="$PWD/profile" --window-size="$1,900" \
        --dump-dom "file://$PWD/$2" 2>browser.log
}

test_scores_set_peers_beside_ours_on_the_same_mixes() {
    make_tables
    pm-sim mapping heldout | pm-report mapping | rows scores | cut -d'|' -f1,2,6,7 >shown
    assert_equal "$(<shown)" $'Predictor|Error|Mixes|pmkit on these\npmkit|6.25%|4|6.25%\npeer|33.33%|3|0.00%'
    assert_equal "$(pm-report --peer spread --peer peer mapping heldout | rows scores | cut -d'|' -f1 | xargs)" 'Predictor pmkit peer spread'
}

test_forms_quality_and_worst_mixes() {
    make_tables
    pm-report --source 'measured here' --training training mapping heldout >page
    assert_equal "$(rows form-table <page | head -n 4)" \
        $'Form|µops|Throughput|measured|Latency|\nadd|p01|0.50|0.52|1.0|\nadd_m|p01 p23|0.50|0.50|6.0|\ndiv|10*p0|10.00|10.00|13.0|'
    assert_equal "$(rows sets <page | tail -n +2 | xargs)" "Mixes|2|4| Median spread|–|2.50%| 95th percentile|–|3.85%|\
 Disturbed|–|25.00%| Error|1.92%|6.25%| Error if undisturbed|–|0.00%|"
    assert_equal "$(rows misses <page | sed -n 2p)" 'add div disturbed|+25.0%|8.00|10.00|–|p0|'
    [[ $(<page) != *'also training mixes'* ]]
    assert_contains "$(pm-report --training heldout mapping heldout)" 'flatter the score: 4.'
}

test_simulated_cycles_are_never_called_measured() {
    make_tables
    sed '1s/$/\tsource/; 2,$s/$/\tsimulated by x/' heldout >simulated
    sed '2s/simulated by x/measured/' simulated >partly
    pm-report mapping simulated >page
    assert_contains "$(<page)" 'error against simulated cycles'
    assert_equal "$(sed '/<style>/,/<\/style>/d' page | grep -ci measured)" 0
    assert_contains "$(pm-report --plot heatmap mapping simulated)" '>simulated cycles<'
    assert_contains "$(pm-report mapping partly)" 'error against partly simulated cycles'
    assert_contains "$(pm-report mapping heldout)" 'error against given cycles'
    assert_fails 1 "a table says 'simulated by x'" pm-report --source measured mapping partly
    assert_fails 1 "a table says 'simulated by x'" pm-report --source recorded --training simulated mapping heldout
    assert_fails 2 'must begin with' pm-report --source 'my laptop' mapping heldout
}

test_names_stay_text_and_nothing_is_fetched() {
    make_tables
    sed -i "1s/peer/<b>/" heldout
    pm-report --cpu "$ODD"$'\x01\xff' --source "measured $ODD" mapping heldout >page
    assert_contains "$(<page)" '<h1>&lt;b&gt;&amp;amp;&quot;&#39;&lt;/script&gt;&lt;img/src=x&gt;{{cpu}}&#xFFFD;&#xFFFD;</h1>'
    assert_equal "$(grep -cE '<img|<b>[&<:]|<link|url\(|@import| src=|href="[^#]' page)" 0
    assert_equal "$(grep -c '</script>' page)" 1
}

test_odd_tables() {
    make_tables
    tsv 'form|uops' 'nop|-' >nothing
    tsv 'mix|cycles|peer' 'nop|0.001|-3' '1000*nop|1e9|1e12' 'other|1|1' >extreme
    pm-report nothing extreme 2>errors >page
    assert_contains "$(<errors)" 'not scored: 1'
    assert_equal "$(grep -cE '[^a-zA-Z](nan|inf)[^a-z]' page)" 0
    assert_fails 1 'every held-out mix' pm-report nothing heldout -o out.html
    assert_fails 1 'no spread' pm-report --plot spread mapping training -o out.html
    assert_fails 1 'no forms' pm-report - heldout <<<$'form\tuops'
    assert_fails 2 'only one' pm-report -
    [[ ! -e out.html ]]
}

test_plots_stand_alone_as_xml() {
    need_program xmllint
    make_tables
    sed -i "1s/peer/<b>\&/" heldout
    for plot in heatmap lengths ports spread; do
        pm-report --plot $plot --training training mapping heldout -o $plot.svg
        assert_equal "$(xmllint --xpath 'namespace-uri(/*)' $plot.svg)" http://www.w3.org/2000/svg
    done
    assert_contains "$(xmllint --xpath 'string(/*)' ports.svg)" "$ODD"
    assert_contains "$(xmllint --xpath 'string(/*)' lengths.svg)" '<b>&: 100.00'
    assert_equal "$(grep -o '<title>[0-9]*' heatmap.svg | awk -F'>' '{ n += $2 } END { print n }')" 7
    assert_equal "$(grep -o '<title>[0-9]*' spread.svg | cut -d'>' -f2 | xargs)" '0 0 0 0 0 1 3 0 0'
}

test_search_and_sort_in_a_browser() {
    need_program chromium
    make_tables
    { pm-report mapping heldout && echo '<script>' && cat "$ROOT/tests/support/report-driver.js" && echo '</script>'; } >page.html
    for width in 1200 500; do
        browse $width page.html | sed -n '/<pre id="seen">/,/<\/pre>/{//!p}' | sed 's/&lt;/</g; s/&gt;/>/g; s/&amp;/\&/g; s/ $//' >seen
        diff - seen <<SEEN
search 'ADD': add add_m
search 'p01': add add_m
search 'add p23': add_m
search '<b>': $ODD
search '([':
count: 0 of 4 forms
click p23: add_m
search '': add add_m div $ODD
sort Throughput: $ODD add add_m div
sort Latency: add add_m div $ODD
sort Latency: div add_m add $ODD
sort µops: add $ODD add_m div
injected: 0
too wide: false
SEEN
    done
}

run_tests
