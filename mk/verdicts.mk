.PHONY: test-verdicts

test-verdicts: ## verdicts, alerts, mute and record through a seeded daemon; needs promtool
	$(GO) test -tags verdicts -count=1 -parallel 6 -v ./test/verdicts
