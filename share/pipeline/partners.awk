# Reads a mapping, and prints the forms beside which new ones are measured: for each port set and each
# resource, the two forms that use it and least else. Of equals, those that the mapping's witnesses
# name most often come first, since they served as blockers, and then those with the least error.
BEGIN { FS = "\t"; PER_LIMIT = 2 }

function cell(name) { return (name in at) && $at[name] != "-" ? $at[name] : "" }

function is_better(a, b) {
    if (load[a] != load[b]) return load[a] < load[b]
    if (mentions[form[a]] != mentions[form[b]]) return mentions[form[a]] > mentions[form[b]]
    return error[a] < error[b]
}

NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
{
    form[NR] = cell("form")
    error[NR] = cell("error") + 0
    count = split(cell("uops") "+" cell("resources"), terms, "+")
    for (i = 1; i <= count; i++) {
        limit = terms[i]
        if (limit == "") continue
        load[NR] += sub(/.*\*/, "", limit) ? terms[i] + 0 : 1
        users[limit] = users[limit] " " NR
    }
    count = split(cell("witness"), words, /[ ;=*]/)
    for (i = 1; i <= count; i++) mentions[words[i]]++
}

END {
    for (limit in users) {
        count = split(users[limit], rows, " ")
        for (round = 1; round <= PER_LIMIT && round <= count; round++) {
            best = round
            for (i = round + 1; i <= count; i++) if (is_better(rows[i], rows[best])) best = i
            print form[rows[best]]
            rows[best] = rows[round]
        }
    }
}
