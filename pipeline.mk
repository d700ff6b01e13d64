# The data flow from a list of instruction forms to a scored port mapping, one rule a stage. Run it
# as `make ARCH=native` in a checkout, or as `pmkit ARCH=native` once it is installed.
#
# Recipes run in share/pipeline/stage, which takes the locks, gives an output its name only when it
# is whole, and prints the comment at the end of a recipe as a line of progress. A stamp changes
# when a stage's settings or tools do. A prerequisite after | must exist, but may change without
# the stage being run again. share/doc/pipeline.md describes the variables and the files.

# The other parts lie in share/pipeline in a checkout, and in pipeline once installed.
HERE := $(if $(filter file,$(origin SHARE)),.,$(shell dirname -- '$(subst ','\'',$(MAKEFILE_LIST))'))
include $(subst $() ,\ ,$(HERE)$(if $(wildcard $(subst $() ,\ ,$(HERE))/share),/share))/pipeline/setup.mk

ifeq ($(FLOW),measure)

# The forms: those of the list that this CPU can run.

$(WORK)/listed.tsv: $(STAMPS)/forms
	listed_forms $(LISTS) | $(ON_DEVICE) pm-forms $(FORMS_OPTIONS) - >$@

$(OUT)/check.txt: $(WORK)/listed.tsv $(STAMPS)/measuring
	self_check $(ON_DEVICE) pm-run --check $(CHECK_OPTIONS) >$@  # measuring whether this machine is fit for timing

$(WORK)/singletons.tsv.gz: $(WORK)/listed.tsv $(STAMPS)/measuring | $(SELF_CHECK)
	pm-genexp --singletons $< | $(PM_EMIT) $< | $(PM_RUN) -o $@  # measuring each form alone

$(OUT)/forms.tsv: $(WORK)/listed.tsv $(STAMPS)/device | $(WORK)/singletons.tsv.gz
	forms_measured $< $| >$@

# The experiments. The held-out mixes are drawn first, and no later stage may choose one of them.

$(WORK)/heldout.mixes.gz: $(OUT)/forms.tsv $(STAMPS)/heldout | $(WORK)/singletons.tsv.gz
	$(HELDOUT_SOURCE) | pm-genexp --select --exclude $| -o $@

PLAN := $(OUT)/forms.tsv $(WORK)/heldout.mixes.gz $(STAMPS)/plan
PM_GENEXP = pm-genexp $(addprefix --exclude ,$(WORK)/heldout.mixes.gz $(filter %.tsv.gz,$|))

$(WORK)/pairs.mixes.gz: $(PLAN) | $(WORK)/singletons.tsv.gz
	$(PM_GENEXP) --pairs $| -o $@

$(WORK)/random.mixes.gz: $(PLAN) | $(WORK)/singletons.tsv.gz
	$(PM_GENEXP) --per-form $(RANDOM_MIXES) --shortest 2 --length 6 $< -o $@

include $(PARTS)/rounds.mk

EXPERIMENTS := singletons $(if $(filter paper,$(METHOD)),pairs,random round1 probes round2 round3)

# The measurements.

$(WORK)/%.tsv.gz: $(WORK)/%.mixes.gz $(STAMPS)/measuring
	$(PM_EMIT) $(OUT)/forms.tsv $< | $(PM_RUN) --allow-empty -o $@  # measuring the mixes of stage '$*'

$(OUT)/train.tsv.gz: $(EXPERIMENTS:%=$(WORK)/%.tsv.gz) $(STAMPS)/method
	cat $(filter %.gz,$^) | pm-genexp --select -o $@

$(OUT)/heldout.tsv.gz: $(WORK)/heldout.mixes.gz $(STAMPS)/measuring
	lacking_cycles $< | $(PM_EMIT) $(OUT)/forms.tsv | $(PM_RUN) --allow-empty | fill_cycles $< | gzip -n >$@  # measuring the held-out mixes

$(OUT)/latency.tsv.gz: $(OUT)/forms.tsv $(STAMPS)/measuring
	pm-emit --latency $< | $(PM_RUN) --allow-empty -o $@  # measuring latencies

$(OUT)/dependencies.tsv.gz: $(OUT)/forms.tsv $(STAMPS)/measuring
	pm-latency --kernels $< | $(PM_RUN) --allow-empty -o $@  # measuring latencies by operand

else
include $(PARTS)/$(FLOW).mk
endif

# The search.

ifneq ($(FLOW),add)
$(OUT)/classes.tsv: $(OUT)/train.tsv.gz $(STAMPS)/congruence
	pm-congruence --epsilon $(EPSILON) $< -o $@  # searching congruence classes

$(WORK)/fitted.tsv.gz: $(OUT)/train.tsv.gz $(CLASSES) $(OUT)/latency.tsv.gz $(STAMPS)/search
	$(PM_EVOLVE) $(CLASSES:%=--classes %) --latency $(OUT)/latency.tsv.gz $< -o $@  # searching the mapping

$(OUT)/mapping.tsv.gz: $(WORK)/fitted.tsv.gz $(OUT)/forms.tsv $(DEPENDENCIES) $(STAMPS)/describe
	$(PM_LATENCY) $< | pm-describe --cpu "$$PMKIT_CPU" --source "$$(source_of_training)" \
	    $(DESCRIBED_FORMS) --measured $(OUT)/train.tsv.gz -o $@
endif

# The evaluation, on the held-out mixes.

$(WORK)/peers.tsv.gz: $(OUT)/heldout.tsv.gz $(OUT)/forms.tsv $(STAMPS)/peers
	gzip -cd $< $(PEER_FILTERS) | gzip -n >$@  # comparing others' predictions for the held-out mixes

$(OUT)/predictions.tsv.gz: $(OUT)/mapping.tsv.gz $(WORK)/peers.tsv.gz $(STAMPS)/score
	pm-sim --bottleneck $< $(WORK)/peers.tsv.gz -o $@  # comparing our predictions

$(OUT)/score.tsv: $(OUT)/predictions.tsv.gz $(SELF_CHECK)
	pm-score --source "$$(source_of_scores)" $$(peer_options $<) $< | with_verdict $(SELF_CHECK) >$@

$(OUT)/report.html: $(OUT)/mapping.tsv.gz $(OUT)/predictions.tsv.gz $(OUT)/score.tsv $(STAMPS)/report
	pm-report --cpu "$$PMKIT_CPU" --source "$$(source_of_scores)" \
	    --training $(OUT)/train.tsv.gz $< $(OUT)/predictions.tsv.gz -o $@

$(OUT)/summary.txt: $(OUT)/report.html
	remember_settings; summarise $(CLASSES) >$@

include $(PARTS)/score.mk $(PARTS)/goals.mk
