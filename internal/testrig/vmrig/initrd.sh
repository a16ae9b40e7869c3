#!/bin/bash
# Makes initrd.cpio: busybox, and some modules with all they depend on.
# Arguments: the directory that kernel.sh filled, then the modules' names.
set -euo pipefail

kernel=$1
shift
release=$(cat "$kernel/release")
modules=root/lib/modules/$release
mkdir -p root/bin "$modules/kernel"
cp "$(command -v busybox)" root/bin/
cp "$kernel"/modules/modules.{order,builtin,builtin.modinfo} "$modules"
find "$kernel/modules" -name '*.ko*' >available

add() {
	local pattern="/${1//[-_]/[-_]}\.ko" file copy needed
	grep -q "$pattern" "$modules/modules.builtin" && return
	file=$(grep -m1 "$pattern" available) || {
		echo "Linux $release has no module $1" >&2
		exit 1
	}
	copy=$modules/kernel/$(basename "$file" .xz)
	[ -e "$copy" ] && return
	xz -dcf "$file" >"$copy"
	for needed in $(modinfo -F depends "$copy" | tr , ' '); do
		add "$needed"
	done
}
for name; do
	add "$name"
done

depmod -b root "$release"
(cd root && find . | busybox cpio -o -H newc -R 0:0) >initrd.cpio
rm -rf root available
