# shellcheck shell=bash disable=SC2154 # `stage` sets `unfinished` and `parts`
# Lists of forms in recipes.

as_forms() {
    case $1 in
    *.insn) pm-import -- "$1" ;;
    *) pm-forms -- "$1" ;;
    esac
}

# forms_in MEASUREMENTS prints a table of just the names.
forms_in() {
    echo form
    column mix "$1" | tr ' ' '\n' | sed 's/^[0-9][0-9]*\*//' | sort -u
}

# forms_measured FORMS SINGLETONS
forms_measured() {
    (($(count_rows "$2"))) || fail 'none of the forms could be measured'
    rows_of in <(column mix "$2") "$1"
}

# forms_of MAPPING prints the definitions of its forms. A mapping of release 0.1.0 has only their
# names, which are looked up in the lists beside it, and then in our own.
forms_of() {
    local folder list lists=()
    if has_column instruction "$1"; then
        pm-forms -- "$1"
        return
    fi
    folder=$(dirname -- "$1")
    for list in "$folder"/{forms,added}.tsv; do
        if [[ -f $list ]] && has_column instruction "$list"; then lists+=("$list"); fi
    done
    join_forms "${lists[@]}" <(pm-forms --builtin "$PMKIT_CPU_ARCH") | rows_of in <(column form "$1") -
}

# listed_forms LIST [PINNED_MAPPING]. Alone, a few new forms would not show which of the known ports
# they use, so some of the pinned forms are measured with them.
listed_forms() {
    as_forms "$1" >"$unfinished.listed"
    if (($# == 1)); then
        cat "$unfinished.listed"
        return
    fi
    forms_of "$2" >"$unfinished.known"
    read_table "$2" | rows_of in <(column form "$unfinished.known") - |
        awk -f "$parts/partners.awk" >"$unfinished.partners"
    rows_of in "$unfinished.partners" "$unfinished.known" | join_forms "$unfinished.listed" -
}

# new_forms MAPPING prints the forms of PMKIT_ADD, a file or assembly text, that the mapping lacks.
new_forms() {
    if [[ -e $PMKIT_ADD ]]; then
        as_forms "$PMKIT_ADD"
    elif [[ $PMKIT_ADD =~ ^[^[:space:]]*[./][^[:space:]]*$ ]]; then
        fail "ADD: '$PMKIT_ADD' does not exist"
    else
        pm-forms - <<<"${PMKIT_ADD//;/$'\n'}"
    fi >"$unfinished.given"
    rows_of in <(column form "$1") "$unfinished.given" | column form - |
        sed 's/.*/pmkit: & is in the mapping already/' >&2
    rows_of out <(column form "$1") "$unfinished.given"
}

# with_new_rows MAPPING NEW_FORMS FITTED prints the mapping as it is, and then FITTED's rows for the
# new forms. It gains a column only if a new form needs that to be simulated.
with_new_rows() {
    if (($(count_rows "$2") == 0)); then
        read_table "$1"
        return
    fi
    read_table "$3" | rows_of in <(column form "$2") - >"$unfinished.rows"
    (($(count_rows "$unfinished.rows"))) || fail 'none of the new forms could be measured on this CPU'
    awk -f "$parts/append-rows.awk" "$unfinished.rows" <(read_table "$1")
    paste <(column form "$unfinished.rows") <(column uops "$unfinished.rows") | sed 's/^/added      /' >&2
}
