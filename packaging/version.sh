#!/bin/sh
# Prints a version that dpkg and rpm both order rightly: 1.2.0 at the tag v1.2.0,
# and 1.2.0+3.gabc1234 three commits later. Before any tag, the base is 0.0.0.
set -eu

if described=$(git describe --tags --match 'v[0-9]*' 2>/dev/null); then
	echo "$described" | sed -E 's/^v//; s/-([0-9]+)-g([0-9a-f]+)$/+\1.g\2/; s/-/~/g'
elif commit=$(git rev-parse --short HEAD 2>/dev/null); then
	echo "0.0.0+$(git rev-list --count HEAD).g$commit"
else
	echo 0.0.0
fi
