#!/usr/bin/env bash
# How well measurements of this CPU repeat: 4,000 random mixes of the full list, without a cache and
# with different layout seeds. The last run has a busy process on every other core.
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/search.sh
source "$ROOT/tests/support/search.sh"
# shellcheck source=tests/support/timing.sh
source "$ROOT/tests/support/timing.sh"
enter_scratch_directory

# measure SEED OPTION...
measure() {
    pm-emit --no-summary --seed "$@" forms.tsv mixes.tsv | pm-run -o "$1.tsv" 2>log
}

# compare TITLE SEED SEED TARGET
compare() {
    local difference
    read -r difference _ < <(differences "$2.tsv" "$3.tsv")
    target "$1; $(disturbed_percent "$3.tsv") % disturbed; mean difference, %" "$difference" '<=' "$4"
}

pm-forms --builtin host --features host -o forms.tsv 2>log
pm-genexp --random 4000 --length 5 forms.tsv -o mixes.tsv
measure 1
measure 2
compare "pm-emit's default" 1 2 1.5
measure 3 --steady --layouts 8
measure 4 --steady --layouts 8
compare "the pipeline's settings (aim 0.5)" 3 4 1

busy=()
for ((core = 1; core < $(nproc); core++)); do
    timeout 60 gzip -1 </dev/urandom >/dev/null &
    busy+=($!)
done
measure 5 --steady --layouts 8
((${#busy[@]} == 0)) || kill "${busy[@]}"
compare 'the same with other cores busy' 3 5 1.5
((missed == 0))
