#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Other drivers link against this list of exports, which DKMS 3.0 would throw away.
exec cp Module.symvers "$1/"
