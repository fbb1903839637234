# Two uses of sgrep in a build. Any variable can be set on the command line: make spelling DOCS=README.md
SGREP ?= sgrep
WORDS ?= samples/words.txt
DOCS ?= samples/notes.txt
LOG ?= samples/app.log

.PHONY: spelling
.DELETE_ON_ERROR:

# Fails on a word that is one slip away from a word of the list. Only status 1 passes: "! sgrep" would let an
# unreadable file through as well.
spelling:
	@$(SGREP) -Hnoiw -K1 --swaps --min-cost 1 -F -f $(WORDS) $(DOCS); test $$? -eq 1

# A log without timeouts gives an empty file, while a real error still stops the build.
timeouts.txt: $(LOG)
	@$(SGREP) --allow-no-match -k2 timeout $< > $@
