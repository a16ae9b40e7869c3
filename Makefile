# Each part of the project keeps its targets in mk/.
GO ?= go
export CGO_ENABLED = 0

.DEFAULT_GOAL := build
.PHONY: build test clean

build: ## build/slotgate, for this machine
	$(GO) build -trimpath $(BUILD_FLAGS) -o build/slotgate ./cmd/slotgate

test: ## the unit and process tests
	$(GO) test ./...

clean:
	rm -rf build

include $(sort $(wildcard mk/*.mk))
