LINT_TARGETS += lint-go lint-shell
.PHONY: lint-go lint-shell

# Each suite under test/ has a build tag of its own name.
ALL_TAGS = manual seeded $(notdir $(wildcard test/*))

lint-go: $(GOLANGCI_LINT)
	$(GO) vet -tags '$(ALL_TAGS)' ./...
	$(GOLANGCI_LINT) run $(addprefix --build-tags ,$(ALL_TAGS))
	$(GOLANGCI_LINT) run ./daemon # the tag seeded hides the file that it replaces

# A shell script is known by its first line, whatever its name.
lint-shell:
	git ls-files -z --cached --others --exclude-standard | \
		xargs -0 awk '/^#!.*[\/ ](ba|da)?sh( |$$)/ { print FILENAME } { nextfile }' | xargs shellcheck
