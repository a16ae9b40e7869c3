.PHONY: bench bench-tuning

BENCH ?= .
# -test.short gives runs that show only that the benchmarks work.
BENCH_FLAGS ?=

# run-bench FLAGS shows the figures without Go's own timings, which mean nothing here.
define run-bench
	@mkdir -p build
	$(GO) test -tags bench -c -o build/bench.test ./test/bench
	@cd test/bench && ../../build/bench.test -test.run '^$$' -test.benchtime 1x $(BENCH_FLAGS) $(1) >../../build/bench.txt; \
		status=$$?; grep -vE '^(Benchmark|goos|goarch|pkg|$$)| ns/op' ../../build/bench.txt; exit $$status
endef

bench: ## speed beside its baselines, also in build/bench.json; fails on a missed target; needs an idle machine
	$(call run-bench,-test.bench '$(BENCH)' -test.skip Tuning)

bench-tuning: ## what the look-ahead, the slot length and scheduling change; needs root
	$(call run-bench,-test.bench Tuning)
