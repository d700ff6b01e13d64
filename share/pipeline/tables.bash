# shellcheck shell=bash
# Reading and joining tables in recipes. Only as_tables accepts tables as people save them.

# read_table FILE. BusyBox's gzip does not pass plain text through.
read_table() {
    if [[ $1 == *.gz ]]; then gzip -cd <"$1"; else cat -- "$1"; fi
}

# column NAME FILE
column() {
    read_table "$2" | awk -F'\t' -v name="$1" '
        NR == 1 { for (i = 1; i <= NF; i++) if (tolower($i) == name) at = i; next }
        at { print $at }'
}

# has_column NAME FILE
has_column() {
    local header
    IFS= read -r header < <(read_table "$2" 2>/dev/null) || true
    [[ $'\t'${header,,}$'\t' == *$'\t'"$1"$'\t'* ]]
}

count_rows() {
    read_table "$1" | awk 'END { print NR - 1 }'
}

# as_tables FILE... prints tables of mixes or PMEvo's experiment lists, one after the other.
as_tables() {
    local file
    for file; do
        case $file in
        *.json | *.json.gz) pm-import -- "$file" ;;
        *) pm-genexp --select -- "$file" ;;
        esac
    done
}

# join_forms FILE... prints the first row of each form, under the columns of all the tables.
join_forms() {
    awk -F'\t' -v OFS='\t' '
        FNR == 1 { for (i = 1; i <= NF; i++) {
                       name[i] = $i
                       if ($i == "form") key = i
                       if (!($i in known)) { known[$i]; header[++columns] = $i } }
                   next }
        !seen[$key]++ { rows++; for (i = 1; i <= NF; i++) cell[rows, name[i]] = $i }
        END { for (r = 0; r <= rows; r++) for (c = 1; c <= columns; c++)
                  printf "%s%s", (!r ? header[c] : (r, header[c]) in cell ? cell[r, header[c]] : "-"),
                      (c < columns ? OFS : ORS) }' "$@"
}

# rows_of in|out NAMES TABLE prints the header, and the rows whose form is in or out of the names.
rows_of() {
    awk -F'\t' -v wanted="$1" '
        FILENAME == ARGV[1] { names[$0]; next }
        FNR == 1 { for (i = 1; i <= NF; i++) if ($i == "form") key = i; print; next }
        ($key in names) == (wanted == "in")' "$2" "$3"
}

# A filter that fails on a table without measurements.
need_cycles() {
    local header
    IFS= read -r header
    [[ $'\t'${header,,}$'\t' == *$'\tcycles\t'* ]] ||
        fail "the held-out mixes have no column 'cycles', and a recorded CPU cannot be measured"
    echo "$header"
    cat
}
