// Package version says which build of slotgate this is.
package version

import (
	"runtime/debug"
	"strings"
)

// stamped is set by the linker when make builds the binary.
var stamped string

// String returns the version: the one that make stamped, else the one that the
// go command recorded, else "devel".
func String() string {
	if stamped != "" {
		return stamped
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "devel"
}
