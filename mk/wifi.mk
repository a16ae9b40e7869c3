.PHONY: test-wifi

test-wifi: $(NFPM) ## slotgate wifi on the kernel's simulated cards, in a VM
	$(GO) test -tags wifi -count=1 -timeout 30m -v ./test/wifi
