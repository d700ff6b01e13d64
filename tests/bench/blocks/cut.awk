# Reads `objdump -d --wide` twice, and prints each distinct basic block of 12 bytes or more as a row:
# a pseudo-random rank, its address, and its instructions with ";" between them. A block starts at a
# branch target or after a transfer of control, and is printed without the transfer that ends it.
BEGIN { FS = OFS = "\t" }

function end_block() {
    if (bytes >= 12 && works && !invalid && !seen[text]++) {
        rank = (rank * 48271 + 1) % 2147483647
        print rank, start, text
    }
    text = ""
    bytes = works = invalid = 0
}

NF < 3 { if (NR > FNR && />:$/) end_block(); next }

{
    address = $1
    gsub(/[ :]/, "", address)
    transfers = $3 ~ /^((bnd|notrack|repz|addr32|data16|rex\.W) +)*(j[a-z]+|call|ret|loop[a-z]*|ud2|hlt|int3)( |$)/
}

NR == FNR {
    if (transfers && match($3, / [0-9a-f]+ </)) is_target[substr($3, RSTART + 1, RLENGTH - 3)]
    next
}

{
    if (transfers || address in is_target) end_block()
    padding = $3 ~ /nop|^xchg +%ax,%ax/
    if (transfers || (padding && !bytes)) next
    instruction = $3
    # An offset from rip would name another variable in each copy of the block.
    if (match(instruction, /# [0-9a-f]+/))
        sub(/-?0x[0-9a-f]+\(%rip\)/, "data+0x" substr(instruction, RSTART + 2, RLENGTH - 2) "(%rip)", instruction)
    sub(/ *#.*/, "", instruction)
    sub(/^(data16 )*cs /, "", instruction)
    gsub(/  +/, " ", instruction)
    if (!bytes) start = address
    text = text (bytes ? ";" : "") instruction
    bytes += split($2, unused, " ")
    works = works || !padding
    invalid = invalid || instruction ~ /\(bad\)|^\.byte/
}
