.PHONY: test-scenarios

test-scenarios: ## the estimators' seeded scenarios, on a simulated clock
	$(GO) test -tags scenarios -count=1 -v ./test/scenarios
