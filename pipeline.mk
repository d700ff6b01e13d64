# The data flow from a list of forms to a scored mapping, one rule a stage. Run it through the
# Makefile as `make ARCH=native`, or once installed as `make -f .../pipeline.mk ARCH=native`.
# share/doc/pipeline.md describes the variables and the files.

ifeq ($(origin SHARE),file)
HOME_FOLDER := .
BIN := $(BUILD)/bin
else
HOME_FOLDER := $(shell dirname -- '$(subst ','\'',$(MAKEFILE_LIST))')
SHARE := $(HOME_FOLDER)$(shell test -d '$(subst ','\'',$(HOME_FOLDER))/share' && echo /share)
BIN := $(HOME_FOLDER)/$(if $(subst $(SHARE),,$(HOME_FOLDER)),build,../..)/bin
endif
space := $(subst ,, )
escape = $(subst $(space),\ ,$1)
include $(call escape,$(SHARE))/pipeline/machinery.mk $(call escape,$(SHARE))/pipeline/settings.mk

.DEFAULT_GOAL := all
.PHONY: all remeasure
all remeasure: $(OUT)/summary.txt

ifeq ($(SOURCE),recorded)

$(OUT)/heldout.tsv.gz: $(call stamps,device heldout) $(call tools,import genexp)
	$(call start,preparing,the held-out measurements) \
	$(if $(HELDOUT),as_tables $(HELDOUT_FILES),as_tables $(RECORDED_TEST)) | \
	    pm-genexp --select -o $$new; need_cycles $$new; finish

$(OUT)/train.tsv.gz: $(OUT)/heldout.tsv.gz $(call stamps,device) $(call tools,import genexp)
	$(call start,preparing,the training measurements) \
	as_tables $(RECORDED_TRAIN) | pm-genexp --select --exclude $< -o $$new; finish

$(OUT)/forms.tsv: $(OUT)/train.tsv.gz
	$(call start,preparing,the forms) forms_in $< >$$new; finish

$(OUT)/latency.tsv.gz: $(call stamps,device)
	$(call start,preparing,any latencies) \
	$(if $(RECORDED_LATENCY),as_tables $(RECORDED_LATENCY),printf 'mix\tcycles\n') | gzip -n >$$new; finish

else

$(WORK)/listed.tsv: $(call stamps,forms) $(call tools,forms import)
	$(call start,preparing,the forms) \
	as_forms $(call quote,$(ISA_FILE)) | $(on_device) pm-forms $(FORMS_OPTIONS) - >$$new; finish

$(OUT)/check.txt: $(WORK)/listed.tsv $(call stamps,device) $(REMEASURE)
	$(call start,measuring,whether this machine is fit for timing) \
	$(on_device) pm-run --check $(if $(WHERE),,--cache $(CACHE)) | tee $$new | indent; finish

$(WORK)/singletons.tsv.gz: $(WORK)/listed.tsv $(MEASURING) | $(SELF_CHECK)
	$(call start,measuring,each form alone) \
	pm-genexp --singletons $< | $(call emit,$<) | $(run) -o $$new; finish

# Forms that cannot run end here.
$(OUT)/forms.tsv: $(WORK)/listed.tsv $(call stamps,device) | $(WORK)/singletons.tsv.gz
	$(call start,preparing,the forms that run) forms_measured $< $| >$$new; finish

$(OUT)/latency.tsv.gz: $(OUT)/forms.tsv $(MEASURING)
	$(call start,measuring,latencies) \
	pm-emit --latency $< | $(run) --allow-empty -o $$new; finish

# A singleton cannot be held out, since every search needs them all.
$(WORK)/heldout.mixes.gz: $(OUT)/forms.tsv $(call stamps,heldout) $(call tools,genexp import)
	$(call start,preparing,the held-out mixes) \
	$(if $(HELDOUT),as_tables $(HELDOUT_FILES), \
	    pm-genexp --random $(HELDOUT_MIXES) --length 5 --seed 2020 --at-most $<) | \
	    pm-genexp --select --exclude $(WORK)/singletons.tsv.gz -o $$new; finish

$(OUT)/heldout.tsv.gz: $(WORK)/heldout.mixes.gz $(MEASURING)
	$(call start,measuring,the held-out mixes) \
	if has_column cycles $<; then cp $< $$new; else $(measure) -o $$new; fi; finish

$(WORK)/%.tsv.gz: $(WORK)/%.mixes.gz $(MEASURING)
	$(call start,measuring,the mixes of stage '$*') $(measure) --allow-empty -o $$new; finish

# Which mixes get measured must not depend on SEED, PORTS or a second measurement of the same ones.
# So these stages wait for measurements (after the |), but are not remade when those change.
PLANNING := $(OUT)/forms.tsv $(WORK)/heldout.mixes.gz $(call stamps,plan) $(call tools,genexp)
plan = pm-genexp --exclude $(WORK)/heldout.mixes.gz $(addprefix --exclude ,$(filter %.tsv.gz,$|))
measured = $(patsubst %,$(WORK)/%.tsv.gz,singletons $1)

$(WORK)/pairs.mixes.gz: $(PLANNING) | $(call measured)
	$(call start,preparing,the paper's pairs) $(plan) --pairs $(call measured) -o $$new; finish

$(WORK)/random.mixes.gz: $(PLANNING) | $(call measured)
	$(call start,preparing,random mixes) \
	$(plan) --per-form $(RANDOM_MIXES) --shortest 2 --length 6 $< -o $$new; finish

# Each round starts with rough mappings from independent searches, and asks where they disagree.
define round
$(call candidates,$1): $(WORK)/rough$1-%.tsv: $(PLANNING) | $(call measured,$(TRAINING))
	$$(call start,searching,rough mapping $$* for round $1) \
	pm-evolve --seed $1$$* --effort $(ROUGH_EFFORT) $(call measured,$(TRAINING)) -o $$$$new; finish

$(WORK)/round$1.mixes.gz: $(PLANNING) $(call candidates,$1) | $(call measured,$(TRAINING))
	$$(call start,searching,the mixes on which they disagree) \
	$$(plan) --disagree $$$$(($(CHOSEN_MIXES) * $$$$(count_rows $$<))) --seed $1 --shortest 2 --length 6 \
	    $(addprefix --mapping ,$(call candidates,$1)) --keep $(OUT)/chosen/round$1.tsv.gz $$< -o $$$$new; finish

TRAINING += round$1
endef

ifeq ($(METHOD),paper)
TRAINING := pairs
else
TRAINING := random
candidates = $(patsubst %,$(WORK)/rough$1-%.tsv,1 2 3 4)
$(eval $(call round,1))

$(WORK)/probes.mixes.gz: $(PLANNING) $(WORK)/rough1-1.tsv | $(call measured)
	$(call start,preparing,pairs with probe forms) \
	pm-genexp --exclude $(WORK)/heldout.mixes.gz --probes $(PROBES) --mapping $(WORK)/rough1-1.tsv \
	    --keep $(OUT)/chosen/probes.tsv.gz $(call measured) -o $$new; finish

TRAINING += probes
$(eval $(call round,2))
$(eval $(call round,3))
endif

$(OUT)/train.tsv.gz: $(call measured,$(TRAINING)) $(call stamps,method)
	$(call start,preparing,the training measurements) \
	cat $(call measured,$(TRAINING)) | pm-genexp --select -o $$new; finish

endif

$(OUT)/classes.tsv: $(OUT)/train.tsv.gz $(call stamps,congruence) $(call tools,congruence)
	$(call start,searching,congruence classes) pm-congruence --epsilon $(EPSILON) $< -o $$new; finish

$(OUT)/mapping.tsv.gz: $(OUT)/train.tsv.gz $(CLASSES) $(OUT)/latency.tsv.gz \
                       $(call stamps,search) $(call tools,evolve)
	$(call start,searching,the mapping) \
	$(evolve) $(SEARCH_OPTIONS) $(addprefix --classes ,$(CLASSES)) \
	    --latency $(OUT)/latency.tsv.gz $< -o $$new; finish

$(WORK)/peers.tsv.gz: $(OUT)/heldout.tsv.gz $(OUT)/forms.tsv $(call stamps,peers) $(call tools,sim emit run)
	$(call start,comparing,others' predictions for the held-out mixes) \
	gzip -cd $< $(PEER_FILTERS) | gzip -n >$$new; finish

$(OUT)/predictions.tsv.gz: $(OUT)/mapping.tsv.gz $(WORK)/peers.tsv.gz $(call tools,sim)
	$(call start,comparing,our predictions) pm-sim --bottleneck $< $(word 2,$^) -o $$new; finish

$(OUT)/score.tsv: $(OUT)/predictions.tsv.gz $(call stamps,label) $(call tools,score)
	$(call start,comparing,the score) \
	pm-score --source "$(source_of)" $$(peer_options $<) $< -o $$new; finish

$(OUT)/report.html: $(OUT)/score.tsv $(call tools,report)
	$(call start,preparing,the report) \
	pm-report --cpu $(call quote,$(CPU_NAME)) --source "$(source_of)" --training $(OUT)/train.tsv.gz \
	    $(OUT)/mapping.tsv.gz $(OUT)/predictions.tsv.gz -o $$new; finish

$(OUT)/summary.txt: $(OUT)/report.html
	$(call start,preparing,the summary) summarise $(OUT) $(CLASSES) | tee $$new; finish $(remember)
