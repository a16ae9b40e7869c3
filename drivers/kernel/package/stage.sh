#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Lays out the files and scripts of slotgate-dkms. Arguments: a directory, and the version.
set -eu
umask 022

stage=$1 version=$2
from=$(dirname "$0")/..
sources=$stage/usr/src/slotgate-$version

stamp() { sed "s/@VERSION@/$version/g" "$from/package/$1" >"$2/$1"; }

for file in "$from"/core/*.[ch] "$from"/virt/*.[ch] "$from"/include/*.h "$from"/Kbuild "$from"/Makefile "$from"/COPYING; do
	install -D -m 644 "$file" "$sources/${file#"$from"/}"
done
install -m 755 "$from/package/keep-symvers.sh" "$sources"
install -D -m 644 "$from/package/kernel.conf" "$stage/usr/lib/systemd/system/slotgate.service.d/kernel.conf"
install -D -m 644 "$from/COPYING" "$stage/usr/share/doc/slotgate-dkms/copyright"

stamp dkms.conf "$sources"
for script in postinst prerm postrm; do
	stamp "$script" "$stage"
done
