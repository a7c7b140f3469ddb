# The heading of some tables, and their rows in which the column `name` has `value`.
# With no value: the column's different values, in order of appearance.
BEGIN { FS = "\t" }
FNR == 1 {
    for (k = 1; k <= NF; k++)
        if ($k == name)
            column = k
    if (NR == 1 && value != "")
        print
    next
}
value == "" && !seen[$column]++ { printf "%s ", $column }
value != "" && $column == value + 0
