BUILD ?= build
announce = $(if $(V),,@echo "$(1) $@";)
include src/build.mk tests/tests.mk
