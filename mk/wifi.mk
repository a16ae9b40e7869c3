.PHONY: test-wifi bench-wifi

test-wifi: $(NFPM) ## slotgate wifi on the kernel's simulated cards, in three VMs
	$(GO) test -tags wifi -count=1 -parallel 3 -timeout 30m -v -run '^TestWifi$$' ./test/wifi

bench-wifi: $(NFPM) ## the Wi-Fi link's goodput beside two baselines, in a VM
	$(GO) test -tags wifi -count=1 -timeout 30m -v -run '^TestGoodput$$' ./test/wifi
