#!/usr/bin/env bats
# Installed programs work without their source, and the tutorial works with them.
load ../pipeline/helpers

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

clone() {
    [ -e "$ROOT/.git" ] || skip "this is not a git checkout"
    git clone --quiet "$ROOT" "$1"
}

works_from() {
    mkdir "my project"
    cd "my project" || return
    "$1/bin/thetafield" init
    PATH=/usr/bin:/bin "$1/bin/thetafield" run my.json -o "first results" --max-samples 100
    [ -s "first results/variance.png" ]
    [ "$(jq -r .commit "first results/run.json")" = "$(git -C "$ROOT" rev-parse --short=12 HEAD)" ]
}

@test "installed from the tarball, with the source deleted" {
    clone checkout
    make -C checkout dist
    tar -xzf checkout/thetafield-*.tar.gz
    make -C thetafield-* -j"$(nproc)" install CFLAGS=-O0 PREFIX=/opt/theta DESTDIR="$PWD/staging area"
    rm -rf checkout thetafield-*
    works_from "$PWD/staging area/opt/theta"
}

@test "installed from a clone, with the source deleted, and uninstalled" {
    # shellcheck disable=SC2016 # nothing here may be expanded
    prefix=$PWD/'my "tools" $(shell touch hacked) `touch hacked`'
    clone "a checkout"
    make -C "a checkout" -j"$(nproc)" clean install CFLAGS=-O0 PREFIX="$prefix"
    [ ! -e "a checkout/hacked" ]
    rm -rf "a checkout"
    works_from "$prefix"
    make -C "$ROOT" uninstall PREFIX="$prefix"
    [ -z "$(find "$prefix" -type f)" ]
}

@test "only code that is chosen at run time needs more than the first x86-64" {
    [ "$(uname -m)" = x86_64 ] || skip "this is not x86-64"
    objects=$(find "$(dirname "$(command -v thetafield)")/../src" -name '*.o' ! -name 'kernel-avx*')
    xargs objdump -d <<<"$objects" >code.txt
    # shellcheck disable=SC2016 # it is awk's
    run -0 awk '/>:$/ { name = $2 } /\tv[a-z0-9]+ .*%[xyz]mm/ && !seen[name]++ { print name }' code.txt
    said avx2
    run -1 grep -v '\.avx' <<<"$output"
}

@test "the tutorial's commands work" {
    awk '/^```/ { shell = $0 == "```sh"; next } shell' "$ROOT/docs/tutorial.md" >tutorial.sh
    [ "$(grep -c '^thetafield' tutorial.sh)" -ge 4 ]
    bash -e tutorial.sh
}
