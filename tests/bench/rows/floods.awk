# Reads rows (form, µops, slots, cycles alone) and then the forms to check. Writes a flood for each
# of those beside a blocker of each port set, with the count that its row predicts, and each
# blocker alone. The floods have 5 copies a port, or a multiple, which the pipeline's never do.

function within(uops, set,    terms, i, parts, count) {
    for (i = split(uops, terms, "+"); i > 0; i--)
        if (split(terms[i], parts, "\\*p") == 2 && parts[2] ~ "^[" set "]+$")
            count += parts[1]
    return count + 0
}

NR == FNR {
    uops[$1] = $2; slots[$1] = $3; alone[$1] = $4
    set = substr($2, 4)
    if ($2 ~ /^1\*p[0-9A-V]+$/ && $3 == 1 && $4 * length(set) < 1.03 && !(set in blocker))
        blocker[set] = $1
    next
}

FNR == 1 { OFS = "\t"; print "mix", "form", "control", "copies", "count", "ports", "alone" }

{
    for (set in blocker) {
        for (cycles = 5; cycles < 2.5 * alone[$1] || (cycles * length(set) + slots[$1]) / width > cycles; cycles *= 2)
            if (cycles > 500)
                break
        copies = cycles * length(set)
        control = copies "*" blocker[set]
        if (blocker[set] == $1 || cycles > 500)
            continue
        print control " " $1, $1, control, copies, within(uops[$1], set), set, alone[$1]
        if (!seen[control]++)
            print control, "-", control, copies, 0, set, 0
    }
}
