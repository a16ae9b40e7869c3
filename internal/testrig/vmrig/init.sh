#!/bin/busybox sh
# shellcheck shell=dash
# The guest's first process: it puts the modules and the agent on the disk and hands over to systemd.
set -e

/bin/busybox mkdir -p /dev /proc /sys /disk
/bin/busybox mount -t proc proc /proc
/bin/busybox --install -s /bin
mount -t devtmpfs dev /dev
modprobe -a virtio_pci virtio_blk virtio_console virtio_rng ext4
modprobe -q crc32c_generic || true # ext4 needs it on the kernels that have it
until [ -b /dev/vda ]; do sleep 0.05; done
mount -t ext4 -o noinit_itable /dev/vda /disk

cp -a /lib/modules /disk/usr/lib/
cp /agent /disk/usr/local/sbin/vmrig-agent
cat >/disk/etc/systemd/system/vmrig-agent.service <<UNIT
[Unit]
Description=Runs the test's commands
DefaultDependencies=no
[Service]
ExecStart=/usr/local/sbin/vmrig-agent
Environment=HOME=/root LANG=C.UTF-8
WorkingDirectory=/root
OOMPolicy=continue
TasksMax=infinity
UNIT
ln -s ../vmrig-agent.service /disk/etc/systemd/system/multi-user.target.wants/

umount /proc /dev
exec switch_root /disk /sbin/init
