# The tree diagrams of a covariance, and each one's share of the drive's variance.
load "figures/parts/diagrams.gp"
eval page(12.2)

do for [p = 0:1] {
    field = word("v φ", p + 1)
    eval letter("ab"[p + 1:p + 1], 0.3 + 8.6*p, 11.8)
    eval note(word("drive rate", p + 1), 4.2 + 8.6*p, 11.8)
    do for [k = 1:3] {
        x = 0.4 + 2.6*k + 8.6*p - 0.3
        eval propagator(field, word("φ v φ", k), x, 10.6, -1.8, 0.7)
        eval propagator(field, word("φ φ v", k), x, 10.6, -1.8, -0.7)
        eval vertex(k == 1 ? "initial" : "", x, 10.6)
        eval note(word("initial 'spike 1' 'spike 2'", k), x - 0.9, 9.4)
    }
}
eval canvas

do for [p = 0:1] {
    name = word("in_space in_time", p + 1)
    axis = word("z t", p + 1)
    shares = table("ring-theory/diagrams/" . name)
    eval panel("cd"[p + 1:p + 1], 1.7 + 8.5*p, 4.6, 6.5, 3.6)
    set xlabel ""
    if (!p) { set xrange [0:1] }
    set ytics 0.02
    set ylabel "share of " . VARIANCE
    set key center right
    plot shares using (column(axis)):"spike_first" with lines title p ? "" : "spike 1", \
        "" using (column(axis)):"spike_second" every 2 with points title p ? "" : "spike 2", \
        "" using (column(axis)):"initial" with lines title p ? "" : "initial"

    eval panel("ef"[p + 1:p + 1], 1.7 + 8.5*p, 1.0, 6.5, 2.4)
    set xlabel p ? T : Z
    set ylabel VARIANCE
    if (!p) { set xrange [0:1] }
    set yrange [0:*]
    set ytics 0.01
    set key bottom center horizontal
    plot table("ring-theory/" . name) using (column(axis)):"theory" \
            with lines linecolor "black" title p ? "" : "total", \
        shares using (column(axis)):(column("spike_first") + column("spike_second") \
            + column("initial")) every (p ? 1 : 3) with points linetype 4 title p ? "" : "sum of the three"
}
