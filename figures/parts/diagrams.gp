# Pens for Feynman diagrams, in page coordinates. A "v" line is wavy, and a "φ" line straight.
INK = "nohead linecolor 'black' linewidth 1.1"
WAVE_POINTS = 48
swing(field, s) = field eq "v" ? 0.07*sin(6*pi*s) : 0
point(field, x, y, dx, dy, s) = sprintf("%f, %f", \
    x + s*dx - swing(field, s)*dy/sqrt(dx**2 + dy**2), \
    y + s*dy + swing(field, s)*dx/sqrt(dx**2 + dy**2))
stroke(field, x, y, dx, dy, k, n) = k == n ? "" : sprintf("set arrow from %s to %s %s; ", \
    point(field, x, y, dx, dy, 1.0*k/n), point(field, x, y, dx, dy, (k + 1.0)/n), INK) \
    . stroke(field, x, y, dx, dy, k + 1, n)
leg(field, x, y, dx, dy) = stroke(field, x, y, dx, dy, 0, field eq "v" ? WAVE_POINTS : 1)

# Time runs from right to left: from the source at (x, y) to the response at (x + dx, y + dy).
propagator(response, source, x, y, dx, dy) = leg(source, x, y, dx/2.0, dy/2.0) \
    . leg(response, x + dx/2.0, y + dy/2.0, dx/2.0, dy/2.0)

# The initial vertex is hollow.
vertex(kind, x, y) = sprintf("set object circle at %f, %f radius 0.09 front linewidth 1.1 \
    fillcolor '%s' fillstyle solid border linecolor 'black'; ", \
    x, y, kind eq "initial" ? "white" : "black")
note(text, x, y) = sprintf("set label '%s' at %f, %f center; ", text, x, y)

canvas = "set margins 0, 0, 0, 0; unset border; unset tics; unset xlabel; unset ylabel; \
    plot [0:PAGE_WIDTH] [0:PAGE_HEIGHT] -1 notitle; " . AXES
letter(text, x, y) = note("{/:Bold " . text . "}", x, y)
