# Scores both tools on the rows of results.tsv, by library and in all. The status is 0 if the targets
# are met.
BEGIN { FS = "\t" }

function add(group, tool, predicted,    error) {
    error = 100 * (predicted > $3 ? predicted - $3 : $3 - predicted) / $3
    sum[group, tool] += error
    near[group, tool] += error <= 10
    tenths[group, tool, int(error * 10 + 0.5)]++
}

function tally(group) {
    if (!count[group]++) order[++groups] = group
    add(group, 1, $4)
    add(group, 2, $5)
}

function median(group, tool,    tenth, below) {
    for (tenth = 0; (below += tenths[group, tool, tenth]) < count[group] / 2; tenth++) continue
    return tenth / 10
}

function figures(group, tool) {
    return sprintf("%6.1f %% %6.1f %% %6.1f %%", sum[group, tool] / count[group], median(group, tool),
        100 * near[group, tool] / count[group])
}

NR > 1 { tally("all"); tally($1) }

END {
    printf "\n%-12s %6s  %-26s    %s\n", "", "", "pm-analyze", "llvm-mca"
    columns = sprintf("%8s %8s %8s", "mean", "median", "in 10 %")
    printf "%-12s %6s  %s    %s\n", "library", "blocks", columns, columns
    for (i = 1; i <= groups; i++) {
        group = order[i % groups + 1]
        printf "%-12s %6d  %s    %s\n", group, count[group], figures(group, 1), figures(group, 2)
    }
    mean = sum["all", 1] / count["all"]
    share = 100 * near["all", 1] / count["all"]
    printf "\nblocks scored: %d (target: 2000)\n", count["all"]
    printf "mean error: %.1f %% (target: 10 %%, aim: 4 %%)\n", mean
    printf "within 10 %%: %.1f %% of the blocks (target: 75 %%, aim: 90 %%)\n", share
    exit count["all"] < 2000 || mean > 10 || share < 75
}
