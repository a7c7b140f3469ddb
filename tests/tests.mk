UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/unit/%,$(wildcard tests/unit/test_*.c))
UNIT_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/unit/support*.c))

$(UNIT_TESTS): LDLIBS += -lcmocka
$(UNIT_TESTS): %: %.o $(UNIT_SUPPORT) $(LIBRARY)
	$(call announce,LINK)$(LINK)
