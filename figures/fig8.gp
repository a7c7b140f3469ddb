# The mean and the variance of the ring's firing rate, in time and in space.
count = 1
name(k) = "simulation"
eval page(12.4)
do for [p = 0:3] {
    eval panel("abcd"[p + 1:p + 1], 1.9 + 8.3*(p%2), p < 2 ? 7.1 : 1.0, 6.5, 4.6)
    shown = word("mean_in_time mean_in_space variance_in_time variance_in_space", p + 1)
    source(k) = table("ring-rate/" . shown)
    position(k) = column(p%2 ? "z" : "t")
    if (p%2) { set xrange [0:1] } else { set xrange [0:*] }
    if (p%2) { set ytics p == 1 ? 0.1 : 5 }
    if (p == 1) { set key bottom center } else { unset key }
    abscissa = p%2 ? Z : T
    ordinate = p < 2 ? "mean rate" : N . " Var(rate)"
    call "figures/parts/compare.gp" abscissa ordinate
}
