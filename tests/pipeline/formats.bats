#!/usr/bin/env bats
# Stored files outlive the release that wrote them.
load helpers

@test "an ensemble stored in each released format gives its table" {
    for kept in "$ROOT"/tests/formats/*/; do
        rm -rf out
        theta-meanfield "$kept/params.json" -o out
        cp "$kept"/blocks-*.h5 out
        for stage in estimate propagate covariance report; do
            "theta-$stage" "$kept/params.json" -o out
        done
        theta-compare out/pairs.tsv --reference "$kept/pairs.tsv" --tolerance 1e-6
    done
}

@test "a file of a later format is refused by name" {
    params >my.json
    theta-meanfield my.json -o out
    [ "$(head -n 1 out/meanfield.h5 | cut -d ' ' -f 1-3)" = "thetafield meanfield 1" ]
    sed -i '1s/meanfield 1/meanfield 9/' out/meanfield.h5
    run -2 theta-propagate my.json -o out
    said meanfield.h5 "format 9"
}
