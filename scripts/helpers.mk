MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:

# Use every core unless -j says otherwise. Goals that must come in turn get one job.
ifeq ($(MAKELEVEL)$(filter -j%,$(MAKEFLAGS))$(filter clean%,$(MAKECMDGOALS))$(word 2,$(filter-out setup,$(MAKECMDGOALS))),0)
MAKEFLAGS += -j$(shell nproc)
endif

# $(call announce,VERB) before a command prints a short line instead of it; V=1 prints commands.
announce = $(if $(V),,@echo "$(1) $@";)

# A rule that needs a group of packages depends on its stamp, which names what is missing.
$(patsubst %,$(BUILD)/%.checked,build plot test paper lint fuzz slurm bench): $(BUILD)/%.checked:
	@scripts/packages check $* && mkdir -p $(@D) && touch $@

# $(call file_holding,FILE,VARIABLE): FILE is rewritten when the variable's value differs from it.
define file_holding
ifneq ($$(strip $$(file <$(1))),$$(strip $$($(2))))
$(1): FORCE
endif
$(1): export TEXT = $$($(2))
$(1):
	@mkdir -p $$(@D) && printf '%s\n' "$$$$TEXT" >$$@
endef
.PHONY: FORCE
