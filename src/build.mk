# The library and the programs. BUILD names the output folder; SANITIZE adds sanitizers.
LIBRARIES := gsl fftw3 libcjson muparser hdf5 lapacke openblas libxxhash

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
    -Wformat=2 -Wno-format-nonliteral -Wundef -Wvla -Wcast-qual -Wfloat-conversion -Wdouble-promotion
# Without contraction the compiler fuses no multiply-add that the source does not spell out.
LANGUAGE := -std=c11 -D_GNU_SOURCE -fopenmp -ffp-contract=off -fno-math-errno
INCLUDES := -Isrc -I$(BUILD)/generated \
    $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES) 2>/dev/null))
SANITIZERS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(INCLUDES) $(SANITIZERS) $(CPPFLAGS) $(CFLAGS) -MMD -MP
# GSL takes its BLAS from OpenBLAS.
LINK_LIBRARIES := $(filter-out -lgslcblas,$(shell pkg-config --libs $(LIBRARIES) 2>/dev/null)) -lm
LINK = $(CC) -fopenmp $(SANITIZERS) $(LDFLAGS) -o $@ $^ -Wl,--as-needed $(LINK_LIBRARIES) $(LDLIBS)

LIBRARY_SOURCES := $(filter-out src/tools/%,$(sort $(wildcard src/*/*.c)))
LIBRARY := $(BUILD)/libthetafield.a
PROGRAMS := $(patsubst src/tools/%.c,$(BUILD)/bin/%,$(sort $(wildcard src/tools/*.c)))

$(BUILD)/%.o: %.c src/build.mk
	@mkdir -p $(@D)
	$(call announce,CC)$(COMPILE) -c $< -o $@

$(LIBRARY): $(LIBRARY_SOURCES:%.c=$(BUILD)/%.o)
	@rm -f $@
	$(call announce,AR)$(AR) rcs $@ $^

$(PROGRAMS): $(BUILD)/bin/%: $(BUILD)/src/tools/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(call announce,LINK)$(LINK)

-include $(wildcard $(BUILD)/src/*/*.d $(BUILD)/tests/*/*.d)
