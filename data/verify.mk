# Comparing the data with the committed reference tables.
REFERENCE ?= data/reference/$(PROFILE)
INPUTS_errata := $(call reports,$(filter-out errata-rate,$(filter errata-%,$(RUNS))))
ONLY ?= $(FIGURES) errata
ifneq ($(filter-out $(FIGURES) errata,$(ONLY)),)
$(error ONLY must name some of: $(FIGURES) errata)
endif
inputs_of = $(addprefix $(DATA)/,$(foreach subject,$(1),$(INPUTS_$(subject))))

.PHONY: verify reference
verify: $(call inputs_of,$(ONLY)) $(BIN)/theta-compare $(BIN)/thetafield
	@PATH="$(abspath $(BIN)):$$PATH" data/verify check $(DATA) $(REFERENCE) \
	    $(foreach subject,$(ONLY),"$(subject) $(INPUTS_$(subject))")

reference: $(call inputs_of,$(FIGURES) errata) $(BIN)/thetafield
	@PATH="$(abspath $(BIN)):$$PATH" data/verify accept $(DATA) $(REFERENCE) \
	    $(foreach subject,$(FIGURES) errata,"$(subject) $(INPUTS_$(subject))")
