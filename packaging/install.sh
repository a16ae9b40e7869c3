#!/bin/bash
# Usage: install.sh install BINARY MANUAL_DIR | install.sh uninstall
# Both work under DESTDIR and PREFIX. "make install" and "make uninstall" call this.
set -euo pipefail
umask 022
: "${DESTDIR=}" "${PREFIX=/usr/local}"

# systemd would split or expand anything else in a unit's command line.
if [[ ! $PREFIX =~ ^/[A-Za-z0-9_./+-]*$ ]]; then
	echo "PREFIX is '$PREFIX'; give an absolute path of letters, digits and _./+-" >&2
	exit 2
fi
prefix=$DESTDIR${PREFIX%/}
etc=$DESTDIR/etc/slotgate
units=$prefix/lib/systemd/system
sysusers=$prefix/lib/sysusers.d/slotgate.conf
share=$prefix/share/slotgate
docs=$prefix/share/doc/slotgate
bash=$prefix/share/bash-completion/completions/slotgate
zsh=$prefix/share/zsh/site-functions/_slotgate
fish=$prefix/share/fish/vendor_completions.d/slotgate.fish

put() { install -D -m 644 "$@"; }

# A link out of docs/ leads to the installed file, or else becomes the file's path in the source.
install_docs() {
	local file
	find docs -type f ! -name '*.go' | while read -r file; do put "$file" "$docs/${file#docs/}"; done
	sed -i -zE -e 's#\]\(\.\./(packaging/)?(prometheus|examples)/#](./../../slotgate/\2/#g' \
		-e 's|\[([^][]*)\]\(\.\./([^)]*)\)|\1 (\2 in the source)|g' "$docs"/*.md
}

install_files() {
	local binary=$1 manual=$2 file
	install -D "$binary" "$prefix/bin/slotgate"
	for file in systemd/*.service; do
		sed "s|/usr/bin/slotgate|${PREFIX%/}/bin/slotgate|" "$file" | put /dev/stdin "$units/${file##*/}"
	done
	put packaging/sysusers.conf "$sysusers"

	for file in "$manual"/*.[15]; do
		gzip -9n <"$file" | put /dev/stdin "$prefix/share/man/man${file##*.}/${file##*/}.gz"
	done
	put "$manual/bash" "$bash"
	put "$manual/zsh" "$zsh"
	put "$manual/fish" "$fish"
	put LICENSE "$docs/copyright"
	put -t "$docs" configs/slotgate.toml
	install_docs
	put -t "$share/prometheus" packaging/prometheus/slotgate-alerts.yml
	put -t "$share/examples" examples/beacons.csv

	mkdir -p "$etc/conf.d" "$etc/wifi"
	if [ -e "$etc/slotgate.toml" ] || [ -L "$etc/slotgate.toml" ]; then
		echo "Kept $etc/slotgate.toml. The current reference is $docs/slotgate.toml."
	else
		put -t "$etc" configs/slotgate.toml
	fi
	if [ -z "$DESTDIR" ]; then
		echo "To start it: systemd-sysusers $sysusers && systemctl enable --now $units/slotgate.service"
	fi
}

uninstall_files() {
	local file
	for file in systemd/*.service; do
		rm -f "$units/${file##*/}"
	done
	rm -f "$prefix/bin/slotgate" "$sysusers" "$bash" "$zsh" "$fish" \
		"$prefix"/share/man/man1/slotgate{,-*}.1.gz "$prefix/share/man/man5/slotgate.toml.5.gz"
	rm -rf "$docs" "$share"
	echo "Kept $etc, $DESTDIR/var/lib/slotgate and the slotgate user."
}

"$1_files" "${@:2}"
