# `make fuzz` runs each libFuzzer target under ASan and UBSan for FUZZ_SECONDS; FUZZ= picks some by
# name. The corpus grows in the build folder, where an input that fails is saved too.

FUZZ ?= $(basename $(notdir $(wildcard tests/fuzz/*.seeds)))
FUZZ_SECONDS ?= 600
FUZZ_BUILD := $(BUILD)/fuzz
FUZZ_CFLAGS := -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all

.PHONY: fuzz
fuzz: | $(AFTER_DEPS)
	@$(MAKE) --no-print-directory BUILD=$(FUZZ_BUILD) CC=clang CFLAGS='$(FUZZ_CFLAGS)' FUZZING=1 \
	    $(FUZZ:%=$(FUZZ_BUILD)/fuzz-%)
	@for name in $(FUZZ); do \
	    mkdir -p $(FUZZ_BUILD)/$$name.corpus && \
	    $(FUZZ_BUILD)/fuzz-$$name -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -close_fd_mask=3 \
	        -timeout=60 -verbosity=0 -print_funcs=0 -print_final_stats=1 \
	        -artifact_prefix=$(FUZZ_BUILD)/$$name- \
	        $(FUZZ_BUILD)/$$name.corpus tests/fuzz/$$name.seeds || exit; done

ifdef FUZZING
$(BUILD)/obj/tools/base/fail.o: PM_CPPFLAGS += -D_exit=fuzz_exit

$(FUZZ:%=$(BUILD)/fuzz-%): $(BUILD)/fuzz-%: $(BUILD)/obj/tests/fuzz/%.o \
    $(BUILD)/obj/tests/fuzz/harness.o $(LIBRARY)
	$(call say,LD) $(LINK) -fsanitize=fuzzer -o $@ $^ $(PM_LDLIBS) $(LDLIBS)
endif
