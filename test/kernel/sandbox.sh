#!/bin/bash
# Runs a command in a throwaway copy of this host, in which one of the rig's kernels seems
# to be installed. A compiler would take minutes in the VM. Start it under "unshare --mount".
# Arguments: the kernel's build directory, a directory to share as /mnt, and the command.
set -euo pipefail

headers=$1 shared=$2
shift 2
release=${headers##*/linux-headers-}
unpacked=${headers%/usr/src/*}
scratch=$shared/.scratch
root=$scratch/root

mkdir "$scratch"
mount -t tmpfs scratch "$scratch"
mkdir "$root" "$scratch"/{upper,work}
mount -t overlay -o "lowerdir=/,upperdir=$scratch/upper,workdir=$scratch/work" copy "$root"

# The host's own kernels, modules and services stay out of sight.
for dir in boot dev run tmp lib/modules var/lib/dkms; do
	mkdir -p "$root/$dir"
	mount -t tmpfs empty "$root/$dir"
done
mount -t proc proc "$root/proc"
cp -a /dev/{null,zero,urandom,fd,stdin,stdout,stderr} "$root/dev"
mount --bind "$shared" "$root/mnt"
mkdir -p "$root$unpacked" "$root/lib/modules/$release"
mount --bind -o ro "$unpacked" "$root$unpacked"
ln -s "$headers" "$root/lib/modules/$release/build"

exec chroot "$root" env -i -C /mnt PATH=/usr/sbin:/usr/bin:/sbin:/bin DEBIAN_FRONTEND=noninteractive "$@"
