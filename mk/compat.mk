.PHONY: test-compat

test-compat: ## today's build against the first release, which it builds from the git history
	$(GO) test -tags compat -count=1 -v ./test/compat
