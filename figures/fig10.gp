# The bump's variance in the continuum, and on lattices near its edge.
continuum = table("edge-continuum/variance")
lattices = table("edge-lattices/variance")
places = values(lattices, "z")
eval page(7.8)

eval panel("a", 1.4, 1.0, 6.4, 6.1)
count = 1
source(k) = continuum
name(k) = N . " = " . word(values(continuum, "neurons"), 1)
position(k) = column("z")
set xrange [0:1]
set yrange [0:*]
set key bottom center
call "figures/parts/compare.gp" Z VARIANCE

eval panel("b", 9.4, 1.0, 7.1, 6.1)
set ylabel VARIANCE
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
