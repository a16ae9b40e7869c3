.PHONY: bench bench-tuning

BENCH ?= .

# run-bench FLAGS shows the figures without Go's own timings, which mean nothing here.
define run-bench
	@mkdir -p build
	$(GO) test -tags bench -c -o build/bench.test ./test/bench
	@cd test/bench && ../../build/bench.test -test.run '^$$' -test.benchtime 1x $(1) >../../build/bench.txt; \
		status=$$?; grep -vE '^(Benchmark|goos|goarch|pkg|$$)| ns/op' ../../build/bench.txt; exit $$status
endef

bench: ## speed beside its baselines, also in build/bench.json; about 4 minutes on an idle machine
	$(call run-bench,-test.bench '$(BENCH)' -test.skip Tuning)

bench-tuning: ## what the look-ahead, the slot length and scheduling change; needs root
	$(call run-bench,-test.bench Tuning)
