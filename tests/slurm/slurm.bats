#!/usr/bin/env bats
# Job arrays on a real cluster; `make test-slurm` starts one.
load ../pipeline/helpers

queued() {
    [ "$(squeue --noheader --array | wc -l)" -eq "$1" ]
}

# Starts a run whose tasks wait in the queue until they are released.
start_held() {
    params >my.json
    tables my.json expected
    set -m
    thetafield run my.json -o out --no-plots --slurm 4 --sbatch=--hold >held.log 2>&1 3>&- &
    runner=$!
    set +m
    wait_until queued 4
    job=$(squeue --noheader --format=%F | head -n 1)
}

@test "after a task is cancelled, only that one is submitted again" {
    start_held
    scancel "${job}_3"
    scontrol release "${job}_1,${job}_2,${job}_4"
    status=0
    wait $runner || status=$?
    [ $status -eq 1 ]
    grep -q "shards 3 of 4 failed or were cancelled" held.log

    run -0 tables my.json out --slurm 4
    said "submitting shards 3 of 4"
    diff -r --exclude=slurm expected out
    run -0 tables my.json out --slurm 4
    [[ $output != *submitting* ]]
}

@test "an interrupted run leaves no jobs" {
    for signal in INT TERM; do
        start_held
        kill -$signal $runner
        wait $runner || true
        queued 0
        grep -q interrupted held.log
    done
}

@test "the tasks of a killed run are replaced, not doubled" {
    start_held
    kill -KILL $runner
    wait $runner || true
    tables my.json out --slurm 2
    queued 0
    same_results expected out
}

@test "paths and options reach sbatch as text" {
    # shellcheck disable=SC2016 # nothing here may be expanded
    name='<a "b" `touch hacked` $(touch hacked) %j'"'"
    params >"$name.json"
    tables "$name.json" expected
    tables "$name.json" "$name" --slurm 2 --sbatch="--comment=$name"
    same_results expected "$name"
    scontrol show jobs | grep -qF "Comment=$name"
    [ -z "$(find . -name hacked)" ]
}

@test "an option that sbatch refuses is reported" {
    params >my.json
    run -1 tables my.json out --slurm 2 --sbatch=--partition=absent
    said "sbatch failed"
}

@test "make sends a figure's ensemble to the cluster" {
    # shellcheck disable=SC2016 # nothing here may be expanded
    comment='$(shell>hacked)`>hacked`'"'"
    run -0 make -C "$ROOT" fig13 PROFILE=quick DATA="$PWD/cluster" PLOTS="$PWD/plots" SLURM=3 \
        SBATCH_OPTIONS="--time=5 --comment=$comment"
    said "submitting shards 1-3 of 3"
    scontrol show jobs | grep -qF "Comment=$comment"
    [ ! -e "$ROOT/hacked" ]
    make -C "$ROOT" fig13 PROFILE=quick DATA="$PWD/local" PLOTS="$PWD/plots"
    cmp cluster/errata-rate/variance.tsv local/errata-rate/variance.tsv
}
