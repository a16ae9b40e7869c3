PREFIX ?= /usr/local

INSTALL_TARGETS += install-slotgate
UNINSTALL_TARGETS += uninstall-slotgate
.PHONY: manual install-slotgate uninstall-slotgate

BINARY ?= build/slotgate
MANUAL := build/manual

manual: ## man pages and shell completions in build/manual
	rm -rf $(MANUAL)
	$(HOST_GO) run -trimpath -tags manual ./cmd/slotgate manual $(MANUAL) $(VERSION)

build/slotgate: build

# After "make", "sudo make install" works though root has no Go in its PATH.
install-slotgate: $(if $(shell command -v $(GO)),$(BINARY) manual)
	DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' packaging/install.sh install $(BINARY) $(MANUAL)

uninstall-slotgate:
	DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' packaging/install.sh uninstall
