#!/bin/bash
# Unpacks a Debian kernel into vmlinux, release, modules/ and headers/.
# Arguments: the flavour, as in linux-image-FLAVOUR, and the suite if it is not the host's; headers/ is then left out.
# DEST is where the result will be kept.
set -euo pipefail

depends() { apt-cache depends --important "$1" | awk '$1 == "Depends:" { print $2 }'; }

# Points apt at one suite of the host's Debian mirror, with lists of its own, so that the host's stay as they are.
use_suite() {
	local mirror
	# shellcheck disable=SC2016 # apt expands it
	mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Codename: bookworm' | sed -n 1p)
	mkdir -p apt/lists/partial
	echo "deb [arch=amd64 signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] ${mirror:?apt has no Debian 12 source} $1 main" >apt/sources.list
	cat >apt/apt.conf <<-CONF
		Dir::Etc::SourceList "$PWD/apt/sources.list";
		Dir::Etc::SourceParts "-";
		Dir::State::Lists "$PWD/apt/lists";
		Dir::State::Status "/dev/null";
		Dir::Cache "$PWD/apt";
		Acquire::Retries "3";
	CONF
	export APT_CONFIG=$PWD/apt/apt.conf
	apt-get update -qq --error-on=any
}

unpack_headers() {
	local shared deb
	mapfile -t shared < <(depends "linux-headers-$release" | grep -E '^linux-(headers|kbuild)-')
	apt-get download -qq "linux-headers-$release" "${shared[@]}"
	for deb in linux-headers-*.deb linux-kbuild-*.deb; do
		dpkg-deb -x "$deb" headers
	done
	# Debian's makefile names its other half by an absolute path.
	sed -i "s| /usr/src/| $DEST/headers/usr/src/|" "headers/usr/src/linux-headers-$release/Makefile"
}

[ $# = 1 ] || use_suite "$2"
image=$(depends "linux-image-$1" | grep '^linux-image-')
release=${image#linux-image-}
echo "$release" >release

# Later releases split the image into several packages.
mapfile -t parts < <(depends "$image" | grep -F -- "-$release")
apt-get download -qq "$image" "${parts[@]}"
for deb in ./*.deb; do
	dpkg-deb -x "$deb" image
done
[ $# = 2 ] || unpack_headers
vmlinuz=$(find image -type f -name 'vmlinuz*')

# QEMU starts the bare ELF by its PVH entry, which spares the emulated CPU the
# decompression. The boot header says where in the bzImage the payload lies.
field() { od -An -j "$1" -N "$2" -t "u$2" "$vmlinuz"; }
start=$((($(field 0x1f1 1) + 1) * 512 + $(field 0x248 4)))
size=$(($(field 0x24c 4) - 4))
dd if="$vmlinuz" of=payload iflag=skip_bytes,count_bytes skip="$start" count="$size" bs=1M status=none
zstd -dc <payload >vmlinux # it reads xz too

mv "$(find image -type d -path "*/lib/modules/$release")" modules
rm -rf apt image payload ./*.deb
