# SPDX-License-Identifier: GPL-2.0-only
# "make deb-dkms" fills STAGE with stage.sh.
name: slotgate-dkms
arch: all
version: ${VERSION}
version_schema: none
maintainer: ${MAINTAINER}
license: GPL-2.0-only
section: kernel
priority: optional
description: |-
  Kernel modules through which slotgate gates in-kernel radio drivers
  DKMS builds slotgate.ko, which radio drivers ask whether they may transmit,
  and slotgate_virt.ko, the reference driver. They need Linux 6.1 or later and
  its headers. This package also gives slotgate.service CAP_NET_ADMIN.
depends: [dkms]
recommends: [slotgate]

contents:
  - {src: "${STAGE}/usr/", dst: /usr, expand: true}

scripts:
  postinstall: build/stage/dkms/postinst
  preremove: build/stage/dkms/prerm
  postremove: build/stage/dkms/postrm
