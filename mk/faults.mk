.PHONY: test-faults soak

test-faults: ## real daemons, drivers and queues under faults; needs root
	$(GO) test -tags faults -count=1 -v -parallel 2 ./test/faults

soak: ## the fault suite's soak at its full 10⁸ radio-slots
	$(GO) test -tags faults -count=1 -v -run TestSoak ./test/faults -soak 1e8
