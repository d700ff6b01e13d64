# What the stages of pipeline.mk are made of: quoting, stamps, and the start of every recipe.

SHELL := bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:
.SUFFIXES:

comma := ,
quote = '$(subst ','\'',$1)'
same = $(and $(findstring x$(strip $1)x,x$(strip $2)x),$(findstring x$(strip $2)x,x$(strip $1)x))
exists = $(shell test -e $(call quote,$1) && echo yes)

# Stands for the contents of files, given as shell words, wherever they lie and whatever their age.
fingerprint = $(if $(strip $1),$(shell cat -- $1 | cksum))

tools = $(foreach name,$1,$(call escape,$(BIN))/pm-$(name))

# A stamp holds the text of the variable NAME_stamp, and is rewritten only when that changes. No
# stage begins until all tools are built, so that no compiler runs beside a timing.
stamps = $(1:%=$(WORK)/%.stamp)
define stamp_rule
$(call stamps,$1): $(if $(call same,$(file <$(call stamps,$1)),$($1_stamp)),,FORCE) | $(TOOLS)
	@mkdir -p $$(@D) && echo $$(call quote,$$(strip $$($1_stamp))) >$$@
endef
.PHONY: FORCE

# $(call start,KIND,TITLE) begins a recipe, which writes to $$new and ends with `finish`.
THIS_RUN := $(shell date +%s%N)
start = $(if $(V),,@)source $(call quote,$(SHARE)/pipeline/steps.bash); \
    start $1 $(call quote,$2) $@ $(call quote,$(BIN)) $(WORK) $(CACHE) $(THIS_RUN);
