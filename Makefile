# Each part of the project keeps its targets in mk/. "make help" lists them.
GO ?= go
export CGO_ENABLED = 0

VERSION ?= $(shell packaging/version.sh)
VERSION := $(VERSION)
GO_BUILD = $(GO) build -trimpath -ldflags '-s -w -X slotgate/internal/base/version.stamped=$(VERSION)' $(BUILD_FLAGS)

# Tools are pinned here and built into the user's cache, so that go.mod stays the product's own.
TOOLS := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/slotgate/tools
GOLANGCI_LINT_VERSION := v2.15.0
NFPM_VERSION := v2.48.0
GOLANGCI_LINT := $(TOOLS)/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
NFPM := $(TOOLS)/nfpm-$(NFPM_VERSION)/nfpm
HOST_GO = GOARCH= $(GO)

.DEFAULT_GOAL := all
.PHONY: all build test race tools nfpm lint deb install uninstall help clean

all: build manual ## what install needs

build: ## build/slotgate, for this machine
	$(GO_BUILD) -o build/slotgate ./cmd/slotgate

test: ## the unit and process tests
	$(GO) test ./...

race: ## the same, and the daemons they start, under the race detector; needs gcc
	CGO_ENABLED=1 $(GO) test -race -vet=off ./...

include $(sort $(wildcard mk/*.mk))

# The parts add to these lists.
lint: $(LINT_TARGETS) ## every linter and type checker
deb: $(DEB_TARGETS) ## Debian packages in build/dist, for ARCH
install: $(INSTALL_TARGETS) ## install under DESTDIR and PREFIX
uninstall: $(UNINSTALL_TARGETS) ## remove what install put there, but for the configuration

tools: $(GOLANGCI_LINT) $(NFPM) ## the pinned linter and packager
nfpm: $(NFPM)

$(GOLANGCI_LINT):
	GOBIN=$(@D) $(HOST_GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

$(NFPM):
	GOBIN=$(@D) $(HOST_GO) install github.com/goreleaser/nfpm/v2/cmd/nfpm@$(NFPM_VERSION)

help: ## this list
	@sed -n 's/^\([a-z0-9-]*\):.*## /\1\t/p' $(MAKEFILE_LIST) | sort | expand -t 18

clean: ## remove build/
	rm -rf build
