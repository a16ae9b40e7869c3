#!/bin/bash
# Unpacks a Debian kernel into vmlinux, release, modules/ and headers/.
# Arguments: the flavour, as in linux-image-FLAVOUR. DEST is where the result will be kept.
set -euo pipefail

depends() { apt-cache depends --important "$1" | awk '$1 == "Depends:" { print $2 }'; }

image=$(depends "linux-image-$1" | grep '^linux-image-')
release=${image#linux-image-}
echo "$release" >release
mapfile -t shared < <(depends "linux-headers-$release" | grep -E '^linux-(headers|kbuild)-')
apt-get download -qq "$image" "linux-headers-$release" "${shared[@]}"

dpkg-deb -x linux-image-*.deb image
for deb in linux-headers-*.deb linux-kbuild-*.deb; do
	dpkg-deb -x "$deb" headers
done
# Debian's makefile names its other half by an absolute path.
sed -i "s| /usr/src/| $DEST/headers/usr/src/|" "headers/usr/src/linux-headers-$release/Makefile"
mv "$(find image -type d -path "*/lib/modules/$release")" modules

# QEMU starts the bare ELF by its PVH entry, which spares the emulated CPU the
# decompression. The boot header says where in the bzImage the payload lies.
vmlinuz=image/boot/vmlinuz-$release
field() { od -An -j "$1" -N "$2" -t "u$2" "$vmlinuz"; }
start=$((($(field 0x1f1 1) + 1) * 512 + $(field 0x248 4)))
size=$(($(field 0x24c 4) - 4))
dd if="$vmlinuz" of=payload iflag=skip_bytes,count_bytes skip="$start" count="$size" bs=1M status=none
zstd -dc <payload >vmlinux # it reads xz too

rm -rf image payload ./*.deb
