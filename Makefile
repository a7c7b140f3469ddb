# The targets that users type. Rules live in the .mk files, beside what they build.
PROFILE ?= full
BUILD ?= build

include scripts/helpers.mk

## make [setup] TARGET... [PROFILE=quick] [SLURM=K] [V=1]
##
##   setup       install the packages that the other targets need (apt; sudo if not root)
##   all         build the programs in build/bin (the default)
##   figures     every figure, in figures/PROFILE; fig1 ... fig13 for one
##   paper       the replication article, paper/paper.pdf
##   verify      regenerate the data and compare it with the reference tables; ONLY=fig4 for one
##   reference   accept the current data as the profile's reference tables
##   test        unit and pipeline tests; test-sanitized runs them under the sanitizers
##   test-slurm  start a private Slurm cluster, test on it, and stop it
##   fuzz        fuzz the readers
##   lint        formatting, static analysis, shellcheck, warnings as errors; format mends the first
##   bench       speed against Brian2 and the article's scheme, and scaling
##   install     into PREFIX (/usr/local), under DESTDIR; uninstall undoes it
##   dist        the source tarball
##   clean       remove the build, the data and the figures
##
## PROFILE=quick uses few samples. SLURM=K simulates in K shards on a cluster, with SBATCH_OPTIONS.

# Some goals cannot share a run with others. Then each gets a Make of its own, in turn.
ALONE := setup clean bench format reference uninstall test%
ifneq ($(and $(word 2,$(MAKECMDGOALS)),$(filter $(ALONE),$(MAKECMDGOALS))),)
.PHONY: in-turn $(MAKECMDGOALS)
$(MAKECMDGOALS): in-turn
	@:
in-turn:
	@$(if $(filter setup,$(MAKECMDGOALS)),$(MAKE) setup FOR='$(MAKECMDGOALS)')
	@for goal in $(filter-out setup,$(MAKECMDGOALS)); do $(MAKE) $$goal || exit; done
else
.DEFAULT_GOAL := all
.PHONY: all help setup clean
all: programs

help:
	@sed -n 's/^## \{0,1\}//p' Makefile

FOR := test
setup:
	@scripts/packages install build plot $(filter paper lint fuzz bench,$(FOR)) \
	    $(if $(filter test%,$(FOR)),test) $(if $(filter test-slurm,$(FOR)),slurm) \
	    $(if $(filter format,$(FOR)),lint) $(if $(filter dist,$(FOR)),dist)

clean:
	rm -rf $(BUILD) data/full data/quick figures/full figures/quick paper/paper.pdf

include src/build.mk tests/tests.mk
include data/chain.mk figures/figures.mk data/verify.mk paper/paper.mk
include tests/fuzz/fuzz.mk tests/bench/bench.mk scripts/lint.mk scripts/release.mk
endif
