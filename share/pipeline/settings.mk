# The pipeline's variables. Only the command line overrides them, never the environment.

# Without ARCH, `make remeasure` repeats the last run that measured.
LAST_RUN := out/last-run.mk
ifeq ($(filter command,$(origin ARCH))$(MAKECMDGOALS),remeasure)
override ARCH := native
$(eval $(file <$(LAST_RUN)))
else ifneq ($(origin ARCH),command line)
$(error give ARCH=native, or a profile's name, on the command line)
endif
GIVEN := $(foreach name,$(.VARIABLES),$(if $(filter command,$(origin $(name))),$(name)))
define newline


endef
SETTINGS := $(foreach name,$(GIVEN),override define $(name)$(newline)$(value $(name))$(newline)endef$(newline))
remember = $(if $(and $(GIVEN),$(SELF_CHECK)),$(shell mkdir -p $(dir $(LAST_RUN)))$(file >$(LAST_RUN),$(SETTINGS)))

OUT := out/$(ARCH)
CACHE := out/cache.db
METHOD := default
SEED := 1
EFFORT := 1
EPSILON := 0.05
HELDOUT_MIXES := 2000
RANDOM_MIXES := 8
PROBES := 6
CHOSEN_MIXES := 3
ROUGH_EFFORT := 0.03
LAYOUT_SEED := 1
PATIENCE := 15
NOISE := 0
PEERS := llvm-mca
$(foreach name,PORTS ISA SOURCE RECORDED HELDOUT MAPPING PIN START POPULATION GENERATIONS LAYOUTS \
    HOSTS SLURM SEARCH_HOSTS MCPU FEATURES CPU_NAME CPU_ARCH CPU_KINDS KNOWN_PORTS \
    MACHINE DEVICE SOURCE_OPTIONS RECORDED_TRAIN RECORDED_TEST RECORDED_LATENCY PMEVO_MAPPING \
    UOPS_INFO_MAPPING,$(eval $(name) :=))

only = $(if $(filter-out 1,$(words $($1)))$(filter-out $2,$($1)),$(error $1 is '$($1)', but must be $3))
plain = $(if $(shell [[ $(call quote,$($1)) =~ ^$2$$ ]] && echo yes),,$(error $1 is '$($1)', but must be $3))
present = $(if $($1),$(if $(call exists,$($1)),,$(error $1: '$($1)' does not exist)))
$(call only,METHOD,default paper,default or paper)
$(foreach name,ARCH OUT CACHE,$(call plain,$(name),[[:alnum:]_./+@][[:alnum:]_./+@-]*,a name of letters$(comma) digits and ._+-@/))
$(foreach name,SEED PORTS POPULATION GENERATIONS HELDOUT_MIXES RANDOM_MIXES PROBES CHOSEN_MIXES LAYOUTS \
    LAYOUT_SEED SLURM,$(if $($(name)),$(call plain,$(name),[0-9]+,a whole number)))
$(foreach name,EFFORT ROUGH_EFFORT EPSILON PATIENCE NOISE,$(call plain,$(name),[0-9.][0-9.e-]*,a number))
$(foreach name,RECORDED MAPPING PIN START,$(call present,$(name)))
WORK := $(OUT)/stages

include $(call escape,$(SHARE))/pipeline/source.mk

# Forms

override ISA := $(or $(ISA),$(MAPPING),$(if $(filter hardware-default,$(SOURCE)-$(METHOD)),full,core))
ISA_FILE := $(if $(filter 1,$(words $(ISA))),$(if $(filter full core,$(ISA)),$(HOME_FOLDER)/isa/$(CPU_ARCH).tsv))
ifeq ($(ISA_FILE),)
$(if $(call exists,$(ISA)),,$(error ISA is '$(ISA)', but must be full, core, or a file of forms))
ISA_FILE := $(ISA)
endif
FORMS_OPTIONS := $(if $(call same,$(ISA),core),--core) \
    $(if $(filter hardware,$(SOURCE)),--features host,$(if $(FEATURES),--features $(call quote,$(FEATURES))))

# One file, whose name may hold spaces, or several.
HELDOUT_FILES := $(if $(HELDOUT),$(if $(call exists,$(HELDOUT)),$(call quote,$(HELDOUT)),$(foreach file,$(HELDOUT),\
    $(if $(call exists,$(file)),$(call quote,$(file)),$(error HELDOUT: '$(file)' does not exist)))))

# Measuring

override LAYOUTS := $(or $(LAYOUTS),$(if $(filter hardware,$(SOURCE)),8,1))
REMEASURE := $(if $(filter remeasure,$(MAKECMDGOALS)),FORCE)
MEASURING := $(call stamps,device layout) $(call tools,genexp emit run) $(REMEASURE)
SELF_CHECK := $(if $(filter hardware,$(SOURCE)),$(OUT)/check.txt)
emit = pm-emit --seed $(LAYOUT_SEED) --layouts $(LAYOUTS) $1
run = $(if $(WHERE),measure-on $(WHERE),pm-run) --cache $(CACHE) --patience $(PATIENCE) \
    $(SOURCE_OPTIONS) $(if $(REMEASURE),--remeasure)
measure = pm-genexp --select $< | $(call emit,$(OUT)/forms.tsv) | $(run)

# Searching

# A recorded CPU's ports are known, and the paper's method must be told some number.
ifeq ($(METHOD),paper)
override PORTS := $(or $(PORTS),$(KNOWN_PORTS),10)
CLASSES := $(OUT)/classes.tsv
else
override PORTS := $(or $(PORTS),$(if $(RECORDED_TRAIN),$(KNOWN_PORTS)))
CLASSES := $(if $(RECORDED_TRAIN),,$(OUT)/classes.tsv)
endif
option = $(if $($1),--$2 $(call quote,$($1)))
SEARCH_OPTIONS := --seed $(SEED) $(call option,PORTS,ports) $(call option,PIN,pin) $(call option,START,start) \
    $(if $(filter paper,$(METHOD)),--method paper,--effort $(EFFORT)) \
    $(call option,POPULATION,population) $(call option,GENERATIONS,generations)
SEARCH_WHERE := $(if $(SEARCH_HOSTS),--hosts $(call quote,$(SEARCH_HOSTS)), \
    $(if $(word 2,$(subst $(comma), ,$(HOSTS)))$(filter-out 1,$(SLURM)),$(WHERE)))
evolve = $(if $(strip $(SEARCH_WHERE)),search-on $(SEARCH_WHERE),pm-evolve)

# Comparing

PEER_FILTERS := $(if $(PMEVO_MAPPING),| peer_mapping pmevo $(PMEVO_MAPPING)) \
    $(if $(UOPS_INFO_MAPPING),| peer_mapping uops.info $(UOPS_INFO_MAPPING)) \
    $(if $(and $(filter llvm-mca,$(PEERS)),$(filter hardware recorded,$(SOURCE)),$(MCPU)),\
        | peer_mca $(call quote,$(MCPU)) $(OUT)/forms.tsv $(CACHE) 1)

# The user's own held-out measurements were not taken by this run.
source_of = $$(source_of $(OUT) $(if $(and $(HELDOUT),$(if $(RECORDED_TRAIN),,yes)),\
    "$$(has_column cycles $(WORK)/heldout.mixes.gz && echo $(call quote,recorded in $(HELDOUT)) || \
        echo $(call quote,$(LABEL)))",$(call quote,$(LABEL))))

# What each stamp stands for

forms_stamp := $(FORMS_OPTIONS) $(THIS_CPU) $(call fingerprint,$(call quote,$(ISA_FILE)))
device_stamp := $(SOURCE) $(SOURCE_OPTIONS) $(DEVICE)
layout_stamp := $(LAYOUTS) layouts, seed $(LAYOUT_SEED)
heldout_stamp := $(SOURCE) $(if $(HELDOUT),$(call fingerprint,$(HELDOUT_FILES)),$(HELDOUT_MIXES))
plan_stamp := $(RANDOM_MIXES) $(PROBES) $(CHOSEN_MIXES) $(ROUGH_EFFORT)
method_stamp := $(METHOD)
congruence_stamp := $(EPSILON)
search_stamp := $(SEARCH_OPTIONS) $(SEARCH_WHERE) \
    $(foreach name,PIN START,$(if $($(name)),$(call fingerprint,$(call quote,$($(name))))))
peers_stamp := $(PEER_FILTERS) $(call fingerprint,$(PMEVO_MAPPING) $(UOPS_INFO_MAPPING))
label_stamp := $(CPU_NAME): $(LABEL)
$(foreach name,forms device layout heldout plan method congruence search peers label,\
    $(eval $(call stamp_rule,$(name))))
