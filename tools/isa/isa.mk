# The lists of forms are assembled into the tools.
$(BUILD)/obj/tools/isa/builtin.o: isa/x86_64.tsv isa/aarch64.tsv
