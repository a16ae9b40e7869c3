.PHONY: test-recordings measure-recordings

test-recordings: ## synthetic recordings through the real daemon
	$(GO) test -tags recordings -count=1 -v ./test/recordings

# FILES are patterns in DIR, each with an optional @SLOT. DRIVERS are any of own,common,forecast.
measure-recordings: ## the table for the recordings in DIR=...; also FILES, DRIVERS, SLOTS, LOOKAHEAD, SEED
	@test -d '$(DIR)' || { echo 'give a folder of recordings: make measure-recordings DIR=...' >&2; exit 1; }
	$(GO) test -C test/recordings -tags recordings -count=1 -timeout 2h -run TestEveryRecording -dir "$$(realpath '$(DIR)')" \
		$(if $(FILES),-files '$(FILES)') $(if $(DRIVERS),-drivers '$(DRIVERS)') $(if $(SLOTS),-slots '$(SLOTS)') \
		$(if $(LOOKAHEAD),-lookahead '$(LOOKAHEAD)') $(if $(SEED),-seed '$(SEED)')
