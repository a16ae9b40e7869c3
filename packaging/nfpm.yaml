# The .deb and the .rpm. "make deb" and "make rpm" fill STAGE by installing into it.
name: slotgate
arch: ${PACKAGE_ARCH}
version: ${VERSION}
version_schema: none
maintainer: ${MAINTAINER}
license: MIT
section: net
priority: optional
description: |-
  Lets radios borrow a licensed channel without harming its owner
  slotgate tells SDR, 802.11 and in-kernel radio drivers in which slots they
  may transmit, so that they fill the gaps in a licensed channel and keep its
  owner's collision probability under a limit.
suggests: [python3, gnuradio, slotgate-dkms]

contents:
  - {src: "${STAGE}/usr", dst: /usr, type: tree, expand: true}
  - {src: "${STAGE}/etc/slotgate/slotgate.toml", dst: /etc/slotgate/slotgate.toml, type: "config|noreplace", expand: true}
  - {dst: /etc/slotgate, type: dir}
  - {dst: /etc/slotgate/conf.d, type: dir}
  - {dst: /etc/slotgate/wifi, type: dir}

  # Where Debian's Python and zsh look.
  - {packager: deb, type: symlink, src: ../../../share/slotgate/python/slotgate, dst: /usr/lib/python3/dist-packages/slotgate, file_info: {mode: 0777}}
  - {packager: deb, type: symlink, src: ../site-functions/_slotgate, dst: /usr/share/zsh/vendor-completions/_slotgate, file_info: {mode: 0777}}

overrides:
  deb:
    depends: ["systemd | systemd-sysusers"]
    scripts:
      postinstall: packaging/deb/postinst
      preremove: packaging/deb/prerm
      postremove: packaging/deb/postrm
  rpm:
    depends: [systemd]
    scripts:
      postinstall: packaging/rpm/post
      preremove: packaging/rpm/preun
      postremove: packaging/rpm/postun

rpm:
  buildhost: localhost
