# Unit tests link the library, pipeline tests run the programs, and project tests run Make.
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/unit/%,$(wildcard tests/unit/test_*.c))
UNIT_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/unit/support*.c))
BATS = env -u MAKEFLAGS -u MAKELEVEL THETAFIELD_BIN="$(abspath $(BUILD)/bin)" \
    $(if $(SANITIZE),SANITIZED=1) bats --print-output-on-failure

.PHONY: test test-unit test-pipeline test-project test-sanitized test-slurm $(UNIT_TESTS:=.run)
test: test-unit test-pipeline test-project
test-unit: $(UNIT_TESTS:=.run)

$(UNIT_TESTS:=.o) $(UNIT_SUPPORT): | $(BUILD)/test.checked $(BUILD)/plot.checked
$(UNIT_TESTS): %: %.o $(UNIT_SUPPORT) $(LIBRARY)
	$(call announce,LINK)$(LINK) -lcmocka

$(UNIT_TESTS:=.run): %.run: %
	@$< >$<.log 2>&1; status=$$?; cat $<.log; exit $$status

test-pipeline test-project: test-%: programs | $(BUILD)/test.checked $(BUILD)/plot.checked
	@$(BATS) tests/$*

test-sanitized:
	$(MAKE) test-unit test-pipeline BUILD=$(BUILD)/sanitized SANITIZE=address,undefined

test-slurm: programs | $(BUILD)/test.checked $(BUILD)/plot.checked $(BUILD)/slurm.checked
	@tests/slurm/cluster $(BATS) tests/slurm
