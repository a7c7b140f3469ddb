# Least squares for log(error) against log(N) in local_average.tsv: the exponent, its standard
# error and the factor.
NR > 1 {
    x = log($1); y = log($5)
    n++; sx += x; sy += y; sxx += x * x; sxy += x * y; syy += y * y
}
END {
    sxx -= sx * sx / n; sxy -= sx * sy / n; syy -= sy * sy / n
    slope = sxy / sxx
    print slope, sqrt((syy - slope * sxy) / (n - 2) / sxx), exp((sy - slope * sx) / n)
}
