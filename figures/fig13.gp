# The variance of the rate as the article prints it, and as corrected.
# With S = R/(c Δt), the printed form is S + 4 (corrected − S): its bracket is 4 times too large.
setting(key) = real(reported("errata-rate", ".parameters.observables.variance." . key))
window = setting("window")
share = setting("width")/real(reported("errata-rate", ".parameters.network.length"))
both = sprintf("< cut -f4 %s | sed 1s/theory/rate/ | paste %s -", \
    table("errata-rate/mean"), table("errata-rate/variance"))
printed(row) = 4*column("theory") - 3*column("rate")/(share*window)

eval page(7.4)
eval panel("", 3.5, 1.0, 10, 6.0)
set xrange [0:1]
set yrange [0:4]
set format x ""
set key at graph 0.5, 0.42 center
eval frame(LEFT, BOTTOM + 1.6, WIDTH, HEIGHT - 1.6)
plot both using "z":(printed(0)) with lines linetype 2 dashtype 2 title "as printed"
eval frame(LEFT, BOTTOM - 1.6, WIDTH, HEIGHT + 1.6)

count = 1
source(k) = both
name(k) = "simulation"
position(k) = column("z")
set key at graph 0.5, 0.55 center
ordinate = N . " Var(rate)"
call "figures/parts/compare.gp" Z ordinate
