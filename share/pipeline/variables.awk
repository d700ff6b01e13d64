# Reads help.txt and prints the variables of a run. Warns of each name in `given` that is no variable.

function least(a, b) { return a < b ? a : b }

# Levenshtein's distance, with a swap of neighbours as one edit.
function distance(a, b,    i, j, d) {
    for (i = 0; i <= length(a); i++)
        for (j = 0; j <= length(b); j++) {
            if (!i || !j) { d[i, j] = i + j; continue }
            d[i, j] = least(least(d[i - 1, j], d[i, j - 1]) + 1,
                            d[i - 1, j - 1] + (substr(a, i, 1) != substr(b, j, 1)))
            if (i > 1 && j > 1 && substr(a, i - 1, 2) == substr(b, j, 1) substr(b, j - 1, 1))
                d[i, j] = least(d[i, j], d[i - 2, j - 2] + 1)
        }
    return d[length(a), length(b)]
}

function advice(name,    i, d, best, fewest) {
    fewest = length(name) < 6 ? 2 : 3
    for (i = 1; i <= count; i++)
        if ((d = distance(toupper(name), toupper(names[i]))) < fewest) { fewest = d; best = names[i] }
    return best == "" ? "see 'make help'" : "did you mean " best "?"
}

/^[A-Z]/ { section = $0 }
section ~ /^Variables/ && /^  / {
    for (i = 1; i == 1 || is_list; i++) {
        is_list = sub(/,$/, "", $i)
        known[names[++count] = $i]
        if (section ~ /run$/) print $i
    }
}

END {
    for (n = split(given, words, " "); n > 0; n--)
        if (!(words[n] in known))
            print "pmkit: warning: there is no variable " words[n] " (" advice(words[n]) ")" | "cat >&2"
}
