#!/usr/bin/env bash
# `pm-emit --layouts 8 | pm-run` on 10,000 random mixes of this CPU, side by side with release 0.1.0.
# Both get the release's list of forms and an empty cache. It needs a quiet machine.
set -euo pipefail
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"
# shellcheck source=tests/support/search.sh
source "$ROOT/tests/support/search.sh"
# shellcheck source=tests/support/release.sh
source "$ROOT/tests/support/release.sh"
# shellcheck source=tests/support/timing.sh
source "$ROOT/tests/support/timing.sh"
release=$(release_folder)/build/bin
enter_scratch_directory

# measure NAME FOLDER
measure() {
    # shellcheck disable=SC2016 # the inner shell expands these
    timed bash -o pipefail -c '"$2/pm-emit" --layouts 8 forms.tsv mixes.tsv |
        "$2/pm-run" --cache "$1.db" -o "$1.tsv"' - "$@"
    # shellcheck disable=SC2154 # timed sets these
    echo "$1: $wall s, $cpu s of CPU, $mebibytes MiB, $(disturbed_percent "$1.tsv") % disturbed"
}

"$release/pm-forms" --builtin host --features host -o forms.tsv 2>/dev/null
pm-genexp --random 10000 --length 5 forms.tsv -o mixes.tsv
measure release "$release"
release_wall=$wall
measure ours "$BUILD/bin"
read -r difference bias < <(differences release.tsv ours.tsv)

target 'times as fast (aim 8)' "$(awk "BEGIN { printf \"%.1f\", $release_wall / $wall }")" '>=' 3
target 'MiB of the largest process' "$mebibytes" '<=' 500
target 'mean difference, %' "$difference" '<=' 1.2
target "mean bias, % (ours less the release's: $bias)" "${bias#-}" '<' 0.5
((missed == 0))
