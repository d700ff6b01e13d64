# Each round starts with rough mappings from independent searches, and asks where they disagree.
measured = $(patsubst %,$(WORK)/%.tsv.gz,singletons $1)
rough = $(patsubst %,$(WORK)/rough$1-%.tsv,1 2 3 4)

$(call rough,1) $(WORK)/round1.mixes.gz: | $(call measured,random)
$(call rough,2) $(WORK)/round2.mixes.gz: | $(call measured,random round1 probes)
$(call rough,3) $(WORK)/round3.mixes.gz: | $(call measured,random round1 probes round2)
$(WORK)/round1.mixes.gz: $(call rough,1)
$(WORK)/round2.mixes.gz: $(call rough,2)
$(WORK)/round3.mixes.gz: $(call rough,3)

$(foreach round,1 2 3,$(call rough,$(round))): $(WORK)/rough%.tsv: $(PLAN)
	pm-evolve --seed $(subst -,,$*) --effort $(ROUGH_EFFORT) $| -o $@  # searching rough mapping $*

$(patsubst %,$(WORK)/round%.mixes.gz,1 2 3): $(WORK)/round%.mixes.gz: $(PLAN)
	mkdir -p $(OUT)/chosen; $(PM_GENEXP) --disagree $$(($(CHOSEN_MIXES) * $$(count_rows $<))) --seed $* --shortest 2 --length 6 \
	    $(addprefix --mapping ,$(call rough,$*)) --keep $(OUT)/chosen/round$*.tsv.gz $< -o $@  # searching the mixes on which they disagree

$(WORK)/probes.mixes.gz: $(PLAN) $(WORK)/rough1-1.tsv | $(call measured)
	mkdir -p $(OUT)/chosen; pm-genexp --exclude $(WORK)/heldout.mixes.gz --probes $(PROBES) --mapping $(WORK)/rough1-1.tsv \
	    --keep $(OUT)/chosen/probes.tsv.gz $| -o $@
