# GNU Radio is built for the distribution's Python, which need not be the first on PATH.
PYTHON ?= /usr/bin/python3

LINT_TARGETS += lint-python
INSTALL_TARGETS += install-gnuradio install-python-path
UNINSTALL_TARGETS += uninstall-gnuradio
.PHONY: test-sdr measure-sdr lint-python install-gnuradio install-python-path uninstall-gnuradio

test-sdr: ## the Python client and the GNU Radio blocks, on IQ samples; needs root
	PYTHON=$(PYTHON) $(GO) test -count=1 -v -timeout 30m -parallel 6 -tags sdr ./test/sdr

# SDR_TABLE picks one of SNR, WeakPrimary and SlotLengths. SDR_SCALE lengthens the runs.
SDR_SCALE ?= 1

measure-sdr: ## the tables of docs/sdr.md, in several minutes
	PYTHON=$(PYTHON) $(GO) test -count=1 -v -timeout 0 -tags sdr,manual -run 'TableOf$(SDR_TABLE)' ./test/sdr -scale $(SDR_SCALE)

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

# The directory under PREFIX in which PYTHON looks for packages, if there is one.
PYTHON_SITE = $(firstword $(filter $(PREFIX:%/=%)/lib%,$(shell \
	$(PYTHON) -c 'import site; print(*site.getsitepackages(), site.getusersitepackages())' 2>/dev/null)))

# Apart from install-gnuradio, because a package is not built for this machine's Python.
install-python-path:
	@if [ -n '$(PYTHON_SITE)' ]; then \
		echo '$(PREFIX)/share/slotgate/python' | install -Dm644 /dev/stdin '$(DESTDIR)$(PYTHON_SITE)/slotgate.pth'; \
	else \
		echo '$(PYTHON) does not look under $(PREFIX). To import slotgate, add $(PREFIX)/share/slotgate/python to PYTHONPATH.'; \
	fi

uninstall-gnuradio:
	$(if $(PYTHON_SITE),rm -f '$(DESTDIR)$(PYTHON_SITE)/slotgate.pth')
	rm -rf '$(SDR_SHARE)/slotgate/python' '$(SDR_SHARE)/slotgate/examples/gnuradio'
	rm -f '$(SDR_SHARE)'/gnuradio/grc/blocks/slotgate_*.block.yml
	rmdir '$(SDR_SHARE)/slotgate/examples' '$(SDR_SHARE)/slotgate' 2>/dev/null || true
