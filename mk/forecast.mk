.PHONY: test-forecast

test-forecast: ## timetabled, clumped and changing primaries through the real daemon
	$(GO) test -tags forecast -count=1 -v ./test/forecast
