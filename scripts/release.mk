# Installing, and the source tarball.
PREFIX ?= /usr/local
DIST := thetafield-$(VERSION)

# The path goes through the environment, so that the shell never reads it as code.
.PHONY: install uninstall dist
install uninstall: export TARGET_ROOT := $(value DESTDIR)$(value PREFIX)

install: programs
	@case $$TARGET_ROOT in "~"*) echo "Give PREFIX as a full path, without ~" >&2; exit 2 ;; esac
	install -D -t "$$TARGET_ROOT/bin" $(PROGRAMS)
	install -D -m 644 -t "$$TARGET_ROOT/share/thetafield" params/*.json
	install -D -m 644 -t "$$TARGET_ROOT/share/thetafield/schema" params/schema/*.json
	install -D -m 644 -t "$$TARGET_ROOT/share/doc/thetafield" README.md LICENSE CITATION.cff
	ln -sfn ../../thetafield "$$TARGET_ROOT/share/doc/thetafield/params"
	install -D -m 644 -t "$$TARGET_ROOT/share/doc/thetafield/docs" docs/*

uninstall:
	for program in $(notdir $(PROGRAMS)); do rm -f "$$TARGET_ROOT/bin/$$program"; done
	rm -rf "$$TARGET_ROOT/share/thetafield" "$$TARGET_ROOT/share/doc/thetafield"

dist:
	@git diff --quiet HEAD || echo "The tarball holds the last commit, without your changes." >&2
	git archive --prefix=$(DIST)/ --add-virtual-file=$(DIST)/COMMIT:$$(git rev-parse --short=12 HEAD) \
	    --output=$(DIST).tar.gz HEAD
