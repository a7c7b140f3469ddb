# The propagators and vertices, and a slice of each propagator that the covariance needs.
load "figures/parts/diagrams.gp"
eval page(13.6)

eval letter("a", 0.3, 13.0)
do for [k = 0:3] {
    response = word("v φ", k/2 + 1)
    source = word("v φ", k%2 + 1)
    x = 2.7 + 2.8*(k%2)
    y = 12.4 - 1.4*(k/2)
    eval propagator(response, source, x, y, -2.0, 0)
    eval note(sprintf("Δ@_{/:Italic %s}^{/:Italic %s}", response, source), x - 1, y - 0.55)
}

eval letter("b", 6.6, 13.0)
y = 11.9
eval leg("φ", 7.9, y, -0.9, 0) . leg("v", 7.9, y, 0.8, 0.6) . leg("φ", 7.9, y, 0.8, -0.6)
eval vertex("", 7.9, y) . note("∂_θ (1 + cos θ)", 7.9, y - 1.3)
eval leg("φ", 10.7, y, -0.8, 0.6) . leg("φ", 10.7, y, -0.8, -0.6)
eval vertex("initial", 10.7, y) . note("ρ^0 ρ^0 / " . N, 10.3, y - 1.3)
eval leg("v", 13.1, y, -0.8, 0.6) . leg("φ", 13.1, y, -0.8, -0.6)
eval vertex("", 13.1, y) . note("−2β {/:Italic w} ρ(π) / " . N, 12.7, y - 1.3)
eval leg("v", 15.4, y, -0.8, 0.6) . leg("φ", 15.4, y, -0.8, -0.6) . leg("φ", 15.4, y, 0.9, 0)
eval vertex("", 15.4, y) . note("−2β {/:Italic w} / " . N, 15.4, y - 1.3)
eval canvas

slices = table("ring-theory/diagrams/propagators")
places = values(slices, "z")
array COLUMN[6] = ["delta_vv", "delta_vphi", "U", "r_v", "r_phi", "r"]
array SYMBOL[6] = ["Δ@_{/:Italic v}^{/:Italic v}", "Δ@_{/:Italic v}^{/:Italic φ}", "{/:Italic U}", \
    "{/:Italic r}^{/:Italic v}", "{/:Italic r}^{/:Italic φ}", "{/:Italic r}"]
do for [p = 1:6] {
    eval panel("cdefgh"[p:p], 1.6 + 5.6*((p - 1)%3), p <= 3 ? 6.0 : 1.0, 3.9, 3.4)
    set xlabel T . " − " . T . "′"
    set xtics 2
    set ylabel SYMBOL[p]
    set ytics real(word("0.02 0.4 0.2 0.02 0.2 0.2", p))
    set key center right
    plot for [k = 1:words(places)] rows(slices, "z", word(places, k)) using "t":(column(COLUMN[p])) \
        with lines title p == 3 ? Z . " = " . word(places, k) : ""
}
