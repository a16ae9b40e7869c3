.PHONY: bench

BENCH ?= .

bench: ## speed beside its baselines, also in build/bench.json; about 4 minutes on an idle machine
	@mkdir -p build
	$(GO) test -tags bench -c -o build/bench.test ./test/bench
	cd test/bench && ../../build/bench.test -test.run '^$$' -test.bench '$(BENCH)' -test.benchtime 1x >../../build/bench.txt; \
		status=$$?; grep -vE '^(Benchmark|$$)| ns/op' ../../build/bench.txt; exit $$status
