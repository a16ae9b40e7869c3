# GNU Radio is built for the distribution's Python, which need not be the first on PATH.
PYTHON ?= /usr/bin/python3

LINT_TARGETS += lint-python
INSTALL_TARGETS += install-gnuradio
UNINSTALL_TARGETS += uninstall-gnuradio
.PHONY: test-sdr measure-sdr lint-python install-gnuradio uninstall-gnuradio

test-sdr: ## the Python client and the GNU Radio blocks, on IQ samples; needs root
	PYTHON=$(PYTHON) $(GO) test -count=1 -v -parallel 5 -tags sdr ./test/sdr

measure-sdr: ## the tables of docs/sdr.md, in several minutes
	PYTHON=$(PYTHON) $(GO) test -count=1 -v -timeout 1h -tags sdr,manual -run Table ./test/sdr

lint-python:
	git ls-files -z --cached --others --exclude-standard '*.py' | xargs -0 $(PYTHON) -m flake8
	cd drivers/gnuradio && $(PYTHON) -m mypy --strict

SDR_SHARE = $(DESTDIR)$(PREFIX)/share

install-gnuradio:
	cd drivers/gnuradio && find slotgate \( -name '*.py' -o -name py.typed \) \
		-printf '%p\0' | xargs -0 -I{} install -Dm644 {} '$(abspath $(SDR_SHARE))/slotgate/python/{}'
	cd drivers/gnuradio/examples && find . -type f ! -name '*.pyc' \
		-printf '%P\0' | xargs -0 -I{} install -Dm644 {} '$(abspath $(SDR_SHARE))/slotgate/examples/gnuradio/{}'
	install -Dm644 -t '$(SDR_SHARE)/gnuradio/grc/blocks' drivers/gnuradio/grc/*.yml

uninstall-gnuradio:
	rm -rf '$(SDR_SHARE)/slotgate/python' '$(SDR_SHARE)/slotgate/examples/gnuradio'
	rm -f '$(SDR_SHARE)'/gnuradio/grc/blocks/slotgate_*.block.yml
