DIST ?= build/dist
# The reserved domain .invalid says that no mailbox is behind it. Distributors set their own.
MAINTAINER ?= The slotgate authors <maintainers@slotgate.invalid>

# For each architecture: Go's settings, and nfpm's name if it differs.
# Not "?=": shells that build kernels export an ARCH of their own.
ARCH := $(patsubst arm,armv7,$(shell $(GO) env GOHOSTARCH 2>/dev/null))
CROSS_ARCHES := arm64 armv7 mips mipsle
GOENV_amd64 := GOARCH=amd64
GOENV_arm64 := GOARCH=arm64
GOENV_armv7 := GOARCH=arm GOARM=7
GOENV_mips := GOARCH=mips GOMIPS=softfloat
GOENV_mipsle := GOARCH=mipsle GOMIPS=softfloat
NFPM_ARCH_armv7 := arm7

STAGE = build/stage/$(ARCH)
PACKAGE = STAGE=$(STAGE) VERSION=$(VERSION) MAINTAINER='$(MAINTAINER)' PACKAGE_ARCH=$(or $(NFPM_ARCH_$(ARCH)),$(ARCH)) \
	$(NFPM) package --config packaging/nfpm.yaml --target $(DIST) --packager

DEB_TARGETS += deb-slotgate
.PHONY: cross stage deb-slotgate rpm always

cross: $(CROSS_ARCHES:%=build/linux-%/slotgate) ## static binaries for arm64, armv7 and MIPS of both byte orders

build/linux-%/slotgate: always
	$(or $(GOENV_$*),$(error ARCH is '$*'; give one of amd64 $(CROSS_ARCHES))) $(GO_BUILD) -o $@ ./cmd/slotgate

stage:
	rm -rf $(STAGE)
	$(MAKE) install-slotgate install-gnuradio BINARY=build/linux-$(ARCH)/slotgate DESTDIR=$(CURDIR)/$(STAGE) PREFIX=/usr
	mkdir -p $(DIST)

deb-slotgate: stage $(NFPM)
	$(PACKAGE) deb

rpm: stage $(NFPM) ## an RPM package in build/dist, for ARCH
	$(PACKAGE) rpm
