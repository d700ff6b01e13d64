# shellcheck shell=bash
# Bash completion for the pmkit tools. Options and their choices come from each tool's --help.

_pmkit() {
    local word=$2 option=$3 options argument
    # Bash splits --option=value into three words.
    [[ $word != = ]] || word=
    [[ $option != = ]] || option=${COMP_WORDS[COMP_CWORD - 2]}
    options=$("${1/#\~/$HOME}" --help 2>/dev/null |
        sed -nE '/^options:/,/^$/ s/^  (-., )?(--[^ ]+( [^ ]+)?).*/\2/p')
    argument=$(awk -v option="$option" '$1 == option { print $2 }' <<<"$options")
    COMPREPLY=()
    if [[ $argument == *'|'* ]]; then
        mapfile -t COMPREPLY < <(compgen -W "${argument//|/ }" -- "$word")
    elif [[ -z $argument && $word == -* ]]; then
        mapfile -t COMPREPLY < <(compgen -W "$(cut -d' ' -f1 <<<"$options")" -- "$word")
    fi
}

complete -o default -F _pmkit pm-analyze pm-cache pm-compare pm-congruence pm-emit pm-evolve \
    pm-export pm-forms pm-genexp pm-import pm-report pm-run pm-score pm-sim
