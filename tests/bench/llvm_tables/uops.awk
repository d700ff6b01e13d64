# Reads the output of form-examples, and then llvm-mca's instruction tables for those examples.
# Writes them as a mapping. llvm-mca spreads each µop evenly over its ports and prints only the sum,
# so a row is the fewest µops with that sum, on port sets that some row shows alone. Dividers are no
# ports. A row that no such µops explain gets a port of its own, and so matches nothing.

function abs(x) { return x < 0 ? -x : x }

function take(set, count,    i) {
    for (i = 1; i <= length(set); i++)
        left[substr(set, i, 1)] -= count / length(set)
}

function search(kind, uops, text,    port, count, is_done) {
    is_done = 1
    for (port in left) {
        if (left[port] < -0.03)
            return 0
        is_done = is_done && left[port] < 0.03
    }
    if (is_done && uops < fewest) {
        fewest = uops
        best = text
    }
    for (count = 0; !is_done && kind <= kind_count; count++) {
        if (!search(kind + 1, uops + count, count ? text "+" count "*p" kinds[kind] : text))
            break
        take(kinds[kind], 1)
    }
    take(kinds[kind], -count)
    return 1
}

NR == FNR { forms[++form_count] = $1; next }
/^\[1\] +\[2\]/ { section = "slots"; next }
/^\[[0-9.]+\] +- / { is_port[++unit_count] = $3 !~ /Divider/; next }
/^Resource pressure by instruction/ { section = "pressure"; getline; next }
!NF { section = "" }
section == "slots" { slots[++slot_count] = $1 }

section == "pressure" {
    row++
    set = ""; is_even = 1; first = 0
    for (unit = 1; unit <= unit_count; unit++) {
        if (!is_port[unit] || $unit == "-")
            continue
        port = substr("0123456789ABCDEFGHIJKLMNOPQRSTU", unit, 1)
        pressure[row, port] = $unit
        ports[port]
        set = set port
        first = first ? first : $unit
        is_even = is_even && abs($unit - first) < 0.015
    }
    if (set != "" && is_even && (abs(first * length(set) - 1) < 0.03 || length(set) == 1) && !known[set]++)
        kinds[++kind_count] = set
}

END {
    OFS = "\t"
    # Store addresses and data never occur alone.
    for (row = 1; row <= form_count; row++) {
        set = ""
        for (unit = 1; unit <= unit_count; unit++) {
            port = substr("0123456789ABCDEFGHIJKLMNOPQRSTU", unit, 1)
            if (pressure[row, port] == 1 && !known[port]++)
                kinds[++kind_count] = port
            if (pressure[row, port] == 0.33)
                set = set port
        }
        if (length(set) == 3 && !known[set]++)
            kinds[++kind_count] = set
    }
    print "form", "uops", "slots", "width"
    for (row = 1; row <= form_count; row++) {
        for (port in ports)
            left[port] = pressure[row, port] + 0
        fewest = 1e9; best = "+1*pV"
        search(1, 0, "")
        print forms[row], best == "" ? "-" : substr(best, 2), slots[row], width
    }
}
