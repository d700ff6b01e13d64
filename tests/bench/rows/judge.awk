# Reads the floods from floods.awk and then their measurements. A count matters if it lies within
# 0.2 of a whole number. Writes each form, whether its row agrees with all those counts, whether they
# contradict any port mapping, and the counts that the row does not agree with.

BEGIN { FS = OFS = "\t" }

function canonical(mix,    terms) {
    return split(mix, terms, " ") == 2 && terms[2] < terms[1] ? terms[2] " " terms[1] : mix
}

function shares(a, b) { return a ~ "[" b "]" }
function is_inside(a, b) { return a ~ "^[" b "]+$" }

# The µops on a port set must fit in the form's time alone, and be at least those on two disjoint
# sets inside it.
function is_contradictory(form,    outer, a, b) {
    for (outer in sets) {
        if (!((form, outer) in counts))
            continue
        if (counts[form, outer] > 1.05 * alone[form] * length(outer))
            return 1
        for (a in sets)
            for (b in sets)
                if ((form, a) in counts && (form, b) in counts && is_inside(a b, outer) &&
                    counts[form, a] + (shares(a, b) ? 0 : counts[form, b]) > counts[form, outer])
                    return 1
    }
    return 0
}

FNR == 1 { next }
NR == FNR { floods[canonical($1)] = $0; next }
!$5 { cycles[canonical($1)] = $2 }

END {
    for (mix in floods) {
        split(floods[mix], flood)
        if (flood[2] == "-" || !(mix in cycles) || !(flood[3] in cycles))
            continue
        count = (cycles[mix] / cycles[flood[3]] - 1) * flood[4]
        whole = int(count + 0.5)
        if (count < whole - 0.2 || count > whole + 0.2)
            continue
        sets[flood[6]]
        counts[flood[2], flood[6]] = whole
        alone[flood[2]] = flood[7]
        if (whole != flood[5])
            wrong[flood[2]] = wrong[flood[2]] sprintf("%.2f beside %s, not %d; ", count, flood[3], flood[5])
    }
    for (form in alone)
        print form, !(form in wrong), is_contradictory(form), form in wrong ? wrong[form] : "-"
}
