#!/bin/bash
# Makes disk.img, Debian 12 without a kernel, from the host's apt sources.
# Arguments: packages to add.
set -euo pipefail

if [ "$(id -u)" != 0 ]; then
	echo "building the disk image needs root" >&2
	exit 1
fi

# shellcheck disable=SC2016 # apt expands these
apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) $(COMPONENT)' \
	'Identifier: Packages' 'Origin: Debian' | grep ' bookworm' | sort -u >sources.list || {
	echo "apt has no Debian 12 (bookworm) source; add one and run apt-get update" >&2
	exit 1
}

# A mount namespace of its own, so that a killed build leaves nothing mounted.
unshare --mount mmdebstrap --mode=root --variant=apt --architectures=amd64 \
	--dpkgopt='path-exclude=/usr/share/locale/*' \
	--include="systemd systemd-sysv udev dbus kmod procps util-linux socat" \
	--include="iproute2 iputils-ping iw rfkill rpm wireless-regdb wireguard-tools $*" \
	bookworm root - <sources.list

echo vm >root/etc/hostname
echo '127.0.0.1 localhost vm' >root/etc/hosts
: >root/etc/resolv.conf
: >root/etc/apt/sources.list
tr -d - </proc/sys/kernel/random/uuid >root/etc/machine-id

# Under emulation these cost seconds at boot, or wake up in the middle of a test.
for unit in getty.target systemd-logind.service systemd-udev-trigger.service \
	systemd-random-seed.service systemd-update-utmp.service systemd-update-utmp-runlevel.service \
	e2scrub_reap.service timers.target modprobe@.service systemd-pstore.service \
	dev-hugepages.mount sys-kernel-tracing.mount; do
	ln -s /dev/null "root/etc/systemd/system/$unit"
done
rm -f root/usr/lib/systemd/system-generators/*
touch root/etc/.updated root/var/.updated

mkfs.ext4 -q -O ^has_journal -d root disk.img 4G
rm -rf root sources.list
