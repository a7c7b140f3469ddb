# The bump's variance in the continuum, and on lattices near its edge.
continuum = table("edge-continuum/variance")
lattices = table("edge-lattices/variance")
places = values(lattices, "z")
eval page(6.4)

eval panel("a", 1.4, 1.0, 6.0, 4.7)
set xlabel Z
set xrange [0:1]
set yrange [0:*]
set ylabel VARIANCE
set key bottom center
plot for [k = 1:words(places)] rows(lattices, "z", word(places, k)) using "z":"theory" \
        with points title "lattices at " . Z . " = " . word(places, k), \
    continuum using "z":"theory" with lines linecolor "black" title "continuum"

eval panel("b", 9.0, 1.0, 7.6, 4.7)
array LIMIT[words(places)]
do for [k = 1:words(places)] {
    stats rows(continuum, "z", word(places, k)) using "theory" nooutput
    LIMIT[k] = STATS_mean
}
set logscale x
set xrange [100:10000]
set xlabel N
set key top right
plot for [k = 1:words(places)] LIMIT[k] linecolor "black" title k == 1 ? "continuum" : "", \
    for [k = 1:words(places)] rows(lattices, "z", word(places, k)) using "neurons":"theory" \
        with points linetype k pointsize 0.3 title Z . " = " . word(places, k)
