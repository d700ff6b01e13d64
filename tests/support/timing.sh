# shellcheck shell=bash
# For tests and benchmarks of measuring.

# differences A B compares the undisturbed cycles of two measurement tables. It prints the mean of
# their absolute differences and the mean by which B is higher, both in percent.
differences() {
    awk -F'\t' '
        FNR == 1 || $5 { next }
        NR == FNR { first[$1] = $2; next }
        $1 in first {
            difference = 200 * ($2 - first[$1]) / ($2 + first[$1])
            bias += difference
            sum += difference < 0 ? -difference : difference
            compared++
        }
        END { if (!compared) exit 1; printf "%.2f %.2f\n", sum / compared, bias / compared }' "$1" "$2"
}

# disturbed_percent [MEASUREMENTS]
disturbed_percent() {
    cells disturbed "${1:--}" | awk '{ sum += $1 } END { printf "%.2f\n", 100 * sum / NR }'
}

# errors_from MAPPING MEASUREMENTS prints the mean and the largest error of the undisturbed values,
# in percent.
errors_from() {
    paste <(cells cycles "$2") <(cells disturbed "$2") <(pm-sim "$1" "$2" | cells predicted) | awk '
        !$2 {
            error = 100 * ($1 > $3 ? $1 - $3 : $3 - $1) / $3
            sum += error
            compared++
            if (error > most) most = error
        }
        END { if (!compared) exit 1; printf "%.2f %.2f\n", sum / compared, most }'
}

# simulated_seconds LOG adds up what pm-run's messages say of simulated time.
simulated_seconds() {
    sed -n 's/.*took \([0-9.]*\) simulated seconds.*/\1/p' "$1" | awk '{ sum += $1 } END { print sum }'
}
