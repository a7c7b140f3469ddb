# The variance of the ring's drive in space and time.
variance = table("ring/variance_map")
sizes = values(variance, "neurons")
across(row) = column("t")
up(row) = column("z")
across_tic = 2
eval page(10.8)
do for [p = 1:2] {
    map = rows(variance, "neurons", word(sizes, p))
    letters = word("abc def", p)
    level = word("6.3 1.0", p)
    size_note = ", " . N . " = " . word(sizes, p)
    call "figures/parts/maps.gp" letters level T Z VARIANCE size_note
}
