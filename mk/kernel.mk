LINT_TARGETS += lint-kernel
DEB_TARGETS += deb-dkms
.PHONY: lint-kernel test-kernel deb-dkms

lint-kernel:
	$(GO) test -tags kernel -count=1 -run '^TestLint' ./test/kernel

test-kernel: ## the kernel modules, in VMs with Linux 6.1 and 6.12
	$(GO) test -tags kernel -count=1 -timeout 20m -v -skip '^TestLintFindsPlantedFaults' ./test/kernel $(KERNEL_TEST_FLAGS)

DKMS_STAGE := build/stage/dkms

deb-dkms: $(NFPM) ## the kernel modules' DKMS package in build/dist
	rm -rf $(DKMS_STAGE)
	drivers/kernel/package/stage.sh $(DKMS_STAGE) $(VERSION)
	mkdir -p $(DIST)
	STAGE=$(DKMS_STAGE) VERSION=$(VERSION) MAINTAINER='$(MAINTAINER)' \
		$(NFPM) package --config drivers/kernel/package/nfpm.yaml --target $(DIST) --packager deb
