.PHONY: test-service test-cross vm-images

test-service: $(NFPM) ## the packages and the unit, in a VM
	$(GO) test -tags service -count=1 -v ./test/service

test-cross: cross ## the cross-builds, under qemu-user
	$(GO) test -tags cross -count=1 -v ./test/cross

vm-images: ## build the VM's images now, not in the first test that needs them
	$(GO) run ./internal/testrig/vmrig/prepare
